"""The rules for naps, for splitting and merging episodes, and for the time in bed."""

from sleepqc.clock import HOUR, Span
from sleepqc.review.decisions import Change
from sleepqc.review.edits.day import check_room, set_bed, set_naps, set_sleep, sleep_of
from sleepqc.review.edits.request import Edit, EditError
from sleepqc.review.nights import Night
from sleepqc.review.review import Review

LONGEST_MERGED_GAP_S = 12 * HOUR


def nap(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Draws, moves or deletes a nap. The night itself stays as decided or undecided as it was."""
    gone = [old for old in night.naps if edit.was and old.overlap(edit.was)]
    return set_naps(review, night, night.sleep, gone, [edit.span.on_minutes()] if edit.span else [])


def make_main(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Makes a nap the main sleep, and the main sleep a nap."""
    chosen = _nap_of(night, edit)
    return _rearrange(review, night, chosen, edit, [chosen], [night.sleep] if night.sleep else [])


def split(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Takes a time awake out of an episode. Of the main sleep's two parts, the longer stays the main sleep."""
    awake = drawn(edit)
    episodes = [episode for episode in (night.sleep, *night.naps) if episode]
    whole = next((episode for episode in episodes if len(episode.without(awake)) == 2), None)
    if not whole:
        raise EditError("To split a sleep or a nap, mark a time awake that lies inside it.")
    if whole != night.sleep:
        return set_naps(review, night, night.sleep, [whole], whole.without(awake))
    main, other = sorted(whole.without(awake), key=lambda part: (not night.day.holds(part.midpoint), -part.seconds))
    return _rearrange(review, night, main, edit, [], [other])


def merge(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Joins a nap to the episode before its onset or after its offset, with the time between them."""
    chosen = _nap_of(night, edit)
    owners = {span: each for each in review.nights for span in (each.sleep, *each.naps) if span}
    near = [span for span in owners if span.overlap(chosen.widened(LONGEST_MERGED_GAP_S))]
    before, after = [span for span in near if span < chosen], [span for span in near if span > chosen]
    if not (other := min(after, default=None) if edit.edge == "offset" else max(before, default=None)):
        raise EditError("There is no sleep near enough on that side to merge with.")
    owner = owners[other]
    if other == owner.sleep:
        return _rearrange(review, owner, other.hull(chosen), edit, [chosen], [])
    return set_naps(review, night, night.sleep, [chosen, other], [other.hull(chosen)])


def bed(review: Review, night: Night, edit: Edit) -> list[Change]:
    if not edit.span:
        return set_bed(review, night, None)
    sleep, wanted = sleep_of(night, edit), drawn(edit)
    if not wanted.covers(sleep):
        raise EditError("The time in bed must hold the whole sleep. Move the sleep's edge first.")
    check_room(review, night, wanted)
    return set_sleep(review, night, sleep, edit, bed=wanted)


def drawn(edit: Edit) -> Span:
    if not edit.span or edit.span.on_minutes().seconds <= 0:
        raise EditError("The start must come before the end.")
    return edit.span.on_minutes()


def _rearrange(
    review: Review, night: Night, sleep: Span, edit: Edit, gone: list[Span], new: list[Span]
) -> list[Change]:
    return set_sleep(review, night, sleep, edit, freed=gone) + set_naps(review, night, sleep, gone, new)


def _nap_of(night: Night, edit: Edit) -> Span:
    if not edit.was or edit.was not in night.naps:
        raise EditError("That nap is no longer there.")
    return edit.was
