"""Timestamps that follow daylight saving, unfolded onto the even clock of the first row."""

from datetime import UTC
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from sleepqc.clock import HOUR, clock_text, from_datetime, to_datetime
from sleepqc.recording import IntArray

# One zone for each rule about the day and hour at which clocks change. A jump that fits none of them is a real gap.
_ZONES = (
    "Europe/London",
    "Europe/Berlin",
    "Europe/Helsinki",
    "America/New_York",
    "America/Mexico_City",
    "America/Santiago",
    "America/Sao_Paulo",
    "Asia/Jerusalem",
    "Africa/Cairo",
    "Australia/Sydney",
    "Pacific/Auckland",
)


def unfold_offsets(times: IntArray, utc_offsets: IntArray, notices: list[str]) -> IntArray:
    instants = times - utc_offsets
    if not utc_offsets.any():
        notices.append("Times are marked as UTC and are shown as written. Check that this was the wearer's local time.")
    elif np.ptp(utc_offsets):
        notices.append("The UTC offset changes within the file. Times follow the offset of the first row.")
    unfolded: IntArray = instants + utc_offsets[instants.argmin()]
    return unfolded


def unfold_jumps(times: IntArray, epoch_s: int, notices: list[str]) -> IntArray:
    unfolded = times.copy()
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


def _clocks_move(hour: int, shift_s: int) -> bool:
    """Whether some zone skips (shift +1 h) or repeats (shift -1 h) the clock hour that begins at `hour`."""
    wall = to_datetime(hour + HOUR // 2)
    for zone in map(ZoneInfo, _ZONES):
        old, new = (wall.replace(tzinfo=zone, fold=fold).astimezone(UTC).replace(tzinfo=None) for fold in (0, 1))
        if from_datetime(old) - from_datetime(new) == shift_s:
            return True
    return False


def _notice(hour: int, verb: str) -> str:
    return (
        f"The hour from {clock_text(hour)} on {to_datetime(hour).date()} is {verb}, as at a clock change. "
        "Later times were put back on the clock of the first row."
    )
