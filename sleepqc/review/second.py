"""Sending recordings to a second reviewer: chosen ones, or a seeded sample."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from sleepqc.review.decisions import SecondReview, Verdict
from sleepqc.review.edits import EditError
from sleepqc.review.history import ASSIGN, History, Layer, same_person
from sleepqc.review.review import Review
from sleepqc.review.study import Study


def obstacle(review: Review, second: str) -> str:
    """Why this recording cannot go to this reviewer; empty if it can."""
    if review.problem:
        return "cannot be read"
    if replace(review.history, view="primary").decisions.standing.get(("mark", "excluded")):
        return "is excluded"
    return _taken(review.history, second)


def draw_sample(reviews: Iterable[Review], percent: float, seed: int, second: str) -> list[str]:
    """This share of the recordings that can go to `second`, rounded up, by name.

    They are ranked by SHA-256 of the seed and their name, so the same seed gives the same sample on any computer.
    """
    if not 0 < percent <= 100:
        raise EditError("Give a share above 0% and up to 100%.")
    names = [review.name for review in reviews if not obstacle(review, second)]
    names.sort(key=lambda name: hashlib.sha256(f"{seed} {name}".encode(errors="replace")).digest())
    return sorted(names[: math.ceil(round(len(names) * percent / 100, 9))])


def assign(study: Study, names: Sequence[str], second: str, by: str, reason: str = "") -> None:
    """All of them, or none if one is refused. `reason` says how they were chosen."""
    if not (second := second.strip()):
        raise EditError("Give the second reviewer's name.")
    if not names:
        raise EditError("Choose at least one recording.")
    entries = [study.entry_called(name) for name in dict.fromkeys(names)]
    for review in study.reviews(*entries):
        if why := obstacle(review, second):
            raise EditError(f"{review.name} {why}.")
    with study.writing() as ledger:
        for entry in entries:
            ledger.refuse_if_regrouped(entry)
            history = ledger.history(entry)
            if why := _taken(history, second):
                raise EditError(f"{entry.name} {why}.")
            changes = history.decisions.change("second_review", "assigned", SecondReview(second))
            ledger.add_changes(entry, by, ASSIGN, entry.sha256, changes, reason)


def withdraw(study: Study, name: str, by: str) -> None:
    """The second reviewer's decisions stay in the log, and any adjudication stands."""
    entry = study.entry_called(name)
    with study.writing() as ledger:
        history = ledger.history(entry)
        if history.is_second_reviewer(by) and _reviewers(history, "second"):
            raise EditError(f"You have begun the second review of {name}, so someone else has to withdraw it.")
        ledger.add_changes(entry, by, ASSIGN, entry.sha256, history.decisions.change("second_review", "assigned", None))


def _taken(history: History, second: str) -> str:
    if history.second_reviewer:
        return f"already has a second reviewer, {history.second_reviewer}"
    if any(same_person(name, second) for name in _reviewers(history, "primary") | _reviewers(history, "adjudicated")):
        return f"has nights that {second} has reviewed already"
    return ""


def _reviewers(history: History, layer: Layer) -> set[str]:
    verdicts = history.layer(layer).of(Verdict).values()
    return {verdict.reviewer for verdict in verdicts if verdict.status != "bulk_accepted"}
