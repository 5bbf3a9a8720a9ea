"""The paper form: days across the top and items down the side."""

import csv
import io
from itertools import zip_longest

from sleepqc.diaries.layouts.sheet import DiarySheet
from sleepqc.diaries.vocabulary import columns_of, has_both_sides
from sleepqc.tables import cells
from sleepqc.tables.sheet import MAX_COLUMNS, read_lines
from sleepqc.tables.times import lacks_year, split_date

MAX_ITEMS = 200

_DATE_ROLES = {"night", "morning", "start_date", "date", "number"}
_FILLED_IN_ADVANCE = {"sample", "example"}  # the column that shows how to answer


def turned(text: str, named_as_diary: bool) -> DiarySheet | None:
    """The form with a line for each of its columns. None for any other text."""
    if text.count("\n") > MAX_ITEMS:
        return None
    lines = list(read_lines(text, cells.delimiter_of(text)))
    if any(line.fault for line in lines):
        return None
    rows = [[" ".join(cell.split()) for cell in line.cells[: MAX_COLUMNS + 1]] for line in lines]
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    # The items' numbers may have the first column.
    at = next((i for i, column in enumerate(columns[:2]) if has_both_sides(columns_of(column))), None)
    if at is None or len(columns) > MAX_COLUMNS:
        return None
    names = columns[at]
    days = [[] if _FILLED_IN_ADVANCE.intersection(map(cells.key, day)) else day for day in columns[at + 1 :]]
    if not _DATE_ROLES & columns_of(names).keys():
        top = next((i for i in range(len(names)) if _are_dates([day[i] for day in days if day and day[i]])), None)
        if top is None:
            return None
        names[top] = "date"
    header, body = _as_text([*columns[:at], names]), _as_text(days)
    # Without a last line end, the last cell is checked for being cut off.
    body = body if text.endswith("\n") else body.removesuffix("\n")
    return DiarySheet(header + body, len(header), names, ",", named_as_diary)


def _as_text(rows: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _are_dates(row: list[str]) -> bool:
    return 2 * sum(_is_bare_date(cell) or lacks_year(cell) for cell in row) > len(row)


def _is_bare_date(cell: str) -> bool:
    date, clock = split_date(cell)
    return bool(date) and not clock.strip("0:.")
