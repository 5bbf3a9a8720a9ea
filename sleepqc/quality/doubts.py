"""Flags that come from comparing a sleep with other opinions: detectors, presses, the diary, and the model's own."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import HOUR, Span, duration_text
from sleepqc.detectors import DETECTORS
from sleepqc.detectors.interface import DetectorInput, Flag, NightConfidence
from sleepqc.detectors.nights import best_overlaps
from sleepqc.recording import IntArray
from sleepqc.text import listed


@dataclass(frozen=True)
class DoubtSettings:
    differ_s: int = HOUR
    press_reach_s: int = 4 * HOUR  # a press further from an edge says nothing about it
    diary_reach_s: int = 8 * HOUR
    confident: float = 0.85


DOUBTS = DoubtSettings()


def flag_doubts(sleeps: Sequence[Span], detector: str, inputs: DetectorInput) -> Iterator[list[Flag]]:
    """The flags on each of a detector's sleeps that come from other detectors, presses and the diary."""
    others = {name: best_overlaps(sleeps, spans) for name, spans in inputs.proposed.items() if name != detector}
    presses = inputs.recording.presses
    for i, sleep in enumerate(sleeps):
        middle = presses.searchsorted(sleep.midpoint)
        before, after = presses[:middle], presses[middle:]
        yield [
            *_disagreement(sleep, {name: own for name, spans in others.items() if (own := spans[i])}),
            *_far_from("press", "the button press at", sleep, before, after, DOUBTS.press_reach_s),
            *_far_from("diary", "the diary's", sleep, inputs.diary_onsets, inputs.diary_offsets, DOUBTS.diary_reach_s),
        ]


def flag_confidence(estimate: NightConfidence) -> Iterator[Flag]:
    if estimate.confidence >= DOUBTS.confident:
        return
    edges = {"onset": estimate.other_onset, "offset": estimate.other_offset}
    others = {edge: time for edge, time in edges.items() if time is not None}
    text = (
        "The times are uncertain."
        if not others
        else f"The {' and the '.join(f'{edge} may be {{}}' for edge in others)}."
    )
    yield Flag("low_confidence", text, tuple(others.values()))


def _disagreement(sleep: Span, others: Mapping[str, Span]) -> Iterator[Flag]:
    """A flag on an edge that most other detectors put far off on the same side. One dissenter is common."""
    for edge, gaps in (
        ("onset", {name: span.start - sleep.start for name, span in others.items()}),
        ("offset", {name: span.end - sleep.end for name, span in others.items()}),
    ):
        for word, sign in (("earlier", -1), ("later", 1)):
            far = {name: sign * gap for name, gap in gaps.items() if sign * gap > DOUBTS.differ_s}
            if len(far) >= 2 and 2 * len(far) > len(gaps):
                labels = listed(DETECTORS[name].label for name in far)
                by = f"{duration_text(min(far.values()))} or more {word}"
                yield Flag("detectors_disagree", f"{labels} put the {edge} {by}.")


def _far_from(code: str, what: str, sleep: Span, onsets: IntArray, offsets: IntArray, reach_s: int) -> Iterator[Flag]:
    for name, edge, reports in (("Onset", sleep.start, onsets), ("Offset", sleep.end, offsets)):
        nearest = int(reports[np.abs(reports - edge).argmin()]) if len(reports) else edge
        if DOUBTS.differ_s < abs(edge - nearest) <= reach_s:
            distance = f"{duration_text(abs(edge - nearest))} {'before' if edge < nearest else 'after'}"
            yield Flag(f"far_from_{code}", f"{name} is {distance} {what} {{}}.", (nearest,))
