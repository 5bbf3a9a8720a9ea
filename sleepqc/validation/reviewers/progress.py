"""How far the two reviews of a recording have come, as far as its viewer may know."""

from collections.abc import Sequence
from dataclasses import dataclass

from sleepqc.clock import MINUTE
from sleepqc.review.blinding import is_blind
from sleepqc.review.history import ASSIGN
from sleepqc.review.pairs import disputes, night_pairs, open_pairs
from sleepqc.review.review import Review
from sleepqc.text import counted

HIDDEN = "Hidden from you"


@dataclass(frozen=True)
class Progress:
    first: str
    second: str
    sent: str  # by whom, and how it was chosen
    adjudicated: int = 0
    open: int = 0  # nights that differ, and that the viewer may adjudicate
    barred: int = 0  # those that the viewer may not, until the first review is signed off
    blind: bool = False

    @classmethod
    def of(cls, review: Review) -> "Progress":
        """The progress of a recording that has a second reviewer."""
        sending = next(action for action in reversed(review.history.actions) if action.command == ASSIGN)
        sent = f"{sending.reviewer}: {sending.reason}"
        first, second = _state(review.in_view("primary"), is_blind(review)), _state(review.in_view("second"))
        if is_blind(review):
            return cls(first, second, sent, blind=True)
        tolerance_s, settled = review.metadata.settings.tolerance_min * MINUTE, review.history.adjudicated
        pairs = {} if review.mark("excluded") else night_pairs(review)  # it has no nights left to settle
        barred = [name for name, pair in pairs.items() if pair.differs(tolerance_s) and name not in open_pairs(review)]
        return cls(first, second, sent, len(settled), len(disputes(review)), len(barred))

    @property
    def differences(self) -> str:
        if self.blind:
            return HIDDEN
        counts = {"to adjudicate": self.open + self.barred, "adjudicated": self.adjudicated}
        return ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)


def who_adjudicates(progress: Sequence[Progress]) -> list[str]:
    """Why the viewer may not adjudicate all that differs."""
    lines = []
    if barred := [each.barred for each in progress if each.barred]:
        lines.append(
            f"The reviewers differ on {counted(sum(barred), 'night')} that you reviewed first. To adjudicate there, "
            f"sign off your review of {counted(len(barred), 'recording')}. A third person can do it now."
        )
    if blind := sum(each.blind for each in progress):
        lines.append(
            f"You are the second reviewer of {counted(blind, 'recording')}. You can see and adjudicate any differences "
            "once you and the first reviewer have both signed off. A third person can do it now."
        )
    return lines


def _state(review: Review, hidden: bool = False) -> str:
    if signed := review.signed_off:
        return f"Signed off by {signed.reviewer}"
    if hidden:
        return "Not signed off"
    if review.mark("excluded"):
        return "Excluded"
    if not review.analysis:
        return "Cannot be read" if review.problem else "Not analysed yet"
    return f"{review.nights_decided} of {counted(len(review.nights), 'night')}"
