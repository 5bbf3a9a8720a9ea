"""The order in which nights and recordings deserve a reviewer's time."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from enum import IntEnum

from sleepqc.clock import Span
from sleepqc.quality.doubts import DOUBTS
from sleepqc.review.blinding import is_blind
from sleepqc.review.nights import Night
from sleepqc.review.review import Review, per_review
from sleepqc.tables.ids import name_key

UNJUDGED = 0.5  # stands in for a confidence that is not known


class Tier(IntEnum):
    SECOND_REVIEW = 0  # nobody else can do these
    DOUBTFUL = 1
    UNSCORABLE = 2  # needs a decision, but no thought
    CONFIDENT = 3


@dataclass(frozen=True)
class WaitingNight:
    """An undecided night. Small, so that those of a whole study can be kept."""

    recording: str
    participant: str
    night: date
    tier: Tier
    confidence: float | None
    clear_sleep: Span | None  # its sleep, if that may be accepted in bulk at a high enough confidence

    @property
    def needs_look(self) -> bool:
        return self.tier != Tier.CONFIDENT

    @property
    def rank(self) -> tuple[Tier, float]:
        return self.tier, UNJUDGED if self.confidence is None else self.confidence


@per_review
def waiting_nights(review: Review) -> list[WaitingNight]:
    return [
        WaitingNight(
            review.name,
            name_key(review.participant),
            night.date,
            Tier.SECOND_REVIEW if is_blind(review) else _tier(night, review.ch_in_doubt),
            night.confidence,
            night.sleep if is_clear(review, night) else None,
        )
        for night in review.final_nights
        if review.analysis and not night.decided
    ]


def is_clear(review: Review, night: Night) -> bool:
    """Whether nothing but its confidence can speak against accepting one of the final nights in bulk."""
    barred = review.ch_in_doubt or is_blind(review) or review.mark("signed_off")
    return bool(night.sleep) and not (night.decided or night.flags or barred)


def nights_left(review: Review) -> list[Night]:
    """The nights that someone who has scanned the whole recording may accept at once, even if they are flagged."""
    if is_blind(review) or review.mark("signed_off"):
        return []
    return [
        night
        for night in review.final_nights
        if night.sleep and not night.decided and all(flag.code != "overlap" for flag in night.flags)
    ]


def first_night(review: Review) -> date:
    """The night on which a review starts: the first flagged one that is undecided, or else the first undecided."""
    return min(review.nights, key=lambda night: (night.decided, not night.needs_look)).date


def in_order(nights: Iterable[WaitingNight]) -> list[WaitingNight]:
    """The nights with the most doubtful first: by tier, and within a tier by rising confidence."""
    return sorted(nights, key=lambda night: (night.rank, night.recording, night.night))


def person_by_person(nights: Iterable[WaitingNight], current: str = "") -> list[WaitingNight]:
    """Each person's nights by date, beginning with the `current` person, and then by each one's most doubtful night."""
    ordered = in_order(nights)
    people = dict.fromkeys([name_key(current), *(night.participant for night in ordered)])
    turn = {person: i for i, person in enumerate(people)}
    return sorted(ordered, key=lambda night: (turn[night.participant], night.night, night.recording))


def nights_to_look_at(review: Review) -> int:
    """How many of its nights the queue stops at: those that are flagged or doubtful, or in a second review."""
    return sum(night.needs_look for night in waiting_nights(review))


def urgency(review: Review) -> tuple[object, ...]:
    """A sort key: CH flags to decide come first, then the queue's order, then files that cannot be read."""
    worst = min((night.rank for night in waiting_nights(review)), default=(len(Tier), 0.0))
    return not review.to_review, not review.ch_to_decide, worst, review.status != "unreadable"


def _tier(night: Night, ch_in_doubt: bool) -> Tier:
    if night.unscorable:
        return Tier.UNSCORABLE
    doubtful = night.flags or ch_in_doubt or (night.confidence or 0) < DOUBTS.confident
    return Tier.DOUBTFUL if doubtful else Tier.CONFIDENT
