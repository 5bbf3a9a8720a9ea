"""The edits that wait for their reviewer's answer: one over an unseen change, and one that reaches other nights."""

from dataclasses import replace

from sleepqc.errors import SleepQCError
from sleepqc.review.blinding import may_see
from sleepqc.review.decisions import Mark, WearMark
from sleepqc.review.edits import Edit, plan
from sleepqc.review.edits.effects import rescored_nights
from sleepqc.review.history import NOT_UNDONE, Action
from sleepqc.review.review import Review
from sleepqc.review.reviewers import same_person

ASKED_OR_REPLAYED = ("accept_confident", "accept_scanned", "undo", "redo")


class ConflictError(SleepQCError):
    """The refusal of an edit that clashes with another's.

    Sent again with `insist`, and with their tokens as `known`, it is applied.
    """

    def __init__(self, review: Review, theirs: list[Action], mine: Action) -> None:
        super().__init__(f"{theirs[-1].reviewer} has changed {review.name} meanwhile.")
        self.review, self.theirs, self.mine = review, theirs, mine


class UnconfirmedError(SleepQCError):
    """The refusal of an edit that reaches beyond its night. Sent again without `ask_first`, it is applied."""

    def __init__(self, review: Review, mine: Action) -> None:
        super().__init__("This would change other nights too.")
        self.review, self.mine = review, mine


def unseen(review: Review, edit: Edit) -> list[Action]:
    """What was done since the edit's page was drawn, as far as its reviewer may know of it."""
    if edit.revision is None:
        return []
    later = review.history.actions[edit.revision :]
    return [action for action in later if action.token not in (edit.token, *edit.known) and may_see(review, action)]


def plan_unless_stale(review: Review, edit: Edit) -> Action | None:
    others = unseen(review, edit)
    step = {"undo": review.history.to_undo, "redo": review.history.to_redo}.get(edit.command)
    if step and edit.revision is not None:
        # Whatever was done meanwhile changes what undo means. Nor does anyone undo another's work unawares.
        foreign = not same_person(step.reviewer, edit.reviewer) and step.token not in edit.known
        theirs = others or ([step] if foreign else [])
    else:
        theirs = [action for action in others if _clashes(review, action, edit)]
    action = plan(review, replace(edit, insist=True) if theirs else edit)
    if action and theirs:
        raise ConflictError(review, theirs, action)
    if action and edit.ask_first and _reaches_other_nights(review, action, edit):
        raise UnconfirmedError(review, action)
    return action


def _reaches_other_nights(review: Review, action: Action, edit: Edit) -> bool:
    others = {*rescored_nights(action, review.days)} - {edit.night}
    return edit.command == "include_recording" or (bool(others) and edit.command not in ASKED_OR_REPLAYED)


def _clashes(review: Review, action: Action, edit: Edit) -> bool:
    if action.command in NOT_UNDONE:
        return False
    if edit.night is None:
        # A sign-off vouches for every night. Other decisions on the recording meet only their like.
        return edit.command == "sign_off" or any(isinstance(each.old or each.new, Mark) for each in action.changes)
    day = review.days.span(edit.night)
    reach = day.hull(edit.span or day)
    return any(
        edit.night in change.nights(review.days)
        or (change.subject == "trim" and edit.command.startswith("trim"))
        or any(isinstance(each, WearMark) and each.span.overlap(reach) for each in (change.old, change.new))
        for change in action.changes
    )
