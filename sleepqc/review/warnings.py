"""What in a study's paperwork does not fit its recordings. None of it stops the review."""

from collections.abc import Sequence

from sleepqc.plural import counted
from sleepqc.review.review import Review
from sleepqc.study.paperwork import Paperwork

MOST_NAMED = 5


def study_warnings(paperwork: Paperwork, reviews: Sequence[Review]) -> list[str]:
    lines = list(paperwork.unreadable)
    if missed := [review.path for review in reviews if not paperwork.participants.matches(review.path)]:
        rules = " or ".join(filter(None, [paperwork.id_table, paperwork.settings.id_pattern and "id_pattern"]))
        named = ", ".join(missed[:MOST_NAMED]) + (", …" if missed[MOST_NAMED:] else "")
        files = counted(len(missed), "file")
        lines.append(f"No participant ID from {rules} for {files}, so the start of the name is used: {named}")
    known = {review.participant.casefold() for review in reviews}
    strangers = dict.fromkeys(trip.participant for trip in paperwork.settings.travel)
    lines += [
        f"travel: No recording has the participant ID {name}." for name in strangers if name.casefold() not in known
    ]
    # Until a recording is analysed its dates are unknown, and its diary would seem to match nothing.
    if all(review.outcome for review in reviews):
        lines += paperwork.book.problems([review.wearer for review in reviews])
    return lines
