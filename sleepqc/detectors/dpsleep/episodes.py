"""The minutes that may be sleep or a nap, and the edges of sleep and bedrest. All times are indices of minutes."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from sleepqc.detectors.dpsleep.activity import window_means, window_sums
from sleepqc.detectors.dpsleep.settings import DPSleepSettings
from sleepqc.minutes import runs
from sleepqc.recording import BoolArray, FloatArray

Run = tuple[int, int]


def sleep_candidates(score: FloatArray, off: BoolArray, settings: DPSleepSettings) -> BoolArray:
    """The minutes whose score is not negative over a long window on one side and a short one on the other."""
    long_after, long_before = window_sums(score, settings.long_window_min)
    short_after, short_before = window_sums(score, settings.short_window_min)
    return ~off & (((long_after >= 0) & (short_before >= 0)) | ((long_before >= 0) & (short_after >= 0)))


def provisional_sleep(candidates: BoolArray, off: BoolArray, settings: DPSleepSettings) -> BoolArray:
    """Drops short runs of candidates, widens long ones by 22 minutes, and so closes gaps of up to 44."""
    after, before = window_means(candidates, settings.smoothing_window_min)
    return ~off & ((after > settings.smoothing_share) | (before > settings.smoothing_share))


def still_gaps(off: BoolArray, low: BoolArray, settings: DPSleepSettings) -> BoolArray:
    """The off-wrist gaps with low activity on both sides, which must not split a night.

    The paper asks its raters to read such gaps of up to 150 minutes as sleep; the authors' code has no such step.
    """
    after, before = window_sums(low, settings.class_window_min)
    gaps = off.copy()
    for first, end in runs(off):
        gaps[first:end] = end - first <= settings.still_gap_min and before[first] > 0 and after[end - 1] > 0
    return gaps


def nap_minutes(low: BoolArray, settings: DPSleepSettings) -> BoolArray:
    """The minutes in a quarter of an hour or more of nearly unbroken low activity."""
    after, before = window_means(low, settings.nap_window_min)
    quiet = (after > settings.nap_share) | (before > settings.nap_share)
    after, before = window_means(quiet, settings.nap_smoothing_min)
    share = settings.nap_smoothing_share
    return ((after > share) & (before > 0)) | ((after > 0) & (before > share))


class BedrestEdges(NamedTuple):
    """The four edges of a night, in order, with the onset strictly before the offset."""

    bed: int
    onset: int
    offset: int
    up: int


def place_edges(
    provisional: Run, low: Sequence[Run], rests: Sequence[Run], presses: Sequence[int], reach_min: int
) -> BedrestEdges | None:
    """A night's edges. Sleep spans the runs of `low` activity that the episode touches; None if there are none.

    Bedrest goes on to the ends of the `rests`, the runs without high activity, as in the paper. In the authors' code
    it stops at medium activity, and so hardly differs from sleep. Presses near the provisional edges overrule both.
    """
    start, end = provisional
    touched = low[bisect_right(low, start, key=lambda run: run[1]) : bisect_right(low, end, key=lambda run: run[0])]
    if not touched:
        return None
    onset, offset = touched[0][0], touched[-1][1]
    bed, up = _run_around(rests, onset)[0], _run_around(rests, offset)[1]

    # In a short episode one press could be near both edges, and turn them round.
    middle = (onset + offset) // 2
    evening = [press for press in presses if abs(press - start) < reach_min and press <= middle]
    morning = [press for press in presses if abs(press - end) < reach_min and press > middle]
    if evening:
        bed = max((press for press in evening if press <= onset), default=onset)
        onset = min((press for press in evening if press > onset), default=onset)
    up = min((press for press in morning if press >= offset), default=up)
    offset = max((press for press in morning if press < offset), default=offset)
    return BedrestEdges(bed, onset, offset, up)


def _run_around(runs: Sequence[Run], edge: int) -> Run:
    """The run that holds or touches the edge, or else an empty one there."""
    i = bisect_left(runs, edge, key=lambda run: run[1])
    return runs[i] if i < len(runs) and runs[i][0] <= edge else (edge, edge)
