"""Matching button presses with detected edges, by the rule of Chen & Sun (2024)."""

from sleepqc.clock import MINUTE, Span
from sleepqc.recording import IntArray
from sleepqc.validation.reference_data import ReferenceEdges

REACH_S = 180 * MINUTE
HANDLING_S = 90 * MINUTE  # at either end of a recording; in the authors' code, but not in their paper


def usable(presses: IntArray, data: Span) -> IntArray:
    return presses[(presses >= data.start + HANDLING_S) & (presses < data.end - HANDLING_S)]


def matching(sleep: Span, presses: IntArray) -> ReferenceEdges:
    """The presses for a sleep: of those within reach, the latest for the onset and the earliest for the offset."""
    onsets, offsets = (presses[abs(presses - edge) <= REACH_S].tolist() for edge in (sleep.start, sleep.end))
    return ReferenceEdges(max(onsets, default=None), min(offsets, default=None))
