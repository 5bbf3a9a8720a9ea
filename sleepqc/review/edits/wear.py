"""The rules for marking time as off wrist or as worn, and for trimming a recording's ends."""

from collections.abc import Iterable
from typing import Literal

from sleepqc.clock import HOUR, Span, day_text
from sleepqc.review.decisions import Change, Decisions, Episode, Standing, Trim, WearMark
from sleepqc.review.edits.day import BEYOND, own_naps
from sleepqc.review.edits.episodes import drawn
from sleepqc.review.edits.request import Edit, EditError
from sleepqc.review.review import Review

LEAST_KEPT_S = HOUR


def mark(review: Review, edit: Edit, worn: bool) -> list[Change]:
    """Draws, moves or deletes a mark of wear. It takes the place of whatever part of another it covers."""
    marks = [each for each in review.decisions.of(WearMark).values() if each.span != edit.was]
    if edit.span:
        span = drawn(edit).clipped(_whole(review))
        if span.seconds <= 0:
            raise EditError(BEYOND)
        if not worn and (nap := next((nap for nap in own_naps(review) if nap.overlap(span)), None)):
            raise EditError(f"This would overlap the nap from {review.clock.range_text(nap)}. Delete that first.")
        marks = [*outside(marks, span), WearMark(span, worn)]
    return set_marks(review.decisions, marks)


def trim(review: Review, edit: Edit, side: Literal["start", "end"]) -> list[Change]:
    """Cuts `edit.span` off the recording's start or end. Only the span's inner end counts."""
    whole = _whole(review)
    time = None
    if edit.span:
        time = edit.span.on_minutes().end if side == "start" else edit.span.on_minutes().start
    if time is None or (time <= whole.start if side == "start" else time >= whole.end):
        return review.decisions.change("trim", side, None)
    kept = review.decisions.wear_edits.kept(whole)
    if (kept.end - time if side == "start" else time - kept.start) < LEAST_KEPT_S:
        raise EditError("This would leave less than an hour of data. Exclude the recording instead.")
    changes = review.decisions.change("trim", side, Trim(time, edit.reviewer))
    for episode in (*(each.span for each in review.decisions.of(Episode).values()), *own_naps(review)):
        if episode.start < time < episode.end:
            night = day_text(review.days.name(episode.midpoint))
            raise EditError(f"This would cut through a decided sleep of {night}. Move its edge, or reset that night.")
    return changes


def outside(marks: Iterable[WearMark], span: Span) -> list[WearMark]:
    return [WearMark(part, each.worn) for each in marks for part in each.span.without(span)]


def set_marks(decisions: Decisions, marks: Iterable[WearMark]) -> list[Change]:
    return decisions.replacing((("wear", key) for key in decisions.of(WearMark)), placed(marks))


def placed(marks: Iterable[WearMark]) -> Standing:
    """The marks by their subject and key. Those that touch and say the same become one."""
    merged: list[WearMark] = []
    for each in sorted(marks, key=lambda each: each.span):
        if merged and (merged[-1].span.end, merged[-1].worn) == (each.span.start, each.worn):
            each = WearMark(merged.pop().span.hull(each.span), each.worn)
        merged.append(each)
    return {("wear", str(each.span.start)): each for each in merged}


def _whole(review: Review) -> Span:
    if not review.analysis:
        raise EditError(f"{review.name} cannot be read just now, so its wear cannot be changed.")
    return review.analysis.whole.on_minutes()
