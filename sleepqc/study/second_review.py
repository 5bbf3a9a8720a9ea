"""Sending recordings to a second reviewer: chosen ones, or a seeded sample."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sleepqc.review.decisions import SHARED, SecondReview, Verdict
from sleepqc.review.edits import EditError
from sleepqc.review.history import ASSIGN, History, Layer
from sleepqc.review.review import Review
from sleepqc.review.reviewers import same_person
from sleepqc.store.accounts import Accounts
from sleepqc.study.entries import StudyEntry
from sleepqc.study.study import Study
from sleepqc.text import counted

CHOSEN = "Chosen"


@dataclass(frozen=True)
class Selection:
    names: list[str]
    reason: str  # how they were chosen


def assigned(study: Study, analyse: bool = False) -> list[Review]:
    """The reviews that have a second reviewer, found without reading the others."""
    with study.reading() as transaction:
        entries = [entry for entry in study.entries.values() if transaction.has_second_review(entry)]
    reviews = study.reviews(*entries, analyse=analyse) if entries else ()
    return [review for review in reviews if review.history.second_reviewer]


def choose(study: Study, names: Sequence[str], second: str) -> Selection:
    """The named recordings as a selection. Refuses them all if one cannot go to `second`."""
    entries = _entries(study, names)
    for review in study.reviews(*entries):
        if why := _obstacle(review.history, second, review.problem):
            raise EditError(f"{review.name} {why}.")
    return Selection([entry.name for entry in entries], CHOSEN)


def draw_sample(reviews: Iterable[Review], percent: float, seed: int, second: str) -> Selection:
    """This share of the recordings that can go to `second`, rounded up.

    They are ranked by SHA-256 of the seed and their name, so the same seed gives the same sample on any computer.
    """
    if not 0 < percent <= 100:
        raise EditError("Give a share above 0% and up to 100%.")
    if not (names := [review.name for review in reviews if not _obstacle(review.history, second, review.problem)]):
        raise EditError(
            f"No recording can go to {second}: each is excluded, unreadable, sent already, or reviewed by {second}."
        )
    names.sort(key=lambda name: hashlib.sha256(f"{seed} {name}".encode(errors="replace")).digest())
    drawn = sorted(names[: max(1, math.ceil(round(len(names) * percent / 100, 9)))])
    return Selection(
        drawn, f"{percent:.10g}% sample with seed {seed}: {len(drawn):,} of {counted(len(names), 'recording')}"
    )


def reviewer_called(study: Study, name: str) -> str:
    """The name as it is logged. In a study with accounts, nobody else could ever see the second review."""
    if not (name := name.strip()):
        raise EditError("Give the second reviewer's name.")
    accounts = Accounts(study.state)
    return accounts.named(name).name if accounts.required else name


def assign(study: Study, names: Sequence[str], second: str, by: str, reason: str = CHOSEN) -> None:
    """Sends the recordings to `second`: all, or none if one is refused. `reason` says how they were chosen."""
    second = reviewer_called(study, second)
    entries = _entries(study, choose(study, names, second).names)
    with study.writing() as transaction:
        for entry in entries:
            transaction.refuse_if_regrouped(entry)
            history = transaction.history(entry)
            if why := _obstacle(history, second):
                raise EditError(f"{entry.name} {why}.")
            changes = history.decisions.change("second_review", "assigned", SecondReview(second))
            transaction.add_changes(entry, by, ASSIGN, entry.sha256, changes, reason)


def withdraw(study: Study, names: Sequence[str], by: str) -> None:
    """Takes all the recordings back, or none. The second reviewer's decisions and any adjudication stay."""
    entries = _entries(study, names)
    with study.writing() as transaction:
        for entry in entries:
            transaction.refuse_if_regrouped(entry)
            history = transaction.history(entry)
            if not history.second_reviewer:
                raise EditError(f"{entry.name} has no second reviewer.")
            if history.is_second_reviewer(by):  # or they could look at the first review, and send it back
                raise EditError(f"You are the second reviewer of {entry.name}, so someone else must withdraw it.")
            changes = history.decisions.change("second_review", "assigned", None)
            transaction.add_changes(entry, by, ASSIGN, entry.sha256, changes)


def _entries(study: Study, names: Sequence[str]) -> list[StudyEntry]:
    if not names:
        raise EditError("Choose at least one recording.")
    return list(dict.fromkeys(map(study.entry_called, names)))


def _obstacle(history: History, second: str, problem: str = "") -> str:
    """Why a recording cannot go to this reviewer; empty if it can."""
    if problem:
        return "cannot be read"
    if history.second_reviewer:  # early, since the later reasons would tell that reviewer of the first review
        return f"already has a second reviewer, {history.second_reviewer}"
    if ("mark", "excluded") in history.layer("primary").standing:
        return "is excluded"
    if any(same_person(name, second) for name in _reviewers(history, "primary") | _reviewers(history, "adjudicated")):
        return f"has nights that {second} has reviewed already"
    # There is one second layer, so a new reviewer would take over the decisions of the last.
    if (earlier := _begun_by(history)) and not same_person(earlier, second):
        return f"has a second review that {earlier} began, so it can only go back to {earlier}"
    return ""


def _begun_by(history: History) -> str:
    actions = (action for action in history.actions if action.layer == "second")
    return next((each.reviewer for each in actions if any(c.subject not in SHARED for c in each.changes)), "")


def _reviewers(history: History, layer: Layer) -> set[str]:
    verdicts = history.layer(layer).of(Verdict).values()
    return {verdict.reviewer for verdict in verdicts if verdict.status != "bulk_accepted"}
