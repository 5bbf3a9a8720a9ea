"""The edit rules. Each takes a review and a reviewer's request, and gives the changes to log or refuses."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sleepqc.clock import Span, day_text
from sleepqc.review.decisions import Change, NightScoring, Verdict
from sleepqc.review.edits import episodes, recording, restore, sleep, wear
from sleepqc.review.edits.effects import with_effects
from sleepqc.review.edits.recording import OFF_WRIST
from sleepqc.review.edits.request import Edit, EditError
from sleepqc.review.history import REOPEN, SIGN_OFF, TAKE_BACK, Action, Layer, repeatable
from sleepqc.review.nights import Night
from sleepqc.review.pairs import open_pairs
from sleepqc.review.review import Review

__all__ = ["NIGHT_RULES", "OFF_WRIST", "RECORDING_RULES", "WEAR_RULES", "Edit", "EditError", "plan"]

NightRule = Callable[[Review, Night, Edit], list[Change]]

CONFIRMING = ("accept", "no_sleep", "use_first", "use_second")  # these adjudicate even if they change nothing
WEAR_RULES: dict[str, NightRule] = {
    "off_wrist": lambda review, _, edit: wear.mark(review, edit, worn=False),
    "worn": lambda review, _, edit: wear.mark(review, edit, worn=True),
    "trim_start": lambda review, _, edit: wear.trim(review, edit, "start"),
    "trim_end": lambda review, _, edit: wear.trim(review, edit, "end"),
}

NIGHT_RULES: dict[str, NightRule] = {
    "accept": sleep.accept,
    "move": sleep.move,
    "type": sleep.type_time,
    "add": sleep.add,
    "adopt": sleep.adopt,
    "no_sleep": sleep.no_sleep,
    "exclude": sleep.exclude,
    "include": sleep.include,
    "reset": sleep.reset,
    "explain": sleep.explain,
    "note": sleep.note,
    "nap": episodes.nap,
    "make_main": episodes.make_main,
    "split": episodes.split,
    "merge": episodes.merge,
    "bed": episodes.bed,
    "restore": restore.restore,
    "use_first": partial(restore.side_with, second=False),
    "use_second": partial(restore.side_with, second=True),
    **WEAR_RULES,
}

RECORDING_RULES: dict[str, Callable[[Review, Edit], list[Change]]] = {
    "exclude_unworn": recording.exclude_unworn,
    "accept_confident": recording.accept_confident,
    "accept_scanned": recording.accept_scanned,
    TAKE_BACK: recording.take_back,
    "confirm_ch": lambda review, edit: recording.judge_ch_flag(review, "confirmed", edit),
    "dismiss_ch": lambda review, edit: recording.judge_ch_flag(review, "dismissed", edit),
    "flag_recording": lambda review, edit: recording.mark(review, "flagged", edit.reason, edit),
    "unflag_recording": lambda review, edit: recording.mark(review, "flagged", None, edit),
    "exclude_recording": lambda review, edit: recording.mark(review, "excluded", edit.reason, edit),
    "include_recording": lambda review, edit: recording.mark(review, "excluded", None, edit),
    SIGN_OFF: recording.sign_off,
    REOPEN: recording.reopen,
}


def plan(review: Review, edit: Edit) -> Action | None:
    """The action to log for an edit; None if it changes nothing or is already in the log."""
    if any(action.token == edit.token for action in review.history.actions):
        return None
    edit = replace(edit, reviewer=edit.reviewer.strip(), text=edit.text.strip())
    if not edit.reviewer:
        raise EditError("Enter your name first: every decision is logged with it.")
    if edit.view not in (None, review.history.view):
        raise EditError(f"The second review of {review.name} was assigned, withdrawn or closed before this was saved.")
    if review.history.is_second_reviewer(edit.reviewer):
        edit = replace(edit, reviewer=review.history.second_reviewer)  # however it was typed
    day, layer, changes = _changes(review, edit)
    # A take-back is logged even where nothing is left of its batch, since undo or redo could bring that back.
    context = {"batch": edit.batch} if edit.command == TAKE_BACK and edit.batch in review.history.batches else {}
    if not (changes := recording.without_taken_back(review, changes)) and not context:
        return None
    if layer == "second" and review.history.unblinded:
        raise EditError("Your second review is closed, since you can now see the first. You can still adjudicate.")
    if edit.command != REOPEN and (signed := review.history.signed_off(layer)):
        raise EditError(f"This recording was signed off by {signed.reviewer}. Reopen it to change it.")
    changes += review.decisions.change("days", "boundary", review.days)
    if review.analysis:
        changes += review.decisions.change("origin", "files", review.origin)
    reason = "" if edit.command in ("note", "type") else edit.text
    action = Action(edit.token, edit.reviewer, edit.command, day, review.sha256, tuple(changes), layer, reason)
    return with_effects(replace(action, context=context), review)


def _changes(review: Review, edit: Edit) -> tuple[Span | None, Layer, list[Change]]:
    if edit.command in ("undo", "redo"):
        undo = edit.command == "undo"
        if not (step := review.history.to_undo if undo else review.history.to_redo):
            return None, "primary", []
        return step.day, step.layer, [change.reversed() if undo else change for change in repeatable(step)]
    if edit.command in RECORDING_RULES:
        return None, _own_layer(review, edit), RECORDING_RULES[edit.command](review, edit)
    if edit.command not in NIGHT_RULES:
        raise EditError(f"There is no command {edit.command}.")
    night = next((night for night in review.nights if night.date == edit.night), None)
    if not night:
        raise EditError(f"{review.name} has no night {edit.night}.")
    if review.mark("excluded") and edit.command != "note":
        raise EditError("This recording is excluded. Include it again to review its nights.")
    if night.trimmed and edit.command not in (*WEAR_RULES, "note", "accept", "use_first"):
        raise EditError("This night is trimmed from the recording. Move or delete the trim to review it.")
    return night.day, *_layered(review, night, edit, NIGHT_RULES[edit.command](review, night, edit))


def _own_layer(review: Review, edit: Edit) -> Layer:
    return "second" if review.history.is_second_reviewer(edit.reviewer) else "primary"


def _layered(review: Review, night: Night, edit: Edit, changes: list[Change]) -> tuple[Layer, list[Change]]:
    """An edit's layer and its changes there. Scoring a disputed night adjudicates it, and keeps both reviews."""
    scored = [change for change in changes if isinstance(change.old or change.new, NightScoring)]
    touched = {name for change in scored for name in change.nights(review.days)}
    contested = {*review.history.adjudicated, *open_pairs(review)}
    if edit.command in CONFIRMING:
        touched.add(night.date)
    if not touched & contested:
        return _own_layer(review, edit), changes
    if touched - {night.date}:
        other = day_text(min(touched - {night.date}))
        raise EditError(f"Nights are adjudicated one at a time, and this would change the night of {other} too.")
    if not scored and night.date in review.history.adjudicated:
        return "adjudicated", []
    wanted = review.decisions.after(scored).scored(night.date, review.days)
    verdict = wanted.get(place := ("verdict", str(night.day.start)))
    if isinstance(verdict, Verdict):
        wanted[place] = verdict.taken_over_by(edit.reviewer)
    else:
        wanted = {}  # the first reviewer's decision stands again
    rulings = review.history.layer("adjudicated")
    return "adjudicated", rulings.replacing(rulings.scored(night.date, review.days), wanted)
