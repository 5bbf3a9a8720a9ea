"""What happens to decisions when recordings are joined or separated: each goes along, and none is overwritten."""

from collections.abc import Sequence
from itertools import combinations

from sleepqc.analysis.join import check_joinable
from sleepqc.clock import DAY, Days, Span, day_text
from sleepqc.review.decisions import (
    Change,
    Decisions,
    Naps,
    NightDecision,
    Note,
    Origin,
    Standing,
    Trim,
    Verdict,
    WearMark,
    night_of,
)
from sleepqc.review.edits import EditError
from sleepqc.review.edits.wear import outside, placed
from sleepqc.review.nights import core_of
from sleepqc.review.review import Review


def changes_to_join(reviews: Sequence[Review]) -> list[Change]:
    """The changes by which the first review takes over the others' decisions."""
    _check(reviews)
    wanted: Standing = {}
    for review in reviews:
        for (subject, key), decision in review.decisions.standing.items():
            present = wanted.get((subject, key))
            if isinstance(present, Verdict | Naps):
                night = day_text(review.days.name(present.day.start))
                raise EditError(f"The night of {night} is decided in two of these recordings. Reset it in one of them.")
            if isinstance(present, Days) and present != decision:
                raise EditError("These recordings have decisions on days that begin at different hours.")
            if isinstance(present, Note) and isinstance(decision, Note):
                wanted[subject, key] = Note(present.day, f"{present.text}\n{decision.text}")
            elif isinstance(decision, NightDecision | Days) or key == "flagged":
                wanted.setdefault((subject, key), decision)
    marks: list[WearMark] = []
    for mark in (mark for review in reviews for mark in review.decisions.of(WearMark).values()):
        marks = [*outside(marks, mark.span), mark]
    return _changes_towards(reviews[0].decisions, wanted | placed(marks))


def changes_to_separate(joined: Review, parts: Sequence[Review]) -> list[list[Change]]:
    """The changes for each part. A night goes to the part that holds most of it, or to the first if none holds any."""
    _check_free(joined)
    sleeps = {night.date: night.sleep or core_of(night.day) for night in joined.nights}
    shares: list[Standing] = [{} for _ in parts]
    for place, decision in joined.decisions.standing.items():
        if night := night_of(decision, joined.days):
            shares[_holder(sleeps.get(night) or joined.days.span(night), parts)][place] = decision
    for part, share in zip(parts, shares, strict=True):
        marks = joined.decisions.of(WearMark).values()
        share |= placed(mark for mark in marks if not part.analysis or mark.span.overlap(part.analysis.whole))
        if share:
            share["days", "boundary"] = joined.days
        if share and part.analysis:
            share["origin", "files"] = Origin(part.analysis.starts)
    return [_changes_towards(part.decisions, share) for part, share in zip(parts, shares, strict=True)]


def _check(reviews: Sequence[Review]) -> None:
    if len(reviews) < 2:
        raise EditError("Choose at least two recordings to join.")
    for review in reviews:
        if review.parts:
            raise EditError(f"{review.name} is joined already. Separate it first, then join all its files at once.")
        if review.mark("excluded"):
            raise EditError(f"{review.name} is excluded. Include it first.")
        if review.problem:
            raise EditError(review.problem)
        _check_free(review)
    analysed = [(review, review.analysis) for review in reviews if review.analysis]
    check_joinable([analysis for _, analysis in analysed])
    for (one, its), (other, theirs) in combinations(analysed, 2):
        if one.participant != other.participant and its.span.overlap(theirs.span) > DAY:
            raise EditError(f"{one.name} and {other.name} are different participants' recordings of the same days.")


def _check_free(review: Review) -> None:
    """Refuses a recording with a trim, a sign-off or a second review: each is of that recording as it stands."""
    history = review.history
    if history.second_reviewer or any(history.layer(layer).of(Verdict) for layer in ("second", "adjudicated")):
        raise EditError(f"{review.name} has a second review, so it cannot be joined or separated.")
    if review.signed_off:
        raise EditError(f"{review.name} is signed off. Reopen it first.")
    if review.decisions.of(Trim):
        raise EditError(f"{review.name} is trimmed. Delete its trims first, and trim again afterwards.")


def _holder(span: Span, parts: Sequence[Review]) -> int:
    """The index of the part that holds most of a span. Of equals it is the newer, whose data the reviewer saw."""
    data = [part.analysis.span if part.analysis else Span(0, 0) for part in parts]
    best = max(range(len(parts)), key=lambda i: (data[i].overlap(span), data[i].end, data[i].start))
    return best if data[best].overlap(span) else 0


def _changes_towards(decisions: Decisions, wanted: Standing) -> list[Change]:
    """The changes that make `wanted` stand, and remove all other decisions on nights and on wear."""
    nightly = [place for place, each in decisions.standing.items() if isinstance(each, NightDecision | WearMark)]
    return decisions.replacing(nightly, wanted)
