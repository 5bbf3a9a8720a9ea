"""What a table says about its times outside their own cells: in a heading, in a column of AM and PM, or further up."""

import re
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np

from sleepqc.clock import DAY, HOUR, MINUTE
from sleepqc.errors import UnreadableError
from sleepqc.readers import grid
from sleepqc.recording import BoolArray, FloatArray, IntArray
from sleepqc.tables import cells
from sleepqc.tables.table import Column, Header, lines

_HALF_DAY_S = {"am": 0, "pm": 12 * HOUR}
_UTC = re.compile(
    r"(?:utc(?!ome)|gmt)[\s_(]*(?:(?P<sign>[-+−–])\s*(?P<hours>[01]?\d)(?:[:.h]?(?P<minutes>[0-5]\d)|(?P<half>[.,]5))?(?!\d))?"
)
_FOLLOWS_SUMMER_TIME = re.compile(r"local|bst|standard")  # as in `GMT/BST`, and Windows's `GMT Standard Time`
_SAMPLE_ROWS = 50


def heading_offset_s(header: Header) -> int | None:
    """The UTC offset in a heading like `Time (UTC)` or `Date Time, GMT-05:00`."""
    places = [header.columns[role] for role in ("time", "date") if role in header.columns]
    heading = " ".join(header.names[place] for place in places if place < len(header.names)).lower()
    if not (match := _UTC.search(heading)):
        return None
    if not match["sign"]:
        return None if _FOLLOWS_SUMMER_TIME.search(heading) else 0
    offset_s = int(match["hours"]) * HOUR + (30 if match["half"] else int(match["minutes"] or 0)) * MINUTE
    return offset_s if match["sign"] == "+" else -offset_s


def with_half_day_column(header: Header, text: str) -> Header:
    """The header with any column of AM and PM, which is told by its cells since it often has no name."""
    top = islice(lines(text[header.body_at : header.body_at + 100_000]), _SAMPLE_ROWS)
    columns = zip_longest(*(cells.split(line, header.delimiter) for line in top), fillvalue="")
    for place, column in enumerate(islice(columns, len(header.keys))):
        words = [cells.key(cell) for cell in column if cell]
        if place not in header.columns.values() and 2 * sum(word in _HALF_DAY_S for word in words) > len(words):
            return replace(header, columns=header.columns | {"half-day": place})
    return header


def in_half_days(seconds: FloatArray, halves: Column) -> FloatArray:
    """The times moved into their half of the day, NaN without AM or PM. Times of a 24-hour clock stay as they are."""
    within_day = seconds % DAY
    if (within_day >= 13 * HOUR).any():
        return seconds
    half_s = np.array([_HALF_DAY_S.get(cells.key(cell), np.nan) for cell in halves.distinct])[halves.codes]
    moved: FloatArray = seconds - within_day + within_day % (12 * HOUR) + half_s
    return moved


def refuse_bare_12_hours(times: IntArray) -> None:
    hours = times % DAY // HOUR
    if (hours.min(), hours.max()) != (1, 12):
        return
    one_follows_twelve = np.abs(np.abs(np.diff(times)) - 12 * HOUR) <= grid.MAX_EPOCH_S
    if one_follows_twelve.any() or np.ptp(times) > DAY:
        raise UnreadableError(
            "The hours run from 1 to 12 with no AM or PM, so morning and evening cannot be told apart. "
            "Export the times with AM and PM, or on the 24-hour clock."
        )


def dates_filled_down(dates: Column) -> tuple[Column, BoolArray]:
    """The dates with blanks filled from above, and which those were. None is if most have one: those are damaged."""
    blank = np.array([not cell.strip() for cell in dates.distinct], dtype=bool)[dates.codes]
    if 2 * blank.sum() <= len(blank) or blank.all():
        return dates, np.zeros_like(blank)
    above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
    return Column(dates.codes[above], dates.distinct), blank


def undated_midnights(times: IntArray, filled: BoolArray) -> IntArray:
    """The rows whose date from above cannot be theirs, because the clock turns back by more than at a clock change."""
    steps = np.diff(times)
    if (steps < 0).sum() > (steps > 0).sum():
        steps = -steps
    return np.flatnonzero(filled[1:] & (steps < -HOUR)) + 1
