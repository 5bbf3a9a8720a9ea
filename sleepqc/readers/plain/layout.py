"""A table found by the look of its rows, for columns whose names tell nothing."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from sleepqc.readers import plain
from sleepqc.readers.raw import plain_csv
from sleepqc.tables import cells, limits, source
from sleepqc.tables.table import Header, Record, find_header, records

_MOMENT = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|\d[- ][^\W\d_]{3,9}\.?[- ,]+\d|\dT\d{4}|^\d\d?h\d\d")
_PERSONAL_LABEL = re.compile(r".*(name|birth.*|dob|subject|patient|participant)")
_LAST_ROWS = 10


@dataclass(frozen=True)
class TableShape:
    names: tuple[str, ...]  # none empty and no two alike
    rows: tuple[tuple[str, ...], ...]  # those in the file's head, as wide as the names
    line: int  # the last above the rows
    body_at: int
    delimiter: str

    def header(self, columns: dict[str, int]) -> Header:
        return Header(self.line, self.body_at, self.delimiter, list(map(plainly, self.names)), columns, self.names)


def plainly(name: str) -> str:
    """A name without case and spacing. Unlike `cells.key`, it keeps the letters of every script."""
    return "".join(name.casefold().split())


def is_number(cell: str) -> bool:
    return any(map(str.isdigit, cell)) and bool(abs(cells.numbers([cell])[0]) >= 0)


def find(head: str) -> TableShape | None:
    """The table in a head, if that ends in rows of two or more cells with numbers or times among them."""
    if re.search(r"[\0-\x08]", head):
        return None
    if len(head) > source.HEAD_BYTES // 8:  # it may end in the middle of a line
        head = head[: head.rfind("\n") + 1]
    filled = [record for record in islice(records(head), source.HEAD_ROWS) if record.text.strip(' \t,;|"')]
    if not filled:
        return None
    known = find_header(head, plain.COLUMNS, plain.MAX_TITLE_LINES) or plain_csv.find_header(head)
    delimiter = known.delimiter if known else _delimiter([record.text for record in filled[-_LAST_ROWS:]])
    rows = [cells.split(record.text, delimiter) for record in filled]
    first = sum(record.line <= known.line for record in filled) if known else _first_data_row(rows)
    if first is None or first == len(rows):
        return None
    body = rows[first:]
    width = max(len(row) for row in body)
    named = first > 0 and (known is not None or _is_header(rows[first - 1], body))
    names = rows[first - 1] if named else [""] * width
    if not 2 <= len(names) <= limits.MAX_COLUMNS:
        return None
    above = filled[first - 1] if first else Record(0, 0, "")
    padded = tuple(tuple((row + [""] * len(names))[: len(names)]) for row in body)
    return TableShape(_distinct(names), padded, above.line, above.end, delimiter)


def _delimiter(lines: list[str]) -> str:
    """The delimiter of most lines. A comma may be a decimal sign, so it counts only where there is no other."""
    bare = list(map(cells.unquoted, lines))
    return next((mark for mark in "\t;|" if 2 * sum(mark in line for line in bare) > len(bare)), ",")


def _kind(cell: str) -> str:
    return "" if cells.is_missing(cell) else "number" if is_number(cell) else "time" if _MOMENT.search(cell) else "text"


def _first_data_row(rows: list[list[str]]) -> int | None:
    """The first of two rows running that have their times and numbers where the last rows have them."""
    kinds = [tuple(map(_kind, row)) for row in rows]
    last = [row for row in kinds[-_LAST_ROWS:] if {"time", "number"} & set(row)]
    if not last:
        return None
    usual = Counter(reversed(last)).most_common(1)[0][0]
    anchor = usual.index("time" if "time" in usual else "number")
    fits = [
        row[anchor : anchor + 1] == usual[anchor : anchor + 1]
        and (
            "time" in usual or all("text" not in pair or "number" not in pair for pair in zip(row, usual, strict=False))
        )
        for row in kinds
    ]
    return next((i for i, fit in enumerate(fits) if fit and all(fits[i + 1 : i + 2]) and len(rows[i]) > 1), None)


def _is_header(row: list[str], body: list[list[str]]) -> bool:
    usual_width = Counter(map(len, body)).most_common(1)[0][0]
    # The last line of some device's settings, such as `Name:,Erika`, must not pass for one.
    is_setting = (
        row[0].endswith(":") or (len(row) == 2 and _PERSONAL_LABEL.fullmatch(cells.key(row[0]))) if row else True
    )
    return len(row) >= usual_width and not is_setting and not {"time", "number"} & set(map(_kind, row[:2]))


def _distinct(names: list[str]) -> tuple[str, ...]:
    distinct: dict[str, str] = {}
    for number, written in enumerate(names, 1):
        name = " ".join(written.split()) or f"Column {number}"
        while plainly(name) in distinct:
            name += f" ({number})"
        distinct[plainly(name)] = name
    return tuple(distinct.values())
