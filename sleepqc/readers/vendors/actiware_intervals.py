"""Actiware's intervals: from the rows of its statistics, or else from each epoch's interval status."""

import re

import numpy as np

from sleepqc.clock import Span
from sleepqc.errors import UnreadableError
from sleepqc.minutes import runs
from sleepqc.readers import clock_change, epochs
from sleepqc.recording import FloatArray, Recording, VendorIntervals
from sleepqc.tables import cells, timestamps
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Column, Table

# English, French, German and Dutch, as `cells.key` spells them.
_REST = {"rest", "repos", "ruhe", "rust"}
_ASLEEP_IN_REST = {"rests", "srepos", "ruhes", "rusts"}
_EXCLUDED = {"excluded", "exclu", "exclus", "exclue", "ausgeschlossen", "uitgezonderd"}
_SLEEP = {"sleep", "sommeil", "schlaf", "slaap"}
_ROW_TYPES = dict.fromkeys(_SLEEP, "sleep") | dict.fromkeys(_REST, "rest") | dict.fromkeys(_EXCLUDED, "excluded")
_STATUSES = {"sleep": _ASLEEP_IN_REST, "rest": _REST | _ASLEEP_IN_REST, "excluded": _EXCLUDED}
_NUMBERED_ROW = re.compile(r"^[^\w\n]{0,9}[a-z]{4,14}[^\w\n]{1,9}\d.*", re.IGNORECASE | re.MULTILINE)


def added(
    recording: Recording, table: Table, written: FloatArray, date_order: DateOrder | None, report: str = ""
) -> Recording:
    """The recording with Actiware's intervals.

    `written` has the rows' times as the file gives them, and `report` is the text above the table.
    """
    listed = _listed(report, table.header.delimiter)
    if "time" not in table or not (listed or "interval" in table):
        return recording
    try:
        edges = _edge_times(table, [edge for _, *pair in listed for edge in pair], date_order)
    except UnreadableError:  # dates that contradict the epochs' own
        listed, edges = [], np.empty(0)
    rows = np.flatnonzero(~np.isnan(written))
    # If the file's times follow a clock change, the intervals move with the epochs.
    times = clock_change.unfold_jumps(written[rows].astype(np.int64), recording.epoch_s, [])
    order = np.argsort(times, kind="stable")
    rows, times = rows[order], times[order]
    at = np.searchsorted(np.maximum.accumulate(written[rows]), edges).clip(max=len(rows) - 1)
    pairs = (edges + times[at] - written[rows[at]]).reshape(-1, 2).tolist()

    def spans(kind: str) -> tuple[Span, ...]:
        found = [pair for (each, *_), pair in zip(listed, pairs, strict=True) if each == kind and pair[0] < pair[1]]
        if found or "interval" not in table:
            return tuple(Span(int(start), int(end)) for start, end in found)
        status = table["interval"]
        inside = np.array([cells.key(word) in _STATUSES[kind] for word in status.distinct])[status.codes[rows]]
        return tuple(Span(int(times[first]), int(times[end - 1]) + recording.epoch_s) for first, end in runs(inside))

    intervals = VendorIntervals("Actiware", spans("sleep"), spans("rest"), spans("excluded"))
    return epochs.with_intervals(recording, intervals)


def _listed(report: str, delimiter: str) -> list[tuple[str, tuple[str, str], tuple[str, str]]]:
    """Each interval's kind, and the date and time of its start and its end."""
    found = []
    for line in _NUMBERED_ROW.findall(report):
        row = cells.split(line, delimiter) + [""] * 8
        kind = _ROW_TYPES.get(cells.key(row[0]))
        if not re.search(r"\d", row[3]):  # a weekday follows each date
            del row[6], row[3]
        if kind:
            found.append((kind, (row[2], row[3]), (row[4], row[5])))
    return found


def _edge_times(table: Table, edges: list[tuple[str, str]], date_order: DateOrder | None) -> FloatArray:
    """The times of the edges, parsed after a row of each of the table's dates to share its order of day and month."""
    clocks = table["time"]
    days = table["date"] if "date" in table else Column(np.zeros_like(clocks.codes), [""])
    firsts = np.unique(days.codes, return_index=True)[1]
    samples = [(days.distinct[days.codes[row]], clocks.distinct[clocks.codes[row]]) for row in firsts]
    dates, times = (Column.of(list(column)) for column in zip(*samples, *edges, strict=True))
    return timestamps.parse_apart(dates, times, date_order).seconds[len(samples) :]
