"""Which recording and which night a row is about."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache

from sleepqc.folder.settings import WEEKDAYS
from sleepqc.importing.table import ImportedRow, RowError
from sleepqc.importing.text import as_number, same_text
from sleepqc.tables.dates import ORDERS, DateOrder, parse_date
from sleepqc.tables.ids import name_key
from sleepqc.tables.times import split_date


class RecordingsByName:
    """The study's recordings, by what a spreadsheet makes of their names: `007` becomes 7."""

    def __init__(self, names: Collection[str], rows: Iterable[ImportedRow]) -> None:
        self._names, self._written = names, {row["recording"] for row in rows}
        self._alike = defaultdict(list)
        for name in names:
            self._alike[_likeness(name)].append(name)

    def meant(self, row: ImportedRow) -> str:
        if not (cell := row["recording"]):
            raise RowError("The row names no recording.")
        alike = self._alike.get(_likeness(cell)) or [name for name in self._names if same_text(cell, name)]
        # A 7 beside a 007 shows that the zeros were kept.
        if cell in alike and (not cell.isdecimal() or cell[0] == "0" or len(self._written.intersection(alike)) > 1):
            return cell
        if alike[1:]:
            raise RowError(f"This could be the recording {' or '.join(alike)}. Format the column as text.")
        if not alike:
            raise RowError("The study has no recording of this name. If it was renamed, give its new name.")
        return alike[0]


def date_orders(rows: Mapping[str, Sequence[ImportedRow]], nights: Mapping[str, Collection[date]]) -> list[DateOrder]:
    """The orders of day and month under which the rows fit the study best. All the rows together settle that."""
    fits = {
        order: sum(_fit(row, _read(row["night"], order), nights[name]) for name, own in rows.items() for row in own)
        for order in ORDERS
    }
    return [order for order in ORDERS if fits[order] == max(fits.values())]


def night_meant(row: ImportedRow, orders: Iterable[DateOrder], nights: Collection[date]) -> date:
    if not (read := {day for order in orders if (day := _read(row["night"], order))}):
        raise RowError(f"The night “{row['night'][:40]}” is not a date like the others. Write it like 2024-03-31.")
    if not any(day in nights for day in read):
        raise RowError("The recording has no such night. A night is named by the date of its evening.")
    if len(read) > 1:
        options = " or ".join(f"{day.day} {day:%B %Y}" for day in sorted(read))
        raise RowError(f"{row['night']} could be {options}. Write it like 2024-03-31.")
    return read.pop()


def _likeness(name: str) -> str | float:
    number = as_number(name)
    return name_key(name) if number is None else number


def _fit(row: ImportedRow, day: date | None, nights: Collection[date]) -> int:
    if not day or day not in nights:
        return 0
    # Spreadsheets leave a time with a T in it as text, so it still shows the true date.
    dated = any(row[column].startswith(f"{day}T") for column in ("onset", "auto_onset"))
    return 1 + dated + (row["weekday"] == WEEKDAYS[day.weekday()])


@lru_cache(maxsize=4096)
def _read(cell: str, order: DateOrder) -> date | None:
    return parse_date(split_date(cell)[0], order)
