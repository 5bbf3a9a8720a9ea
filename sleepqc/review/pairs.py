"""Nights as the first and the second reviewer each decided them, and which of those are to be adjudicated."""

from dataclasses import dataclass
from datetime import date

from sleepqc.clock import MINUTE
from sleepqc.review.nights import Night
from sleepqc.review.review import Review, per_review
from sleepqc.review.reviewers import same_person


@dataclass(frozen=True)
class NightPair:
    first: Night
    second: Night

    @property
    def apart_s(self) -> int | None:
        """The seconds between the two at the edge where they differ more. None unless both have a sleep."""
        one, other = self.first.sleep, self.second.sleep
        return max(abs(one.start - other.start), abs(one.end - other.end)) if one and other else None

    def differs(self, tolerance_s: int) -> bool:
        """Whether they differ in their verdict, at an edge of the main sleep, or in the length of the day's naps."""
        if abs(self.first.nap_s - self.second.nap_s) > tolerance_s:
            return True
        if self.apart_s is None:
            return self.first.status != self.second.status
        return self.apart_s > tolerance_s


@per_review
def night_pairs(review: Review) -> dict[date, NightPair]:
    """The nights that both reviewers have decided. The second reviewer's blind view has none."""
    if not review.history.second_reviewer or review.history.view != "final":
        return {}
    first, second = (
        {night.date: night for night in each.final_nights if night.decided}
        for each in (review.in_view("primary"), review.in_view("second"))
    )
    return {name: NightPair(night, second[name]) for name, night in first.items() if name in second}


@per_review
def open_pairs(review: Review) -> dict[date, NightPair]:
    """The pairs that are adjudicated, or that the viewer may adjudicate: not of a review still theirs to change."""
    if review.mark("excluded"):
        return {}
    tolerance_s, history = review.metadata.settings.tolerance_min * MINUTE, review.history

    def may_adjudicate(pair: NightPair) -> bool:
        return history.first_review_was_closed or not same_person(pair.first.reviewer, review.viewer)

    return {
        name: pair
        for name, pair in night_pairs(review).items()
        if name in history.adjudicated or (pair.differs(tolerance_s) and may_adjudicate(pair))
    }


def disputes(review: Review) -> list[date]:
    """The nights that wait for the viewer's adjudication."""
    return [name for name in open_pairs(review) if name not in review.history.adjudicated]
