"""Timestamps as seconds on the clock that the file shows."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice, repeat

import numpy as np
import pandas as pd

from sleepqc.clock import DAY, HOUR, MINUTE, to_datetime
from sleepqc.recording import FloatArray
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder, day_numbers
from sleepqc.tables.table import Column

_DATE_AND_HOUR = re.compile(r"['\s]*(.{5,40}?)(?:[\s,_]{1,9}|(?<=\d)T)(\d\d?)", re.IGNORECASE)
_AFTER_HOUR = re.compile(
    r"(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?\s*(?:(?P<half>[ap])\.?\s?m\.?)?\s*"
    r"(?:(?:UTC|GMT)?(?P<sign>[-+])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?|(?P<utc>Z|UTC))?"
    r"\s*(?:[A-Z]{2,3}T|Uhr|\[[\w/+-]+\])?",
    re.IGNORECASE,
)
_CLOCK_WITHOUT_COLON = re.compile(
    r"(?:^|(?<=[\sT]))(?:(\d\d?)[.h](\d\d)(?:\.(\d\d))?|(\d\d)(\d\d)(\d\d)|(\d\d?)(?=\s?[ap]m$))(\s?[ap]m|Z)?$",
    re.IGNORECASE,
)
_EXCEL_SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
_COMPACT = re.compile(r"((?:19|20)\d{6})(\d\d)(\d\d)(\d\d)?")
_SHORT_COMPACT = re.compile(r"[23]\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])([01]\d|2[0-3])[0-5]\d")
_EXCEL_DAYS = (20_000, 80_000)
_EXCEL_DAYS_TO_1970 = 25_569
_UNIX_SECONDS = (5e8, 5e9)
_MIDNIGHT_SUFFIX = re.compile(r"[\sT](?:0?0:00(?::00)?|12:00(?::00)? AM)$")
_EXCEL_ZERO_DAYS = ("1899-12-30", "1899-12-31", "1900-01-00", "1900-01-01")  # the dates it gives a bare time


@dataclass(frozen=True)
class Timestamps:
    seconds: FloatArray  # NaN where the cell holds no date and time
    utc_offsets: FloatArray  # seconds; NaN where none is written


def parse(stamps: list[str], date_order: DateOrder | None) -> Timestamps:
    return parse_runs([stamps], date_order)


def as_iso(typed: str, date_order: DateOrder | None) -> str:
    """One date, with its time if it has one, as ISO 8601 writes it. Any other text comes back as it is."""
    parsed = parse([typed], date_order)
    if typed.strip().isdecimal() or np.isnan(parsed.seconds[0]) or not np.isnan(parsed.utc_offsets[0]):
        return typed
    moment = to_datetime(int(parsed.seconds[0]))
    return str(moment.date() if _with_colon(typed.strip()).endswith(" 0:00") and ":" not in typed else moment)


def parse_runs(runs: Iterable[list[str]], date_order: DateOrder | None, notices: list[str] | None = None) -> Timestamps:
    """The timestamps of a column that comes in runs of cells.

    Cut at its first colon, a column has only one distinct left part an hour and a few distinct right parts.
    Dates that a spreadsheet swapped are repaired only for a caller that takes `notices`.
    """
    runs = iter(runs)
    first = next(runs, [])
    if _are_unix(first):
        parsed = from_numbers(np.concatenate([cells.numbers(run) for run in chain([first], runs)]))
        return Timestamps(np.floor(parsed.seconds + 0.5), parsed.utc_offsets)
    lefts, rights = [], []
    for run in chain([first], runs):
        left, right = _cut_at_colon([stamp if ":" in stamp else _with_colon(stamp.strip()) for stamp in run])
        lefts.append(left)
        rights.append(right)
    left, right = Column.joined(lefts), Column.joined(rights)
    del lefts, rights
    return _from_parts(left, right, date_order, notices)


def from_numbers(values: FloatArray) -> Timestamps:
    """Timestamps from Excel's days, or from Unix time in seconds down to nanoseconds. Their sizes tell them apart."""
    seconds, utc_offsets = np.full((2, len(values)), np.nan)
    excel = (values > _EXCEL_DAYS[0]) & (values < _EXCEL_DAYS[1])
    seconds[excel] = ((values[excel] - _EXCEL_DAYS_TO_1970) * DAY).round(3)
    for per_second in (1, 1e3, 1e6, 1e9):
        unix = (values > _UNIX_SECONDS[0] * per_second) & (values < _UNIX_SECONDS[1] * per_second)
        seconds[unix], utc_offsets[unix] = values[unix] / per_second, 0
    return Timestamps(seconds, utc_offsets)


def _are_unix(stamps: list[str]) -> bool:
    sample = list(islice(filter(str.strip, stamps), 100))
    # 2404032359 is a date and time with a short year, and would pass for a second in 2046.
    if all(_SHORT_COMPACT.fullmatch(stamp) for stamp in sample):
        return False
    numbers = cells.numbers([stamp for stamp in sample if ":" not in stamp])
    return 2 * int((from_numbers(numbers).utc_offsets == 0).sum()) > len(sample)


