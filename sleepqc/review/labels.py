"""The words for a review's states and figures that the pages and the reports share."""

import math
from datetime import date

from sleepqc.review.review import Review

NIGHT_STATUS: dict[str, str] = {
    "accepted": "Accepted",
    "edited": "Edited",
    "bulk_accepted": "Accepted in bulk",
    "auto": "Not reviewed",
    "no_sleep": "No sleep",
    "excluded": "Excluded",
}
RECORDING_STATUS = {
    "pending": "Not analysed yet",
    "unreadable": "Cannot be read",
    "excluded": "Excluded",
    "not_started": "To review",
    "in_progress": "In progress",
}


def recording_status(review: Review) -> str:
    """A recording's status in words. It is called reviewed only if a person has decided every night."""
    if review.status != "reviewed":
        return RECORDING_STATUS[review.status]
    return "Signed off" if review.signed_off else "Finished" if review.nights_bulk_accepted else "Reviewed"


def gain_text(value: float) -> str:
    """A CH gain as text. It is cut off, not rounded, so that a failing 99.6 never reads as 100."""
    return f"{math.trunc(value):,}".replace("-", "−")


def date_text(day: date) -> str:
    """A date as `16 May 2017`."""
    return f"{day.day} {day:%b %Y}"
