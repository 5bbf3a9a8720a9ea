"""The edges of sleep and bedrest, from a provisional episode. All times are indices of minutes."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

Run = tuple[int, int]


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
