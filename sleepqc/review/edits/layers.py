"""Which layer an edit goes to, and whether that layer may be changed."""

from dataclasses import replace

from sleepqc.clock import day_text
from sleepqc.review.decisions import Change, NightScoring, Verdict
from sleepqc.review.edits.request import Edit, EditError
from sleepqc.review.history import Layer
from sleepqc.review.nights import Night
from sleepqc.review.pairs import open_pairs
from sleepqc.review.review import Review

CONFIRMING = ("accept", "no_sleep", "use_first", "use_second")  # these adjudicate even if they change nothing


def own_layer(review: Review, edit: Edit) -> Layer:
    return "second" if review.history.is_second_reviewer(edit.reviewer) else "primary"


def refuse_if_signed_off(review: Review, layer: Layer) -> None:
    if signed := review.history.signed_off(layer):
        raise EditError(f"This recording was signed off by {signed.reviewer}. Reopen it to change it.")


def layered(review: Review, night: Night, edit: Edit, changes: list[Change]) -> tuple[Layer, list[Change]]:
    """An edit's layer and its changes there. Scoring a disputed night adjudicates it, and keeps both reviews."""
    scored = [change for change in changes if isinstance(change.old or change.new, NightScoring)]
    touched = {name for change in scored for name in change.nights(review.days)}
    contested = {*review.history.adjudicated, *open_pairs(review)}
    if edit.command in CONFIRMING:
        touched.add(night.date)
    if not touched & contested:
        return own_layer(review, edit), changes
    if touched - {night.date}:
        other = day_text(min(touched - {night.date}))
        raise EditError(f"Nights are adjudicated one at a time, and this would change the night of {other} too.")
    if not scored and night.date in review.history.adjudicated:
        return "adjudicated", []
    wanted = review.decisions.after(scored).scored(night.date, review.days)
    verdict = wanted.get(place := ("verdict", str(night.day.start)))
    if isinstance(verdict, Verdict):
        status = "accepted" if verdict.status == "bulk_accepted" else verdict.status
        wanted[place] = replace(verdict, reviewer=edit.reviewer, status=status, batch="")
    else:
        wanted = {}  # the first reviewer's decision stands again
    rulings = review.history.layer("adjudicated")
    return "adjudicated", rulings.replacing(rulings.scored(night.date, review.days), wanted)
