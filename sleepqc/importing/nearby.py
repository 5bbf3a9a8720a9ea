"""A review of a few nights. Deriving a whole year's again after each of its rows would take many seconds."""

from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property

from sleepqc.analysis.result import Analysis
from sleepqc.clock import DAY, Span
from sleepqc.review.decisions import Bed, Decision, Decisions, Episode, Naps, Note, Verdict
from sleepqc.review.history import History
from sleepqc.review.nights import Night, derive_nights
from sleepqc.review.review import Review
from sleepqc.zone import LocalClock

REACH_S = 3 * DAY  # an imported span lasts under a day, so no rule looks further from its night


@dataclass(frozen=True)
class Nearby(Review):
    """Has all the decisions, but only the nights in `window`."""

    window: Span = field(kw_only=True)
    whole_clock: LocalClock = field(kw_only=True)

    @classmethod
    def of(cls, review: Review, history: History, night: date) -> "Nearby":
        parts = {each.name: getattr(review, each.name) for each in fields(Review)}
        parts["history"] = history
        return cls(**parts, window=review.days.span(night).widened(REACH_S), whole_clock=review.clock)

    @cached_property
    def clock(self) -> LocalClock:
        return self.whole_clock

    @cached_property
    def nights(self) -> list[Night]:
        near = Decisions({place: each for place, each in self.decisions.standing.items() if self._counts(each)})
        return derive_nights(self.analysis and self._cut(self.analysis), near, self.clock)

    def _counts(self, decision: Decision) -> bool:
        if isinstance(decision, Verdict | Naps | Bed | Note):
            return self.window.holds(decision.day.start)
        return not isinstance(decision, Episode) or self.window.holds(decision.span.midpoint)

    def _cut(self, analysis: Analysis) -> Analysis:
        if not analysis.whole.overlap(self.window):
            return analysis
        sleep = tuple(each for each in analysis.sleep if self.window.holds(each.span.midpoint))
        naps = tuple(nap for nap in analysis.result.naps if self.window.holds(nap.midpoint))
        results = {analysis.detector: replace(analysis.result, sleep=sleep, naps=naps)}
        return replace(analysis, whole=analysis.whole.clipped(self.window), results=results)
