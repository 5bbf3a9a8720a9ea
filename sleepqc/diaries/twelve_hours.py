"""Times on a 12-hour clock, with am and pm in a column of their own or nowhere."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sleepqc.clock import DAY, HOUR, NOON, to_datetime
from sleepqc.diaries.entry import LONGEST_UNDATED_S, DiaryRow, DiaryTable
from sleepqc.diaries.vocabulary import BED_SIDE, TIME_ROLES, WAKE_SIDE, first_of
from sleepqc.tables.times import WrittenTime, read_times, says_am_or_pm

EARLIEST_EVENING_S = 6 * HOUR  # going to bed at an earlier hour is after midnight
EARLIEST_WAKING_S = 4 * HOUR  # 8:00 to 3:00 is as likely a night worker's day
LIKELY_SLEEP_S = range(3 * HOUR, 14 * HOUR)

_HALF_COLUMN = "(am(or)?pm|meridiem)"
_FULL_CLOCK = re.compile(r"00?:|(1[3-9]|2\d)[:.h]\d\d")
_TAKEN = (
    "The times have no am or pm, and were taken as going to bed in the evening or night and waking in the morning, "
    "so 11:00 to 7:00 is 23:00 to 07:00. If that is wrong, add am and pm."
)
_EITHER_HALF = "Its times could be am or pm. Write 2 pm as 14:00 throughout the diary."


def half_columns(keys: Sequence[str], columns: Mapping[str, int]) -> dict[str, int]:
    """The column that holds each time's am or pm: named after it, or next to it."""
    times = {columns[role]: role for role in TIME_ROLES if role in columns}
    halves = {i: match[1] for i, name in enumerate(keys) if (match := re.fullmatch(rf"(.*?){_HALF_COLUMN}\d?", name))}
    named = {role: i for i, stem in halves.items() for at, role in times.items() if stem and keys[at].startswith(stem)}
    # If one of them follows no time, they may all stand before theirs.
    return {times[i - 1]: i for i in halves} if all(i - 1 in times for i in halves) else named


def with_half(cell: str, half: str) -> str:
    return f"{cell} {half}" if cell and half and not (says_am_or_pm(cell) or _FULL_CLOCK.match(cell)) else cell


def settle(layout: DiaryTable) -> DiaryTable:
    """Reads 11:00 to 7:00 as a night, if no time is on a 24-hour clock and no other reading gives likely nights."""
    written = read_times({row.cells.get(role, "") for row in layout.rows for role in TIME_ROLES})
    if not all(not time.date and (says_am_or_pm(cell) or _on_face(time)) for cell, time in written.items()):
        return layout
    nights = [row for row in layout.rows if row.kind == "night" and not row.fault]
    pairs = [(_sleep(_as_written(row, written)), _sleep(_as_night(row, written))) for row in nights]
    both = [(old, new) for old, new in pairs if old and new]
    needed = any(length > LONGEST_UNDATED_S for (length, _), _ in both)
    contested = any(old != new and _is_likely(*old) for old, new in both)
    if not needed or contested or 2 * sum(_is_likely(*new) for _, new in both) <= len(both):
        return layout
    return replace(layout, rows=[_rewritten(row, written) for row in layout.rows], notices=(*layout.notices, _TAKEN))


def _on_face(time: WrittenTime) -> bool:
    return HOUR <= time.clock_s < NOON + HOUR and time.utc_offset_s is None


def _as_written(row: DiaryRow, written: Mapping[str, WrittenTime]) -> dict[str, int]:
    return {role: written[row.cells[role]].clock_s for role in TIME_ROLES if row.cells.get(role) in written}


def _as_night(row: DiaryRow, written: Mapping[str, WrittenTime]) -> dict[str, int]:
    return {
        role: (clock + NOON) % DAY
        if role in BED_SIDE and clock >= EARLIEST_EVENING_S and not says_am_or_pm(row.cells[role])
        else clock
        for role, clock in _as_written(row, written).items()
    }


def _sleep(clocks: Mapping[str, int]) -> tuple[int, int] | None:
    """The length of the sleep and the time of waking, or None for half an entry."""
    start, end = first_of(clocks, BED_SIDE), first_of(clocks, WAKE_SIDE)
    return None if start is None or end is None else ((end - start) % DAY, end)


def _is_likely(length: int, waking: int) -> bool:
    return length in LIKELY_SLEEP_S and waking >= EARLIEST_WAKING_S


def _rewritten(row: DiaryRow, written: Mapping[str, WrittenTime]) -> DiaryRow:
    if row.kind == "night":
        clocks = {role: f"{to_datetime(clock):%H:%M:%S}" for role, clock in _as_night(row, written).items()}
        return replace(row, cells={**row.cells, **clocks})
    if all(says_am_or_pm(row.cells[role]) for role in _as_written(row, written)):
        return row
    return replace(row, fault=row.fault or _EITHER_HALF)