def parse_apart(
    dates: Column, clocks: Column, date_order: DateOrder | None, notices: list[str] | None = None
) -> Timestamps:
    """Timestamps from a date column and a time column. Times that bring their own dates keep them."""
    texts = [text.strip() for text in clocks.distinct]
    texts = [text[11:] if text.startswith(_EXCEL_ZERO_DAYS) else text for text in texts]
    colon_at = np.array([text.find(":") for text in texts])
    colons = int(np.count_nonzero(colon_at >= 0))
    if _are_unix(texts) or 2 * np.count_nonzero(colon_at > 8) > max(colons, len(texts) // 2):
        return parse_runs([clocks.cells()], date_order, notices)
    if 2 * colons < len(texts):
        texts = _clocks_from_numbers(texts)
    days = [_MIDNIGHT_SUFFIX.sub("", text.strip()) for text in dates.distinct]
    hours, rest = _cut_at_colon(texts)
    n_hours = len(hours.distinct)
    codes, pairs = pd.factorize(dates.codes * n_hours + hours.codes[clocks.codes])
    left = [f"{days[pair // n_hours]} {hours.distinct[pair % n_hours]}" for pair in pairs.tolist()]
    return _from_parts(Column(codes, left), Column(rest.codes[clocks.codes], rest.distinct), date_order, notices)


def _cut_at_colon(texts: list[str]) -> tuple[Column, Column]:
    parts = list(chain.from_iterable(map(str.partition, texts, repeat(":"))))
    return Column.of(parts[0::3]), Column.of(parts[2::3])


def _from_parts(left: Column, right: Column, date_order: DateOrder | None, notices: list[str] | None) -> Timestamps:
    matches = [_DATE_AND_HOUR.fullmatch(text) for text in left.distinct]
    dates = Column.of([match[1] if match else "" for match in matches])
    days = day_numbers(dates.distinct, date_order, notices)[dates.codes][left.codes]
    hours = np.array([int(match[2]) if match else math.nan for match in matches])[left.codes]
    within_hour, half_day, offsets = np.array([_after_hour(text) for text in right.distinct]).reshape(-1, 3).T
    half_day = half_day[right.codes]

    hours = np.where(np.isnan(half_day) | (hours > 12), hours, hours % 12 + half_day)
    hours[hours > 24] = math.nan
    return Timestamps(np.floor(days * DAY + hours * HOUR + within_hour[right.codes] + 0.5), offsets[right.codes])


def _clocks_from_numbers(texts: list[str]) -> list[str]:
    """Clock times as text, from Excel's fractions of a day or from numbers like `2230`."""
    values = cells.numbers(texts)
    if (values >= 0).any() and not (values > 1).any():
        return [_clock_text(value) if value >= 0 else "" for value in values]
    if any(len(text) == 4 for text in texts) and all(len(text) <= 4 for text in texts):
        return [f"{int(text) // 100}:{int(text) % 100:02}" if text.isdecimal() else "" for text in texts]
    return [_CLOCK_WITHOUT_COLON.sub(_spell_clock, text) if _CLOCK_WITHOUT_COLON.match(text) else "" for text in texts]


def _clock_text(fraction_of_day: float) -> str:
    hours, seconds = divmod(round(fraction_of_day * DAY), HOUR)
    return f"{hours}:{seconds // MINUTE:02}:{seconds % MINUTE:02}"


def _with_colon(stamp: str) -> str:
    if serial := _EXCEL_SERIAL.fullmatch(stamp):
        return f"{serial[1]} {_clock_text(float((serial[2] or '0').replace(',', '.')))}"
    if compact := _COMPACT.fullmatch(stamp):
        return f"{compact[1]} {compact[2]}:{compact[3]}:{compact[4] or '00'}"
    clock = _CLOCK_WITHOUT_COLON.search(stamp)
    if clock and clock.start():
        return stamp[: clock.start()] + _spell_clock(clock)
    return f"{stamp} 0:00"  # R and Excel write midnight as the bare date


def _spell_clock(match: re.Match[str]) -> str:
    *fields, suffix = match.groups()
    return ":".join([*filter(None, fields), "00", "00"][:3]) + (suffix or "")


def _after_hour(text: str) -> tuple[float, float, float]:
    """The seconds into the hour, 0 for AM or 12 for PM, and the UTC offset. NaN for what the text does not tell."""
    match = _AFTER_HOUR.fullmatch(text.strip()) if len(text) < 80 else None
    if not match:
        return math.nan, math.nan, math.nan
    seconds = int(match["minute"]) * MINUTE + float((match["second"] or "0").replace(",", "."))
    half_day = {"a": 0, "p": 12}.get((match["half"] or "").lower(), math.nan)
    if match["sign"]:
        offset = int(match["hours"]) * HOUR + int(match["minutes"] or 0) * MINUTE
        return seconds, half_day, -offset if match["sign"] == "-" else offset
    return seconds, half_day, 0 if match["utc"] else math.nan
