"""The flags on a whole recording. Their codes go into the exported tables."""

from sleepqc.clock import MINUTE, length_text
from sleepqc.detectors.interface import Flag
from sleepqc.quality.ch import MIN_GAIN
from sleepqc.quality.wear import WEAR
from sleepqc.review.history import JOIN, SET_METHOD
from sleepqc.review.nights import Night
from sleepqc.review.review import Review
from sleepqc.text import counted


def recording_flags(review: Review) -> list[Flag]:
    flags = []
    if review.ch_in_doubt:
        flags.append(Flag("low_ch_gain", f"The CH gain {'is' if review.fails_ch else 'was'} under {MIN_GAIN:.0f}."))
    if by_hand := review.mark("flagged"):
        flags.append(Flag("flagged_by_reviewer", f"Flagged by {by_hand.reviewer}: {by_hand.text}"))
    if not review.analysis:
        return flags
    if not review.analysis.sleep:
        flags.append(Flag("no_sleep_found", f"No night was found. {review.analysis.reason}"))
    flags += review.analysis.result.flags
    if not review.analysis.wear.passes_screening:
        longest = length_text(review.analysis.wear.longest_stretch_min * MINUTE)
        wanted = length_text(WEAR.screening_min * MINUTE)
        text = f"The longest unbroken wear is {longest}; screening asks for {wanted}. Review its nights as usual."
        flags.append(Flag("short_wear", text))
    if not review.analysis.dated:
        flags.append(Flag("no_dates", "The file has no dates. Those shown are placeholders that keep its weekdays."))
    if outside := nights_outside_data(review):
        text = f"Decided, but outside the data: {counted(len(outside), 'night')}. Reset them if they are wrong."
        flags.append(Flag("outside_data", text))
    if review.lost_parts:
        flags.append(Flag("part_missing", f"A joined file is no longer in the folder: {', '.join(review.lost_parts)}"))
    if _file_changed(review):
        flags.append(Flag("file_changed", "The file has changed since decisions were made. They were all kept."))
    return flags


def nights_outside_data(review: Review) -> list[Night]:
    """The nights that were decided when the file was read in another way, or held other days."""
    if not review.analysis or review.lost_parts:
        return []
    return [night for night in review.nights if night.decided and not night.day.overlap(review.analysis.whole)]


def _file_changed(review: Review) -> bool:
    """Whether the data differ from those that were decided on. Joining adds files after the first, and changes none."""
    seen = {action.file_sha256 for action in review.history.visible if action.command != SET_METHOD}
    first, *_ = now = review.sha256.split("+")
    joined_as = [action.file_sha256 for action in review.history.actions if action.command == JOIN]
    return any(each.split("+")[0] != first for each in seen) or (len(now) > 1 and joined_as[-1] != review.sha256)
