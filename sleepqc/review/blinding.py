"""What is hidden from whom while a recording is reviewed twice.

`History.seen_by` hides the first review from the second reviewer. Whatever cannot be shown in part, such as an export,
asks for `Study.unblinded`, which refuses that reviewer.
"""

from sleepqc.errors import SleepQCError
from sleepqc.review.decisions import SHARED
from sleepqc.review.history import LAYERS, Action
from sleepqc.review.pairs import open_pairs
from sleepqc.review.review import Review
from sleepqc.text import counted

BLINDED = (
    "Exports, reports and imports show the first reviewers' decisions. You can make them once your second reviews "
    "and the first ones are signed off. Anyone else can make them now."
)


class BlindedError(SleepQCError):
    """The refusal of something that would show a second reviewer a first review too early."""


def is_blind(review: Review) -> bool:
    """Whether its viewer is the second reviewer, and may not see the first review yet."""
    return review.history.view == "second"


def may_see(review: Review, action: Action) -> bool:
    """Whether the viewer may see an action: the second reviewer's only after the first's sign-off, or in a dispute."""
    if action.layer in LAYERS[review.history.view] or all(change.subject in SHARED for change in action.changes):
        return True
    if review.history.view != "final":
        return False
    contested = action.day and review.days.name(action.day.start) in open_pairs(review)
    return bool(review.history.first_review_was_closed or contested)


def blind_notice(recordings: int) -> str:
    return (
        f"Left out: {counted(recordings, 'recording')} for which you are the second reviewer. "
        "The first review is hidden from you until both are signed off."
    )
