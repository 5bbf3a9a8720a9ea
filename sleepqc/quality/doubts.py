"""Flags that come from comparing a sleep with other opinions: detectors, presses, the diary, and the model's own.

Each names the other time, and says what the recording shows between that and the edge.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import EDGES, HOUR, Edge, Span
from sleepqc.detectors.interface import DetectorInput, Flag, NightConfidence
from sleepqc.detectors.nights import best_overlaps
from sleepqc.minutes import Minutes
from sleepqc.recording import IntArray


@dataclass(frozen=True)
class DoubtSettings:
    differ_s: int = HOUR
    press_reach_s: int = 4 * HOUR  # a press further from an edge says nothing about it
    diary_reach_s: int = 8 * HOUR
    confident: float = 0.85
    still_share: float = 0.1  # of the mean count while awake: under this a stretch is called still
    quiet_share: float = 0.35  # and under this, it has little movement
    lit_lux: float = 1.0  # above the sensor's floor
    mostly: float = 0.8  # of a stretch's minutes, for it to be called dark or light


DOUBTS = DoubtSettings()


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a recording shows in any stretch, in a reviewer's words."""

    counts: Minutes
    waking_mean: float
    light: Minutes | None

    def share(self, span: Span) -> float | None:
        """The stretch's movement as a share of the waking level; None if the watch was mostly off."""
        part = self.counts.within(span)
        if 2 * np.isnan(part.values).sum() >= len(part.values) or not self.waking_mean:
            return None
        return part.mean() / self.waking_mean

    def words(self, span: Span) -> str:
        """A clause such as `it was dark and still`."""
        if (share := self.share(span)) is None:
            return "the watch was mostly off"
        lux = self.light.within(span).values if self.light else np.empty(0)
        lit = (lux[~np.isnan(lux)] > DOUBTS.lit_lux).tolist()
        dark, light = (bool(lit) and lit.count(state) >= DOUBTS.mostly * len(lit) for state in (False, True))
        if share < DOUBTS.still_share:
            return "it was dark and still" if dark else "the wrist was still" + ", with light on," * light
        movement = "there was a little movement" if share < DOUBTS.quiet_share else "there was much movement"
        return movement + " in the dark" * dark + ", with light on," * light


def flag_doubts(
    sleeps: Sequence[Span],
    estimates: Sequence[NightConfidence | None],
    detector: str,
    inputs: DetectorInput,
    evidence: Evidence,
) -> Iterator[list[Flag]]:
    """The flags on each of a detector's sleeps that come from presses, the diary, other detectors and confidence."""
    others = [best_overlaps(sleeps, spans) for name, spans in inputs.proposed.items() if name != detector]
    presses = inputs.recording.presses
    for i, (sleep, estimate) in enumerate(zip(sleeps, estimates, strict=True)):
        middle = presses.searchsorted(sleep.midpoint)
        pressed, diary = (presses[:middle], presses[middle:]), (inputs.diary_onsets, inputs.diary_offsets)
        doubtful = estimate if estimate and estimate.confidence < DOUBTS.confident else None
        likely = (doubtful.other_onset, doubtful.other_offset) if doubtful else (None, None)
        yield [
            *_disagreement(sleep, [own for spans in others if (own := spans[i])], likely, evidence),
            *_far_from("press", ("The button was pressed at",) * 2, sleep, pressed, DOUBTS.press_reach_s, evidence),
            *_far_from(
                "diary",
                ("The diary has sleep from", "The diary has waking at"),
                sleep,
                diary,
                DOUBTS.diary_reach_s,
                evidence,
            ),
            *(_low_confidence(sleep, likely, evidence) if doubtful else ()),
        ]


def _low_confidence(sleep: Span, likely: tuple[int | None, int | None], evidence: Evidence) -> list[Flag]:
    known = [(edge, time) for edge, time in zip(EDGES, likely, strict=True) if time is not None]
    flags = [_could_be("low_confidence", sleep, edge, time, evidence) for edge, time in known]
    return flags or [Flag("low_confidence", "The movement does not show clearly when this night began or ended.")]


def _disagreement(
    sleep: Span, others: Sequence[Span], likely: tuple[int | None, int | None], evidence: Evidence
) -> Iterator[Flag]:
    """A flag on an edge that most other detectors put far off on the same side. One dissenter is common."""
    for edge, own, other in zip(EDGES, (sleep.start, sleep.end), likely, strict=True):
        gaps = [span.edge(edge) - own for span in others]
        for sign in (-1, 1):
            far = [sign * gap for gap in gaps if sign * gap > DOUBTS.differ_s]
            if len(far) >= 2 and 2 * len(far) > len(gaps):
                # If the edge's other likely time is on that side, the two flags say the same, and it is shown once.
                time = other if other is not None and sign * (other - own) > 0 else own + sign * min(far)
                yield _could_be("detectors_disagree", sleep, edge, time, evidence)


def _could_be(code: str, sleep: Span, edge: Edge, time: int, evidence: Evidence) -> Flag:
    own = sleep.edge(edge)
    between = "From then until {}" if time < own else "From {} until then"
    seen = evidence.words(Span(*sorted((time, own)))).removesuffix(",")
    return Flag(code, f"The {edge} may be {{}}. {between} {seen}.", (time, own))


def _far_from(
    code: str, leads: tuple[str, str], sleep: Span, reports: tuple[IntArray, IntArray], reach_s: int, evidence: Evidence
) -> Iterator[Flag]:
    for lead, edge, times in zip(leads, (sleep.start, sleep.end), reports, strict=True):
        nearest = int(times[np.abs(times - edge).argmin()]) if len(times) else edge
        if DOUBTS.differ_s < abs(edge - nearest) <= reach_s:
            between = Span(*sorted((edge, nearest)))
            share = evidence.share(between)
            against = share is not None and (share < DOUBTS.still_share) == sleep.holds(between.midpoint)
            seen = f"{'but' if against else 'and'} {evidence.words(between)} {'from' if edge < nearest else 'until'}"
            yield Flag(f"far_from_{code}", f"{lead} {{}}, {seen} {{}}.", (nearest, edge))
