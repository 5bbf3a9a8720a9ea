"""Timestamps that follow daylight saving, unfolded onto the even clock of the first row."""

from datetime import datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from sleepqc.clock import HOUR, MINUTE, clock_text, to_datetime
from sleepqc.recording import FloatArray, IntArray


def offsets_notice(utc_offsets: IntArray | FloatArray) -> str | None:
    if not utc_offsets.any():
        return "The file's times are in UTC. They are shown in the study's time zone if one is set, and else as UTC."
    return (
        "The UTC offset changes within the file. Times follow the offset of the first row."
        if np.ptp(utc_offsets)
        else None
    )


class Jumps:
    """Undoes clock changes in raw samples, which come in chunks, so close that a change is one step at a full hour."""

    def __init__(self, notices: list[str]) -> None:
        self._notices = notices
        self._last = np.nan
        self._shift_s = 0
        self._hours: set[int] = set()

    def unfolded(self, times: FloatArray) -> FloatArray:
        """The file's next times on the even clock, NaN where a row has none."""
        rows = np.flatnonzero(~np.isnan(times))
        known = np.r_[self._last, times[rows]]
        self._last, unfolded = known[-1], times + self._shift_s
        for at in np.flatnonzero(np.abs(np.abs(np.diff(known)) - HOUR) < MINUTE):
            before, hour = int(known[at] // HOUR * HOUR), int(known[at + 1] // HOUR * HOUR)
            shift_s = {0: -HOUR, 2 * HOUR: HOUR}.get(hour - before)
            hour = min(hour, before + HOUR)
            if shift_s and hour not in self._hours and _clocks_move(hour, shift_s):
                unfolded[rows[at] :] -= shift_s
                self._shift_s -= shift_s
                self._hours.add(hour)
                self._notices.append(_notice(hour, "skipped" if shift_s > 0 else "repeated"))
        return unfolded


def unfold_jumps(times: IntArray, epoch_s: int, notices: list[str]) -> IntArray:
    unfolded = times.copy()
    if (np.diff(times) == epoch_s).all():
        return unfolded
    for hour in _repeated_hours(times, epoch_s):
        rows = np.flatnonzero(times // HOUR * HOUR == hour)
        second_pass = rows[1:][times[rows[1:]] <= np.maximum.accumulate(times[rows[:-1]])]
        unfolded[second_pass] += HOUR
        unfolded[times >= hour + HOUR] += HOUR
        notices.append(_notice(hour, "repeated"))
    for hour in _skipped_hours(times, epoch_s):
        unfolded[times >= hour + HOUR] -= HOUR
        notices.append(_notice(hour, "skipped"))
    return unfolded


def _repeated_hours(times: IntArray, epoch_s: int) -> list[int]:
    """Hours that are written twice, unlike their neighbours, at a moment when clocks go back."""
    hours, repeats = np.unique(times[pd.Index(times).duplicated()] // HOUR * HOUR, return_counts=True)
    doubled = set(hours[repeats * epoch_s >= HOUR // 2].tolist())  # finds them in a sorted table too
    rewinds = np.flatnonzero(np.abs(np.diff(times) + HOUR - epoch_s) <= epoch_s // 2)
    rewound = {int(times[i]) // HOUR * HOUR for i in rewinds if times[i] // HOUR == times[i + 1] // HOUR}
    return [
        hour
        for hour in sorted(doubled | rewound)
        if not doubled & {hour - HOUR, hour + HOUR} and _clocks_move(hour, -HOUR)
    ]


def _skipped_hours(times: IntArray, epoch_s: int) -> list[int]:
    """Gaps of exactly the clock hour that is left out when clocks go forward."""
    ordered = np.sort(times)
    gaps = np.flatnonzero(np.abs(np.diff(ordered) - HOUR - epoch_s) <= epoch_s // 2)
    whole = gaps[ordered[gaps + 1] // HOUR - ordered[gaps] // HOUR == 2]
    return [hour for hour in ((ordered[whole] // HOUR + 1) * HOUR).tolist() if _clocks_move(hour, HOUR)]


@cache
def _clocks_move(hour: int, shift_s: int) -> bool:
    """Whether some zone skips (shift +1 h) or repeats (shift -1 h) the clock hour that begins at `hour`.

    A jump that fits no zone is a real gap.
    """
    ends = to_datetime(hour), to_datetime(hour + HOUR - 1)
    return any(all(_shift(wall, zone) == timedelta(seconds=shift_s) for wall in ends) for zone in _zones())


def _shift(wall: datetime, zone: ZoneInfo) -> timedelta:
    old, new = (zone.utcoffset(wall.replace(fold=fold)) or timedelta() for fold in (0, 1))
    return new - old


@cache
def _zones() -> list[ZoneInfo]:
    # Research stations change their clocks on days of their own, which would only turn real gaps into clock changes.
    return [ZoneInfo(name) for name in available_timezones() if not name.startswith("Antarctica")]


def _notice(hour: int, verb: str) -> str:
    return (
        f"The hour from {clock_text(hour)} on {to_datetime(hour).date()} is {verb}, as at a clock change. "
        "Later times were put back on the clock of the first row."
    )
