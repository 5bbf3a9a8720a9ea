"""How the reports put states and numbers into words."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from sleepqc.clock import Span, day_text
from sleepqc.review.labels import date_text
from sleepqc.review.nights import Night
from sleepqc.review.review import Review
from sleepqc.text import counted
from sleepqc.validation.display import EMPTY


def night_text(night: Night) -> str:
    return f"{day_text(night.date)} {night.date.year}"


def period(review: Review, span: Span) -> str:
    """A span in local time, as in `4 Mar 2024 12:00 to 11 Mar 2024 12:00`."""
    return " to ".join(f"{date_text(review.clock.date(t))} {review.clock.text(t)}" for t in (span.start, span.end))


def moment(utc: str) -> str:
    """A time of the log as text in UTC, so that it reads the same on every computer."""
    time = datetime.fromisoformat(utc).astimezone(UTC)
    return f"{date_text(time)} {time:%H:%M} UTC"


def last_decision(reviews: Iterable[Review]) -> str:
    times = [action.at for review in reviews for action in review.history.actions]
    return moment(max(times)) if times else "None yet"


def unfinished(undecided: int, flagged: int, disputed: int) -> Iterator[str]:
    """The notice of the work that is left, from the numbers of nights."""
    if undecided:
        of_those = f", {flagged:,} flagged" if flagged else ""
        yield f"Not reviewed yet: {counted(undecided, 'night')}{of_those}. The automatic times stand in."
    if disputed:
        yield f"Still to adjudicate: {counted(disputed, 'night')}. Until then the first review is final."


def figure(value: float | None, digits: int = 0) -> str:
    return EMPTY if value is None else f"{value:z,.{digits}f}".replace("-", "−")
