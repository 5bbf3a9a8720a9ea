"""Columns that pass for clock times: `Sleep onset` may hold minutes to fall asleep, and `Sleep time` hours slept."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sleepqc.clock import DAY, HOUR, NOON
from sleepqc.diaries.entry import LONGEST_UNDATED_S, DiaryRow, DiaryTable
from sleepqc.diaries.vocabulary import BED_SIDE, WAKE_SIDE, first_of
from sleepqc.tables.times import WrittenTime, latency_s, read_times, says_am_or_pm

NEAR_BED_TIME_S = 2 * HOUR
SHORTEST_SLEEP_S = 2 * HOUR
LONGEST_HALF_DAY_SLEEP_S = 11 * HOUR  # 7:30 beside a wake time of 7:00 is more often hours slept than 7:30 pm

_BARE_NUMBER = re.compile(r"\d\d?([.,]0)?")
_UNREADABLE = "?"
_NOT_USED = (
    'The column "{}" was not used, as it does not look like clock times between going to bed and waking. '
    "Name it latency_min if it holds the minutes to fall asleep, or hours_slept if it holds the length of sleep. "
    "Write clock times like 23:15."
)


def set_aside(layout: DiaryTable) -> DiaryTable:
    """The layout without the columns that hold lengths of time."""
    for role in ("lights_out", "onset"):
        if role in layout.names:
            layout = _judged(layout, role)
    return layout


def _judged(layout: DiaryTable, role: str) -> DiaryTable:
    written = read_times({cell for row in layout.rows for name, cell in row.cells.items() if name != "latency"})
    nights = {i: row for i, row in enumerate(layout.rows) if row.kind == "night" and row.cells[role] and not row.fault}
    column = [row.cells[role] for row in nights.values()]
    # 0:15, 0:30, 0:10: only bed times close by show that these are just after midnight.
    under_an_hour = len(column) > 2 and all(cell in written and written[cell].clock_s < HOUR for cell in column)
    fits = {i: _fits(row, role, written, under_an_hour) for i, row in nights.items()}
    good, bad = (sum(fit is verdict for fit in fits.values()) for verdict in (True, False))
    if bad > good or (bad and bad == good and not any(_is_surely_clock(cell, written) for cell in column)):
        rows = [_without(row, role) if row.kind == "night" else row for row in layout.rows]
        return replace(layout, rows=rows, notices=(*layout.notices, _NOT_USED.format(layout.names[role])))
    strays = {i for i, row in nights.items() if fits[i] is False and _BARE_NUMBER.fullmatch(row.cells[role])}
    rows = [
        replace(row, cells={**row.cells, role: _UNREADABLE}) if i in strays else row
        for i, row in enumerate(layout.rows)
    ]
    return replace(layout, rows=rows)


def _without(row: DiaryRow, role: str) -> DiaryRow:
    return replace(row, cells={name: cell for name, cell in row.cells.items() if name != role})


def _is_surely_clock(cell: str, written: Mapping[str, WrittenTime]) -> bool:
    if cell not in written or _BARE_NUMBER.fullmatch(cell):
        return False
    return bool(written[cell].date) or says_am_or_pm(cell) or written[cell].clock_s >= NOON + HOUR


def _fits(row: DiaryRow, role: str, written: Mapping[str, WrittenTime], under_an_hour: bool) -> bool | None:
    """Whether the cell is a likely time to fall asleep. None if the row cannot tell."""
    cell = row.cells[role]
    if _is_surely_clock(cell, written):
        return True
    if cell not in written:
        return None if latency_s(cell) is None else False
    clocks = {name: written[text].clock_s for name, text in row.cells.items() if text in written}
    bed = first_of(clocks, BED_SIDE[BED_SIDE.index(role) + 1 :])
    wake = first_of(clocks, WAKE_SIDE)
    if wake is None:
        return None
    if bed is None:
        sleep = (wake - clocks[role]) % DAY
        return SHORTEST_SLEEP_S <= sleep <= LONGEST_UNDATED_S or 0 < sleep - NOON < LONGEST_HALF_DAY_SLEEP_S
    period = NOON if (wake - bed) % DAY > LONGEST_UNDATED_S else DAY  # as on a clock without am and pm
    wait = (clocks[role] - bed + NEAR_BED_TIME_S) % period - NEAR_BED_TIME_S
    if under_an_hour:
        return wait <= HOUR
    if _BARE_NUMBER.fullmatch(cell):
        return 0 <= wait <= NEAR_BED_TIME_S
    return 2 * wait <= (wake - bed) % period
