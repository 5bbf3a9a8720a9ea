"""How still a stretch is beside the person's own sleep and waking, and which cut speaks against a night's edges."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from sleepqc.clock import EDGES, HOUR, MINUTE, Edge, Span
from sleepqc.detectors.interface import Flag
from sleepqc.detectors.wacsaw.steps import Segmentation
from sleepqc.recording import FloatArray

Appearance = Literal["sleep", "waking"]
NEAR_S = 30 * MINUTE  # a cut this near an edge agrees with it
REACH_S = 4 * HOUR  # how far from an edge its cut is looked for
RARE = 0.1  # a stretch is unlike a state if less than this share of that state goes as far towards the other


@dataclass(frozen=True)
class Likeness:
    """Where a stretch's median energy lies among those of sleep and of waking."""

    of_sleep: float  # the share of sleep that is no stiller
    of_waking: float  # the share of waking that is no more active

    @property
    def looks_like(self) -> Appearance | None:
        """The one state in which such a stretch is not rare."""
        if (self.of_sleep < RARE) == (self.of_waking < RARE):
            return None
        return "waking" if self.of_sleep < RARE else "sleep"


@dataclass(frozen=True, eq=False)
class Stillness:
    """The hours in each bin of transport energy, in the person's sleep and in their waking time."""

    steps: Segmentation
    sleep: FloatArray
    waking: FloatArray

    @classmethod
    def of(cls, steps: Segmentation, asleep: Iterable[Span], left_out: Iterable[Span] = ()) -> "Stillness":
        sleep = _seconds_in(steps, asleep)
        waking = np.maximum(steps.seconds - sleep - _seconds_in(steps, left_out), 0)
        return cls(steps, _hours(steps, sleep), _hours(steps, waking))

    def hours_in(self, stretch: Span) -> FloatArray:
        return _hours(self.steps, _seconds_in(self.steps, [stretch]))

    def likeness(self, stretch: Span) -> Likeness | None:
        """How the stretch compares. None if it, the sleep or the waking time holds no segment."""
        own = self.hours_in(stretch).cumsum()
        if not (own[-1] and self.sleep.any() and self.waking.any()):
            return None
        median = int(np.searchsorted(own, own[-1] / 2))
        shares = self.sleep[median:].sum() / self.sleep.sum(), self.waking[: median + 1].sum() / self.waking.sum()
        return Likeness(*map(float, shares))

    def looks_between(self, sleep: Span, edge: Edge, cut: int) -> Appearance | None:
        """What the time between an edge and a cut looks like."""
        likeness = self.likeness(Span(*sorted((cut, sleep.edge(edge)))))
        return likeness.looks_like if likeness else None

    def rival_cut(self, sleep: Span, flags: Iterable[Flag]) -> tuple[Edge, int] | None:
        """A cut that deserves a look as one of the edges.

        It is the cut at the time that a flag sets against an edge. Or else it is the clearest near an edge, if the time
        between them is scored as one state and looks like the other.
        """
        for flag, edge in product(flags, EDGES):
            own = sleep.edge(edge)
            cut = self.steps.cut_near(flag.times[0], NEAR_S) if flag.times[1:] == (own,) else None
            if cut and abs(cut - own) > NEAR_S:
                return edge, cut
        for edge in EDGES:
            cut = self._clearest_cut(sleep, edge)
            apart = cut and abs(cut - sleep.edge(edge)) > NEAR_S
            if cut and apart and self.looks_between(sleep, edge, cut) == ("waking" if sleep.holds(cut) else "sleep"):
                return edge, cut
        return None

    def _clearest_cut(self, sleep: Span, edge: Edge) -> int | None:
        """The time of the tallest cut near an edge at which movement falls, for an onset, or rises, for an offset."""
        steps, time = self.steps, sleep.edge(edge)
        room = Span(time - REACH_S, time + REACH_S)
        room = room.clipped(Span(room.start, sleep.midpoint) if edge == "onset" else Span(sleep.midpoint, room.end))
        cuts, rises = steps.segments[1:, 0], np.diff(steps.energy) > 0
        times = steps.start + cuts * steps.step_s
        fitting = cuts[(rises == (edge == "offset")) & (times > room.start) & (times < room.end)]
        fitting = fitting[~np.isnan(steps.distances[fitting])]  # a segment after a gap begins at no cut
        return steps.time(fitting[steps.distances[fitting].argmax()]) if len(fitting) else None


def _seconds_in(steps: Segmentation, spans: Iterable[Span]) -> FloatArray:
    """How much of each segment lies in the spans."""
    starts, ends = (steps.start + steps.segments * steps.step_s).T
    seconds = np.zeros(len(starts))
    for span in spans:
        near = slice(np.searchsorted(ends, span.start, "right"), np.searchsorted(starts, span.end))
        seconds[near] += np.minimum(ends[near], span.end) - np.maximum(starts[near], span.start)
    return seconds


def _hours(steps: Segmentation, seconds: FloatArray) -> FloatArray:
    """The segments' histograms pooled. Unlike the paper's, by length: a night is one segment, and a day is dozens."""
    return np.asarray((seconds / HOUR / steps.histograms.sum(axis=1)) @ steps.histograms)
