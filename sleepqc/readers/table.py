"""A delimited table somewhere in a text: its header found by name, its columns parsed once per distinct cell."""

import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sleepqc.plural import counted
from sleepqc.readers import cells
from sleepqc.readers.refusal import UnreadableError
from sleepqc.recording import FloatArray, IntArray

# For each role, the patterns that its column's `cells.key` may match, the preferred one first.
Vocabulary = Mapping[str, tuple[str, ...]]

_LONGEST_HEADER = 10_000


@dataclass(frozen=True)
class Header:
    line: int  # counted from 1
    body_at: int  # where the next line begins in the text
    delimiter: str
    keys: list[str]
    columns: dict[str, int]  # by role


@dataclass(frozen=True)
class Column:
    """Row i holds `distinct[codes[i]]`."""

    codes: IntArray
    distinct: list[str]

    @classmethod
    def of(cls, values: "list[str] | pd.Series[str]") -> "Column":
        codes, distinct = pd.factorize(np.asarray(values, dtype=object))
        return cls(codes.astype(np.int64), distinct.tolist())

    def cells(self) -> list[str]:
        values: list[str] = np.array(self.distinct, dtype=object)[self.codes].tolist()
        return values


def lines(text: str) -> Iterator[str]:
    """Like `text.split("\\n")`, for callers that stop near the top of a long text."""
    return (match[0] for match in re.finditer(r"^.*", text, re.MULTILINE))


def header_of(line: str, number: int, body_at: int, vocabulary: Vocabulary) -> Header:
    delimiter = cells.delimiter_of(line)
    keys = [cells.key(cell) for cell in cells.split(line, delimiter)]
    columns = {}
    for role, patterns in vocabulary.items():
        found = [i for pattern in patterns for i, key in enumerate(keys) if re.fullmatch(pattern, key)]
        if found:
            columns[role] = found[0]
    return Header(number, body_at, delimiter, keys, columns)


def find_header(text: str, vocabulary: Vocabulary, max_lines: int) -> Header | None:
    """The first line that names a column of activity and one of dates or times."""
    # Splitting every line of a long preamble would cost more than parsing the table.
    hints = re.compile("|".join(vocabulary["time"] + vocabulary["date"])), re.compile("|".join(vocabulary["activity"]))
    body_at = 0
    for number, line in zip(range(1, max_lines + 1), lines(text), strict=False):
        body_at += len(line) + 1
        letters = cells.key(line[:_LONGEST_HEADER])
        if all(hint.search(letters) for hint in hints):
            header = header_of(line, number, body_at, vocabulary)
            if "activity" in header.columns and header.columns.keys() & {"time", "date"}:
                return header
    return None


class Table:
    """The rows under a header. Repairs are added to `notices`."""

    def __init__(self, text: str, header: Header, notices: list[str]) -> None:
        if header.keys.count(header.keys[header.columns["activity"]]) > 1:
            raise UnreadableError("Two activity columns have the same name. Rename or delete one of them.")
        self.header = header
        self.notices = notices
        frame = _parse(self._without_cut_line(text[header.body_at :]), header)
        self._columns = {role: frame[index] for role, index in header.columns.items()}
        self._refuse_overflow(Column.of(frame[len(header.keys)]))

    def __contains__(self, role: str) -> bool:
        return role in self._columns

    def __getitem__(self, role: str) -> Column:
        return Column.of(self._columns[role])

    def cells(self, role: str) -> list[str]:
        return self._columns[role].tolist()

    def not_blank(self, rows: IntArray) -> list[int]:
        columns = [column.to_numpy()[rows] for column in self._columns.values()]
        return [row for row, *values in zip(rows.tolist(), *columns, strict=True) if "".join(values).strip()]

    def line_of(self, row: int | np.integer) -> int:
        return self.header.line + 1 + int(row)

    def numbers(self, role: str, rows: IntArray, *, flag: bool = False) -> FloatArray:
        """The given rows of a column, with NaN for missing values and for text."""
        column = self[role]
        distinct = [cells.flag_as_number(cell) for cell in column.distinct] if flag else column.distinct
        thousands, proven = cells.thousands_mark(distinct, self.header.delimiter)
        if not proven:
            self.notices.append(f"In the {role} column, numbers like 1{thousands}234 were read as 1234.")
        values = cells.numbers(distinct, thousands)
        codes = column.codes[rows]
        words = np.isin(codes, [i for i in np.flatnonzero(np.isnan(values)) if not cells.is_missing(distinct[i])])
        if words.any():
            where = f"{counted(words.sum(), 'row')}, first on line {self.line_of(rows[words.argmax()])}"
            if role == "activity" and words.mean() > 0.5:
                raise UnreadableError(f"The activity column holds text ({where}). Export counts as numbers.")
            self.notices.append(f"Text in the {role} column was read as missing ({where}).")
        return values[codes]

    def _without_cut_line(self, body: str) -> str:
        *before, last = body[-4000:].split("\n")
        delimiter = self.header.delimiter
        widths = [width for line in before[1:] or before if (width := len(cells.split(line, delimiter)))]
        whole = min([*widths, len(self.header.keys)])
        if last.strip() and (last.count('"') % 2 or last.count(delimiter) + 1 < whole):
            self.notices.append("The last line is cut off and was left out. The file may be incomplete.")
            return body.removesuffix(last)
        return body

    def _refuse_overflow(self, beyond: Column) -> None:
        """A number past the last column means that cells have shifted, mostly through unquoted decimal commas."""
        shifted = np.isfinite(cells.numbers(beyond.distinct))[beyond.codes]
        if shifted.any():
            raise UnreadableError(
                f"Line {self.line_of(shifted.argmax())} has more values than the header has names. "
                "Name every column, and use decimal points if commas separate the columns."
            )


def _parse(body: str, header: Header) -> pd.DataFrame:
    if "\0" in body:
        raise UnreadableError("Part of the file is damaged. Copy or export it again.")
    width = len(header.keys)
    # A made-up first line fixes the width, one past the header, whatever the rows hold.
    first = header.delimiter * width + "\n"
    try:
        frame = pd.read_csv(
            io.BytesIO((first + body).encode()),
            sep=header.delimiter,
            header=None,
            usecols=sorted({*header.columns.values(), width}),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError:
        raise UnreadableError("A quotation mark in the table is never closed. Remove it, or export again.") from None
    return frame.iloc[1:]
