"""The rules for a night's main sleep, its status and its note."""

import statistics
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sleepqc.clock import HOUR, Span, nearest_minute
from sleepqc.review.decisions import Change, Naps, Note, Verdict
from sleepqc.review.edits.day import allowed_spans, check_sleep, drop_sleep, judge, set_sleep, sleep_of, stored_sleep
from sleepqc.review.edits.request import Edit, EditError
from sleepqc.review.edits.typed import typed_times
from sleepqc.review.nights import Night, core_of
from sleepqc.review.pairs import open_pairs
from sleepqc.review.review import Review

REARRANGING = ("split", "merge", "make_main")
LONGEST_TYPED_S = 20 * HOUR  # beyond this, a typed onset after the offset is a slip and not the day before


def accept(review: Review, night: Night, edit: Edit) -> list[Change]:
    if night.settled and not (edit.insist and edit.seen and edit.seen != night.sleep):
        return []
    return set_sleep(review, night, sleep_of(night, edit), edit)


def move(review: Review, night: Night, edit: Edit) -> list[Change]:
    sleep = sleep_of(night, edit)
    moved = sleep.with_edge(edit.edge, nearest_minute(edit.time))
    return [] if moved == sleep else set_sleep(review, night, moved, edit)


def type_time(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Moves an edge to a typed clock time, in the reading nearest to the edge that makes a possible night."""
    sleep = sleep_of(night, edit)
    present, other = (sleep.start, sleep.end) if edit.edge == "onset" else (sleep.end, sleep.start)
    nearest, *others = typed_times(edit.text, present, review.clock)
    try:
        return move(review, night, replace(edit, time=nearest))
    except EditError:
        for further in (time for time in others if abs(time - other) <= LONGEST_TYPED_S):
            with suppress(EditError):
                return move(review, night, replace(edit, time=further))
        raise


def add(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Adds a sleep at the detector's times, or else at this person's usual ones, for the reviewer to adjust."""
    if night.sleep:
        raise EditError("This night already has its sleep. Move its edges instead.")
    wanted, room = night.proposed or _usual_sleep(review, night), allowed_spans(review)[night.date]
    free, sleep = night.day.clipped(room), wanted.clipped(room)
    return set_sleep(review, night, sleep if sleep.seconds > 0 and free.holds(sleep.midpoint) else free, edit)


def adopt(review: Review, night: Night, edit: Edit) -> list[Change]:
    if not edit.seen:
        raise EditError("That lane has no sleep in this day.")
    return set_sleep(review, night, edit.seen.on_minutes(), edit)


def no_sleep(review: Review, night: Night, edit: Edit) -> list[Change]:
    if night.status == "no_sleep":
        return []
    return drop_sleep(review, night) + judge(review, night, "no_sleep", edit)


def exclude(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Excludes a night. Its corrected times stay in the log, so that including it again brings them back."""
    return judge(review, night, "excluded", edit, edit.reason)


def include(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Gives an excluded night the verdict that it had before, with that verdict's reviewer and reason."""
    if night.status != "excluded":
        return []
    verdict, kept = review.history.verdict_before_exclusion(night.day), stored_sleep(review, night)
    if kept and not (verdict and verdict.status != "no_sleep"):  # it was decided before its file was joined
        return set_sleep(review, night, kept[1].span, edit)
    if kept:
        check_sleep(review, night, kept[1].span)
    elif verdict and verdict.status != "no_sleep":
        verdict = None
    return review.decisions.change("verdict", str(night.day.start), verdict)


def reset(review: Review, night: Night, _: Edit) -> list[Change]:
    """Makes a night automatic again, and takes back what splitting or merging its sleep did to the days beside it."""
    changes = review.decisions.replacing(review.decisions.scored(night.date, review.days), {})
    standing = review.decisions.of(Naps)
    wanted: dict[str, Naps | None] = dict(standing)
    for change in _naps_rearranged(review, night):
        if (now := wanted.get(change.key)) and isinstance(made := change.new, Naps):
            earlier = change.old.spans if isinstance(change.old, Naps) else made.auto
            added, removed = {*made.spans} - {*earlier}, {*earlier} - {*made.spans}
            spans = tuple(sorted({nap for nap in now.spans if not any(map(nap.overlap, added))} | removed))
            wanted[change.key] = None if spans == earlier and not change.old else replace(now, spans=spans)
    return changes + [change for key, naps in wanted.items() for change in review.decisions.change("naps", key, naps)]


def _naps_rearranged(review: Review, night: Night) -> Iterator[Change]:
    """The changes to other days' naps that came with a change of this night's sleep, back to its last reset."""
    for action in reversed(review.history.done):
        own = [change for change in action.changes if night.date in change.nights(review.days)]
        if any(isinstance(change.old, Verdict) and not change.new for change in own):
            return
        if action.command in REARRANGING and any(change.subject == "episode" for change in own):
            yield from (change for change in action.changes if change.subject == "naps" and change not in own)


def takes_reason(review: Review, night: Night) -> bool:
    """Whether a reviewer has changed the night and may say why. An exclusion has its reason already."""
    if night.date in review.history.adjudicated:
        return night.status != "excluded"
    return night.status in ("edited", "no_sleep") and night.date not in open_pairs(review)


def explain(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Says why the times were changed, or why there is no sleep."""
    if not takes_reason(review, night):
        raise EditError("Only a changed night takes a reason. Write a note (N) instead.")
    verdict = review.decisions.of(Verdict)[key := str(night.day.start)]
    return review.decisions.change("verdict", key, replace(verdict, reason=edit.reason))


def note(review: Review, night: Night, edit: Edit) -> list[Change]:
    return review.decisions.change("note", str(night.day.start), Note(night.day, edit.text) if edit.text else None)


def _usual_sleep(review: Review, night: Night) -> Span:
    others = [(other.day.start, other.sleep) for other in review.nights if other.sleep]
    if not others:
        return core_of(night.day)
    onset = statistics.median_low(sleep.start - start for start, sleep in others)
    offset = statistics.median_low(sleep.end - start for start, sleep in others)
    return Span(night.day.start + onset, night.day.start + offset)
