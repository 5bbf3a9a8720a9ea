"""How the pages put states and numbers into words."""

import math
from datetime import datetime

from sleepqc.clock import to_datetime
from sleepqc.quality.ch import CHScore
from sleepqc.quality.doubts import DOUBTS
from sleepqc.review.review import Review

RECORDING_STATUS = {
    "pending": "Not analysed yet",
    "unreadable": "Cannot be read",
    "excluded": "Excluded",
    "not_started": "To review",
    "in_progress": "In progress",
}
LIKELIHOODS = ((0.95, "Very likely right"), (DOUBTS.confident, "Likely right"), (0.5, "Uncertain"), (0, "Likely wrong"))


def percent(confidence: float) -> str:
    """Cut off, so that a night under a threshold never reads as on it, and never certain either way."""
    return f"{min(max(math.floor(round(100 * confidence, 6)), 1), 99)}%"


def likelihood(confidence: float) -> str:
    return next(text for least, text in LIKELIHOODS if confidence >= least)


def recording_status(review: Review) -> str:
    """Only a recording whose every night a person has decided is called reviewed."""
    if review.status != "reviewed":
        return RECORDING_STATUS[review.status]
    return "✓ Signed off" if review.signed_off else "✓ Finished" if review.nights_bulk_accepted else "✓ Reviewed"


def moment(utc: str, between: str = " ") -> str:
    """A time in the log, on the clock of the computer that runs sleepqc: `5 Mar 2024 14:07 CET`."""
    local = datetime.fromisoformat(utc).astimezone()
    zone = local.tzname() or ""
    return f"{local.day} {local:%b %Y}{between}{local:%H:%M} {zone if len(zone) <= 5 else f'{local:%z}'}"


def whole(value: float) -> str:
    """Cut off, not rounded, so that a failing gain of 99.6 never reads as 100."""
    return f"{math.trunc(value):,}".replace("-", "−")


def ch_gain(score: CHScore) -> str:
    return f"{whole(score.gain)}: {'passes' if score.passes else 'fails'}"


def ch_tone(review: Review) -> str:
    """The look of the CH badge."""
    if not (review.analysis and review.analysis.ch) or review.ch_flag == "dismissed":
        return "neutral"
    return "fail" if review.fails_ch else "pass"


def dates_of(review: Review) -> str:
    """`15 May – 22 May 2017`. Empty until the recording is analysed."""
    if not (analysis := review.analysis):
        return ""
    first, last = (to_datetime(review.clock.local(time)) for time in (analysis.span.start, analysis.span.end - 1))
    if not analysis.dated:
        return f"No dates, from a {first:%A}"
    if first.date() == last.date():
        return f"{last.day} {last:%b %Y}"
    year = "" if first.year == last.year else f" {first.year}"
    return f"{first.day} {first:%b}{year} – {last.day} {last:%b %Y}"
