"""Dates in any common spelling, with the order of day and month taken from the dates themselves."""

import re
from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from typing import Literal, get_args

import numpy as np

from sleepqc.clock import DAY
from sleepqc.errors import UnreadableError
from sleepqc.recording import FloatArray
from sleepqc.tables.cells import key

DateOrder = Literal["dmy", "mdy", "ymd"]
ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)

# English, French, German and Dutch, as `key` spells them.
_MONTH_NAMES = (
    "jan january janv janvier januar januari",
    "feb february fev fevr fevrier februar februari",
    "mar march mars marz mrz mrt maart",
    "apr april avr avril",
    "may mai mei",
    "jun june juin juni",
    "jul july juil juillet juli",
    "aug august aou aout augustus",
    "sep sept september septembre",
    "oct october octobre okt oktober",
    "nov november novembre",
    "dec december decembre dez dezember",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_UNIX_DAY = date(1970, 1, 1).toordinal()
_EXCEL_DAY = date(1899, 12, 30).toordinal()
_LONGEST_SPELLING = 40


def day_numbers(texts: list[str], setting: DateOrder | None, notices: list[str] | None = None) -> FloatArray:
    """Days since 1970 for distinct dates given in the file's order; NaN for a text that is no date."""
    readings = {order: [parse_date(text, order) for text in texts] for order in ORDERS}
    if notices is not None and (days := _swapped_back(list(readings.values()))):
        notices.append("Day and month were swapped on the days up to the 12th, as by a spreadsheet, and were put back.")
    else:
        merits = {order: _merit(days) for order, days in readings.items()}
        best = {order: days for order, days in readings.items() if merits[order] == max(merits.values())}
        days = best[setting] if setting in best else _only_reading(texts, list(best.values()))
        _refuse_swapped([day for day in days if day])
    return np.array([day.toordinal() - _UNIX_DAY if day else np.nan for day in days], dtype=np.float64)


def parse_date(text: str, order: DateOrder) -> date | None:
    """The date in a text, or None. The order counts only where the spelling leaves it open."""
    if len(text) > _LONGEST_SPELLING:
        return None
    if re.fullmatch(r"\d{5}", text):
        return date.fromordinal(_EXCEL_DAY + int(text))
    compact = re.fullmatch(r"(19\d\d|20\d\d)(\d\d)(\d\d)", text)
    parts = list(compact.groups()) if compact else re.findall(r"\d+", text)
    months = [_MONTHS[name] for word in re.findall(r"[^\W\d_]+", text) if (name := key(word)) in _MONTHS]
    if months and len(parts) == 2:
        # The last name is the month: French abbreviates Tuesday as "mar."
        parts, order = [parts[0], str(months[-1]), parts[1]], "dmy"
    if len(parts) != 3:
        return None
    fields = dict(zip("ymd" if len(parts[0]) == 4 else order, parts, strict=True))
    if len(fields["y"]) not in (2, 4) or max(len(fields["m"]), len(fields["d"])) > 2:
        return None
    year = int(fields["y"])
    if len(fields["y"]) == 2:
        year += 2000 if year < 70 else 1900
    return _date(year, int(fields["m"]), int(fields["d"]))


def midnight_of(day: date) -> int:
    return (day.toordinal() - _UNIX_DAY) * DAY


def _date(year: int, month: int, day: int) -> date | None:
    # Beyond these years the days around a recording could not be named.
    if not 1000 <= year <= 9000:
        return None
    try:
        return date(year, month, day)
    except ValueError:
        return None


def _merit(days: list[date | None]) -> tuple[int, int]:
    """A score for a date order. Consecutive days count first, so one mistyped date cannot turn the others round."""
    ordinals = {day.toordinal() for day in days if day}
    return sum(ordinal + 1 in ordinals for ordinal in ordinals), sum(day is not None for day in days)


def _only_reading(texts: list[str], readings: list[list[date | None]]) -> list[date | None]:
    for text, *days in zip(texts, *readings, strict=True):
        options = list(dict.fromkeys(day for day in days if day))
        if len(options) > 1:
            with_year = len({day.year for day in options}) > 1
            words = " or ".join(f"{day.day} {day:%B}" + (f" {day.year}" if with_year else "") for day in options)
            shown = re.sub(r"[^\d./-]+", " ", text).strip()
            raise UnreadableError(f"{shown} could be {words}. Set date_order in sleepqc.toml.")
    if any(reading != readings[0] for reading in readings):
        raise UnreadableError("Some dates have the day first and others the month. Write them all like 2024-03-31.")
    return readings[0]


def _swapped_back(readings: list[list[date | None]]) -> list[date | None] | None:
    """The dates with day and month changed back where both are up to 12, if that is proven.

    It is if they then run without a gap into a day above 12, which no spreadsheet swaps, and as written they do not.
    """
    most = max(sum(day is not None for day in days) for days in readings)
    whole = [days for days in readings if sum(day is not None for day in days) == most]
    if any(map(_is_unbroken, whole)):
        return None
    anchored = [days for days in whole if any(day and day.day > 12 for day in days)]
    repairs = {tuple(day and _swapped(day) for day in days) for days in anchored}
    proven = [list(days) for days in repairs if _is_unbroken(days)]
    return proven[0] if len(proven) == 1 else None


def _swapped(day: date) -> date:
    return _date(day.year, day.day, day.month) or day


def _is_unbroken(days: Iterable[date | None]) -> bool:
    distinct = {day for day in days if day}
    return not distinct or (max(distinct) - min(distinct)).days < len(distinct)


def _refuse_swapped(days: list[date]) -> None:
    """Refuses dates whose days 1 to 12 Excel in another country made into months, scattering a week over a year."""
    for before, after in pairwise(days):
        befores, afters = ({day, _swapped(day)} for day in (before, after))
        if abs((after - before).days) > 27 and any((b - a).days == 1 for a in befores for b in afters):
            raise UnreadableError(
                f"The dates jump from {before} to {after}, as if a spreadsheet had swapped day and month. "
                "Use the file as it was first exported."
            )
