"""The paper form: days across the top and items down the side."""

import csv
import io
from itertools import zip_longest

from sleepqc.diaries.sheet import MAX_COLUMNS, Sheet
from sleepqc.diaries.vocabulary import columns_of, has_both_sides
from sleepqc.tables import cells
from sleepqc.tables.times import lacks_year, split_date

MAX_ITEMS = 200

_DATE_ROLES = {"night", "morning", "start_date", "date", "number"}
_FILLED_IN_ADVANCE = {"sample", "example"}  # the column that shows how to answer


def turned(text: str, named_as_diary: bool) -> Sheet | None:
    """The form with a line for each of its columns. None for any other text."""
    if text.count("\n") > MAX_ITEMS:
        return None
    try:
        reader = csv.reader(io.StringIO(text), delimiter=cells.delimiter_of(text), skipinitialspace=True, strict=True)
        rows = [[" ".join(cell.split()) for cell in row[: MAX_COLUMNS + 1]] for row in reader]
    except csv.Error:
        return None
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
    lines = io.StringIO()
    csv.writer(lines, lineterminator="\n").writerows([*columns[:at], names, *days])
    # Without a last line end, the last cell is checked for being cut off.
    turned_text = lines.getvalue() if text.endswith("\n") else lines.getvalue().removesuffix("\n")
    return Sheet(turned_text, [""] * at, names, ",", named_as_diary)


def _are_dates(row: list[str]) -> bool:
    return 2 * sum(_is_bare_date(cell) or lacks_year(cell) for cell in row) > len(row)


def _is_bare_date(cell: str) -> bool:
    date, clock = split_date(cell)
    return bool(date) and not clock.strip("0:.")
