"""Cells read as a clock time, perhaps with a date and a UTC offset."""

import math
import re
from collections.abc import Collection
from typing import NamedTuple

from sleepqc.clock import DAY, HOUR, MINUTE, nearest_minute, parse_clock
from sleepqc.tables import cells, timestamps
from sleepqc.tables.dates import ORDERS, parse_date

LONGEST_LATENCY_S = 10 * HOUR

_LONGEST_CELL = 80
_SERIAL = re.compile(r"(\d{5})(?:[.,](\d+))?", re.ASCII)
_DATE_THEN_CLOCK = re.compile(
    r"(.{5,40}?)(?:[\s,_]+|(?<=\d)T)(\d\d?:\d\d.*|\d\d?(?:[.h]\d\d(?:\.\d\d)?)?\s?[ap]m|\d\d?[.h]\d\d(?:\.\d\d)?|\d{4})",
    re.IGNORECASE,
)
_EXCEL_NO_DATE = re.compile(r"^(1899-12-3[01]|1900-01-0[01]|0?[01]/0?[01]/1900|1 day,)[ T]")
_FRACTION = re.compile(r"0?[.,]\d+(e-\d+)?|1[.,][0-4]\d{2,}|\d[.,]\d+e-\d+", re.ASCII | re.IGNORECASE)
_FRACTION_OR_CLOCK = re.compile(r"0[.,][0-5]\d")
_DOTTED = re.compile(r"\d\d?[.,][0-5]\d")
_DECIMAL_HOURS = re.compile(r"[1-9]\d?[.,](5|[6-9]\d*|\d{3,})")
_AM_OR_PM = re.compile(r"\d\s*[ap]\.?(m\.?)?$|^(midnight|noon|midday)$", re.IGNORECASE)
_DIGITS = re.compile(r"(\d{1,4})(?:[.,]0)?", re.ASCII)


class WrittenTime(NamedTuple):
    clock_s: int  # 24:01 is more than a day
    date: str = ""
    utc_offset_s: int | None = None


def split_date(cell: str) -> tuple[str, str]:
    """The date in a cell, if any, and the rest. R and Excel write midnight as the bare date."""
    if len(cell) > _LONGEST_CELL:
        return "", ""
    cell = _EXCEL_NO_DATE.sub("", cell)
    if serial := _SERIAL.fullmatch(cell):
        return serial[1], f"0.{serial[2] or ''}000"
    if (match := _DATE_THEN_CLOCK.fullmatch(cell)) and _is_date(match[1]):
        return match[1], match[2]
    return (cell, "0:00") if ":" not in cell and _is_date(cell) else ("", cell)


def lacks_year(cell: str) -> bool:
    """Whether the cell is a date without its year, like `14 May` or `14/05`."""
    if ":" in cell or _is_date(cell):
        return False
    return any(parse_date(f"{cell} 2000", order) for order in ("dmy", "mdy"))


def says_am_or_pm(cell: str) -> bool:
    return bool(_AM_OR_PM.search(cell))


def read_times(texts: Collection[str]) -> dict[str, WrittenTime]:
    """The time in each of a file's distinct cells that holds one. They are read together: one may explain another."""
    parts = {text: split_date(text) for text in texts}
    clocks = {clock for _, clock in parts.values() if clock}
    read = {**_with_colons([clock for clock in clocks if ":" in clock]), **_without_colons(clocks)}
    return {text: read[clock]._replace(date=date) for text, (date, clock) in parts.items() if clock in read}


def latency_s(cell: str) -> int | None:
    """The seconds in a cell like `15`, `15 min` or `0:15`, or None if it is no likely latency."""
    if clock := re.fullmatch(r"(\d\d?):([0-5]\d)(:00)?", cell):
        minutes = 60.0 * int(clock[1]) + int(clock[2])
    else:
        minutes = cells.numbers([re.sub(r"(?i)\s?m(in(ute)?s?\.?)?$", "", cell)])[0]
    return round(minutes * MINUTE) if 0 <= minutes <= LONGEST_LATENCY_S / MINUTE else None


def _is_date(text: str) -> bool:
    return len(text) > 4 and any(parse_date(text, order) for order in ORDERS)


def _with_colons(clocks: list[str]) -> dict[str, WrittenTime]:
    read = {clock: WrittenTime(typed) for clock in clocks if (typed := parse_clock(clock)) is not None}
    plain = [clock for clock in clocks if re.match(r"\d\d?:", clock)]
    if plain:
        stamps = timestamps.parse([f"1970-01-01 {clock}" for clock in plain], "ymd")
        for clock, seconds, offset in zip(plain, stamps.seconds, stamps.utc_offsets, strict=True):
            if not math.isnan(seconds):
                read[clock] = WrittenTime(int(seconds), "", None if math.isnan(offset) else int(offset))
    return read


def _without_colons(clocks: set[str]) -> dict[str, WrittenTime]:
    sure = {clock for clock in clocks if not _FRACTION_OR_CLOCK.fullmatch(clock)}
    fractions = {clock for clock in sure if _FRACTION.fullmatch(clock)}
    dotted = any(_DOTTED.fullmatch(clock) for clock in sure)
    # Beside 7.75, the cell 23.25 is no clock time.
    decimal_hours = any(_DECIMAL_HOURS.fullmatch(clock) for clock in sure - fractions)
    # A spreadsheet turns 0030 into 30.
    digits = {clock: match[1] for clock in clocks if (match := _DIGITS.fullmatch(clock))}
    padded = len(digits) == len(clocks) and 2 * sum(len(number) > 2 for number in digits.values()) > len(clocks)

    read = {}
    for clock in clocks:
        if ":" in clock or (clock not in sure and dotted == bool(fractions)):
            continue
        if clock not in digits and _FRACTION.fullmatch(clock) and (clock in sure or fractions):
            if (fraction := float(clock.replace(",", "."))) < 1.5:
                read[clock] = WrittenTime(nearest_minute(round(fraction * DAY)))
        elif not (decimal_hours and _DOTTED.fullmatch(clock)):
            text = digits[clock].zfill(4) if padded else digits.get(clock, clock)
            if (seconds := parse_clock(text)) is not None:
                read[clock] = WrittenTime(seconds + DAY if text.startswith("24") and seconds < HOUR else seconds)
    return read
