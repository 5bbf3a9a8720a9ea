"""The start in an ActiLife header. Line 1 names a date pattern, which the dates below it do not always follow."""

import re
from datetime import date

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.tables import timestamps
from sleepqc.tables.dates import ORDERS, DateOrder, parse_date
from sleepqc.tables.table import Table

ORDER_BY_LETTER = {order[0]: order for order in ORDERS}  # the first of a pattern like d/M/yyyy
_PATTERN = re.compile(r"date format +(([dmy])\2*)([^\w\s]?)", re.IGNORECASE)


def start(report: str, setting: DateOrder | None, notices: list[str]) -> int:
    """The start, for rows without times. Dates that nothing settles are left to the setting, or refused."""
    days = _start_days(report)
    order = _order(report) or setting
    text = f"{days[order] if order and order in days else _field(report, 'Start Date')} {_field(report, 'Start Time')}"
    seconds = timestamps.parse([text], order).seconds[0]
    if np.isnan(seconds):
        raise UnreadableError("The header has no readable Start Date and Start Time. Export the file again.")
    if order and order in days and (claimed := _claimed(report)) and days.get(claimed) != days[order]:
        notices.append(f"The start date does not follow the date format in line 1. It was read as {days[order]}.")
    return int(seconds)


def order_of_rows(report: str, table: Table, setting: DateOrder | None) -> DateOrder | None:
    """The order that puts the first row on the start date, because a spreadsheet rewrites rows and not the header."""
    order = _order(report)
    if order is None:
        return setting
    first = next((cell for cell in table["date" if "date" in table else "time"].distinct if cell.strip()), "")
    day, expected = re.sub(r"[\sT]\d\d?:.*", "", first), _start_days(report)[order]
    return next((each for each in (order, *ORDERS) if parse_date(day, each) == expected), order)


def _order(report: str) -> DateOrder | None:
    """The order of the header's dates, if they or the pattern prove it."""
    days, pattern = _start_days(report), _PATTERN.search(report)
    downloads = {order: parse_date(_field(report, "Download Date"), order) for order in days}
    possible = [order for order in days if downloads[order]] or [*days]
    timely = [order for order in possible if (downloads[order] or date.max) >= days[order]] or possible
    # Dates with another separator than the pattern's were not written by it.
    if (claimed := _claimed(report)) in possible and pattern and pattern[3] in _field(report, "Start Date"):
        return claimed if days[claimed] in {days[order] for order in timely} else None
    return timely[0] if len({days[order] for order in timely}) == 1 else None


def _claimed(report: str) -> DateOrder | None:
    pattern = _PATTERN.search(report)
    return ORDER_BY_LETTER[pattern[2].lower()] if pattern else None


def _start_days(report: str) -> dict[DateOrder, date]:
    text = _field(report, "Start Date")
    return {order: day for order in ORDERS if (day := parse_date(text, order))}


def _field(report: str, label: str) -> str:
    found = re.search(rf"{label}[^\w\n]+([^,;\t|\"\n]+)", report, re.IGNORECASE)
    return found[1].strip() if found else ""
