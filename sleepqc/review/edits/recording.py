"""The rules for decisions on a whole recording."""

from sleepqc.review.decisions import Change, Episode, Mark, MarkKey, Verdict
from sleepqc.review.edits.day import drop_sleep, judge
from sleepqc.review.edits.request import Edit, EditError
from sleepqc.review.nights import Night, core_of
from sleepqc.review.queue import is_clear, nights_left
from sleepqc.review.review import CONFIRMED_ANYWAY, Review, per_review

OFF_WRIST = "Off wrist"


@per_review
def unworn_nights(review: Review) -> list[Night]:
    """The undecided nights without sleep in which the watch was off for most of the core hours."""
    if not review.analysis:
        return []
    empty = [(night, core_of(night.day)) for night in review.final_nights if not (night.decided or night.sleep)]
    return [night for night, core in empty if 2 * review.analysis.wear.not_worn_s(core) > core.seconds]


def exclude_unworn(review: Review, edit: Edit) -> list[Change]:
    return [change for night in unworn_nights(review) for change in judge(review, night, "excluded", edit, OFF_WRIST)]


def accept_confident(review: Review, edit: Edit) -> list[Change]:
    return _accept_in_bulk(review, edit, [night for night in review.final_nights if is_clear(review, night)])


def accept_scanned(review: Review, edit: Edit) -> list[Change]:
    return _accept_in_bulk(review, edit, nights_left(review))


def _accept_in_bulk(review: Review, edit: Edit, allowed: list[Night]) -> list[Change]:
    """Accepts exactly the sleeps that the reviewer was told of, or none."""
    clear = {night.sleep: night for night in allowed}
    changes = []
    for sleep in edit.counted:
        if not (night := clear.pop(sleep, None)):
            raise EditError(f"The nights of {review.name} have changed since they were counted, so none was accepted.")
        changes += review.decisions.change("episode", f"{edit.token} {night.date}", Episode("sleep", sleep, night.auto))
        changes += judge(review, night, "bulk_accepted", edit)
    return changes


def take_back(review: Review, edit: Edit) -> list[Change]:
    """Takes back a bulk acceptance, except on the nights that a person has decided since."""
    days = {verdict.day for verdict in review.decisions.of(Verdict).values() if verdict.batch == edit.batch != ""}
    return [
        change
        for night in review.nights
        if night.day in days
        for change in (*drop_sleep(review, night), *review.decisions.change("verdict", str(night.day.start), None))
    ]


def without_taken_back(review: Review, changes: list[Change]) -> list[Change]:
    """The changes, but a night that they would return to a bulk acceptance that was taken back is left undecided."""
    days = review.days
    for change in changes:
        if isinstance(change.new, Verdict) and change.new.batch in review.history.taken_back:
            after = review.decisions.after(changes)
            gone = [
                place
                for place, each in after.scored(change.new.night(days), days).items()
                if isinstance(each, Verdict | Episode)
            ]
            kept = [each for each in changes if (each.subject, each.key) not in gone]
            changes = kept + review.decisions.replacing(gone, {})
    return changes


def judge_ch_flag(review: Review, verdict: str, edit: Edit) -> list[Change]:
    if not review.ch_flag:
        raise EditError("This recording has no CH flag.")
    return mark(review, "ch_flag", CONFIRMED_ANYWAY if verdict == "confirmed" and review.passes_ch else verdict, edit)


def mark(review: Review, key: MarkKey, text: str | None, edit: Edit) -> list[Change]:
    return review.decisions.change("mark", key, Mark(text, edit.reviewer) if text else None)


def sign_off(review: Review, edit: Edit) -> list[Change]:
    if review.status not in ("reviewed", "excluded"):
        raise EditError("Decide every night, and the CH flag if there is one, before you sign off.")
    return mark(review, "signed_off", "signed off", edit)


def reopen(review: Review, edit: Edit) -> list[Change]:
    if not edit.text:
        raise EditError("Say why you reopen it.")
    return mark(review, "signed_off", None, edit)
