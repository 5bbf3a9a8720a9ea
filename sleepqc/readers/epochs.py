"""The way from a table's columns to a Recording, shared by every format whose rows carry their time."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sleepqc.clock import Span
from sleepqc.errors import UnreadableError
from sleepqc.readers import clock_columns, grid
from sleepqc.recording import BoolArray, FloatArray, IntArray, Recording, VendorIntervals
from sleepqc.tables import timestamps
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Table
from sleepqc.text import counted

MAX_UNDATED_SHARE = 0.02
NO_EPOCHS = "The file has a header but no epochs. Export it again with its data."

_FLAGS = ("marker", "off-wrist", "state")
_POSSIBLE = {"activity": (0, 1e12), "light": (0, 1e12), "temperature": (-40, 70)}


class RowTimes(NamedTuple):
    parsed: timestamps.Timestamps
    filled: BoolArray  # the rows that took their date from above


def to_recording(
    table: Table,
    date_order: DateOrder | None,
    *,
    format: str,
    device: str = "",
    off_wrist_state: int | None = None,
    row_times: RowTimes | None = None,
) -> Recording:
    """The recording in a table whose rows carry their time.

    `off_wrist_state` is the value that means off-wrist, for a device that has a state column and no flag.
    `row_times` saves parsing them again, for a caller that needs them too.
    """
    notices = table.notices
    rows, times, utc_offsets = _dated_rows(table, *(row_times or parse_times(table, date_order)))
    channels = {role: possible(role, table.numbers(role, rows), notices) for role in _POSSIBLE if role in table}
    channels |= {role: table.numbers(role, rows, flag=True) for role in _FLAGS if role in table}
    if "state" in channels:
        channels["off-wrist"] = channels.pop("state") == off_wrist_state
    channels |= {role: (channels[role] > 0).astype(np.float64) for role in _FLAGS if role in channels}
    return grid.to_recording(times, utc_offsets, channels, notices, format=format, device=device)


def possible(role: str, values: FloatArray, notices: list[str]) -> FloatArray:
    """The values with NaN in place of those that no sensor gives."""
    low, high = _POSSIBLE[role]
    impossible = (values < low) | (values > high)
    if impossible.any():
        kind = f"outside {low} to {high} °C" if role == "temperature" else "below zero or impossibly large"
        notices.append(f"Marked as missing: {counted(impossible.sum(), role + ' value')} {kind}.")
        values = np.where(impossible, np.nan, values)
    if role == "activity" and np.isnan(values).all():
        raise UnreadableError("No epoch has an activity count. Check the export, or download the device again.")
    return values


def with_intervals(recording: Recording, found: VendorIntervals) -> Recording:
    """The recording with a vendor's intervals in order and cut to its data. A trimmed export lists many beyond it."""
    data = recording.span

    def inside(spans: tuple[Span, ...]) -> tuple[Span, ...]:
        cut = {span.clipped(data) for span in spans}
        return tuple(sorted(span for span in cut if span.seconds > 0))

    kinds = inside(found.sleep), inside(found.rest), inside(found.excluded)
    return replace(recording, intervals=VendorIntervals(found.software, *kinds) if any(kinds) else None)


def _dated_rows(
    table: Table, parsed: timestamps.Timestamps, filled: BoolArray
) -> tuple[IntArray, IntArray, IntArray | None]:
    """The rows that have a time, their times, and their UTC offsets if the file gives any."""
    rows = np.flatnonzero(~np.isnan(parsed.seconds))
    undated = table.not_blank(np.flatnonzero(np.isnan(parsed.seconds)))
    if undated:
        line = table.line_of(undated[0])
        if len(undated) > max(3, MAX_UNDATED_SHARE * len(rows)) or len(undated) > len(rows):
            raise UnreadableError(f"Line {line} has no readable date and time. Write them like 2024-03-31 22:30:00.")
        table.notices.append(f"Left out {counted(len(undated), 'row')} without a date and time, first on line {line}.")
    if not len(rows):
        raise UnreadableError(NO_EPOCHS)
    times, offsets = parsed.seconds[rows].astype(np.int64), parsed.utc_offsets[rows]
    clock_columns.refuse_bare_12_hours(times)
    if filled[rows].any():
        if len(midnights := clock_columns.undated_midnights(times, filled[rows])):
            line = table.line_of(rows[midnights[0]])
            raise UnreadableError(f"Line {line} begins a new day but has no date. Write it on each day's first row.")
        table.notices.append("Most rows have no date, and were given the one above them.")
    if (stated_s := clock_columns.heading_offset_s(table.header)) is not None:
        offsets[np.isnan(offsets)] = stated_s
    if np.isnan(offsets).all():
        return rows, times, None
    if np.isnan(offsets).any():
        line = table.line_of(rows[np.isnan(offsets).argmax()])
        raise UnreadableError(f"Line {line} has no UTC offset, but other lines do. Write all times in the same way.")
    return rows, times, offsets.astype(np.int64)


def parse_times(table: Table, date_order: DateOrder | None) -> RowTimes:
    if "date" in table and "time" in table:
        dates, filled = clock_columns.dates_filled_down(table["date"])
        parsed = timestamps.parse_apart(dates, table["time"], date_order, table.notices)
    else:
        parsed = timestamps.parse_runs(table.runs("time" if "time" in table else "date"), date_order, table.notices)
        filled = np.zeros(len(parsed.seconds), dtype=bool)
    if "half-day" in table:
        parsed = replace(parsed, seconds=clock_columns.in_half_days(parsed.seconds, table["half-day"]))
    return RowTimes(parsed, filled)
