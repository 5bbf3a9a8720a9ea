"""Device time: whole seconds since 1970-01-01 00:00 on the device's own clock, which ignores daylight saving.

Every instant inside sleepqc is such a number. This module turns them into dates and words.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal

MINUTE = 60
HOUR = 3600
DAY = 86400
NOON = 12 * HOUR

Edge = Literal["onset", "offset"]
EDGES: tuple[Edge, Edge] = ("onset", "offset")

_ORIGIN = datetime(1970, 1, 1)
_FIRST_DAY = _ORIGIN.toordinal()
_CLOCK = re.compile(r"(\d{1,2}?)(?:[:.,h ]?(\d\d))?\s*(?:([ap])\.?(?:m\.?)?|h|uhr)?", re.ASCII)
_WORDS = {"midnight": "0", "noon": "12", "midday": "12"}


@dataclass(frozen=True, order=True)
class Span:
    """The half-open interval [start, end) of device time."""

    start: int
    end: int

    @property
    def seconds(self) -> int:
        return self.end - self.start

    @property
    def midpoint(self) -> int:
        return (self.start + self.end) // 2

    def edge(self, edge: Edge) -> int:
        return self.start if edge == "onset" else self.end

    def with_edge(self, edge: Edge, time: int) -> "Span":
        return Span(time, self.end) if edge == "onset" else Span(self.start, time)

    def holds(self, time: int) -> bool:
        return self.start <= time < self.end

    def overlap(self, other: "Span") -> int:
        """Seconds that the two spans share."""
        return max(0, min(self.end, other.end) - max(self.start, other.start))

    def overlapping(self, ordered: Sequence["Span"]) -> Sequence["Span"]:
        """The spans that reach into this one, found by bisection. They must be in order and must not overlap."""
        first = bisect_right(ordered, self.start, key=lambda span: span.end)
        return ordered[first : bisect_left(ordered, self.end, key=lambda span: span.start)]

    def covers(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end

    def hull(self, other: "Span") -> "Span":
        return Span(min(self.start, other.start), max(self.end, other.end))

    def clipped(self, bounds: "Span") -> "Span":
        """The part inside the bounds. It has no length, or a negative one, if the span lies outside them."""
        return Span(max(self.start, bounds.start), min(self.end, bounds.end))

    def without(self, other: "Span") -> list["Span"]:
        """What is left before and after the other."""
        parts = Span(self.start, min(self.end, other.start)), Span(max(self.start, other.end), self.end)
        return [part for part in parts if part.seconds > 0]

    def widened(self, seconds: int) -> "Span":
        return Span(self.start - seconds, self.end + seconds)

    def on_minutes(self) -> "Span":
        """The same span with both ends on the nearest clock minute."""
        return Span(nearest_minute(self.start), nearest_minute(self.end))


@dataclass(frozen=True)
class Days:
    """How a recording is cut into days: the day named D begins `boundary_s` after the midnight that opens D."""

    boundary_s: int = NOON

    def name(self, time: int) -> date:
        return date.fromordinal(_FIRST_DAY + (time - self.boundary_s) // DAY)

    def span(self, name: date) -> Span:
        start = (name.toordinal() - _FIRST_DAY) * DAY + self.boundary_s
        return Span(start, start + DAY)


def from_datetime(moment: datetime) -> int:
    return (moment - _ORIGIN) // timedelta(seconds=1)


def to_datetime(time: int) -> datetime:
    return _ORIGIN + timedelta(seconds=int(time))


def nearest_minute(time: int) -> int:
    return (time + MINUTE // 2) // MINUTE * MINUTE


def iso(time: int) -> str:
    return to_datetime(time).isoformat()


def clock_text(time: int) -> str:
    """A time of day as `23:41`."""
    return f"{to_datetime(time):%H:%M}"


def day_text(day: date) -> str:
    """A date as `Tue 16 May`."""
    return f"{day:%a} {day.day} {day:%b}"


def length_text(seconds: int) -> str:
    """A length as `7.1 days`, or in hours and minutes under two days.

    It is rounded down: just under four is not `4`.
    """
    return f"{10 * seconds // DAY / 10:g} days" if seconds >= 2 * DAY else duration_text(seconds)


def duration_text(seconds: int) -> str:
    """A duration as `7 h 21 min`, `2 h` or `45 min`."""
    hours, minutes = divmod(nearest_minute(seconds) // MINUTE, 60)
    if not hours:
        return f"{minutes} min"
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def parse_clock(text: str) -> int | None:
    """Seconds after midnight for `23:15`, `2315`, `23.15`, `11:15 pm`, `7`, `24:00` or `noon`; otherwise None."""
    text = text.strip().lower()
    match = _CLOCK.fullmatch(_WORDS.get(text, text))
    if not match:
        return None
    hour, minute, half = int(match[1]), int(match[2] or 0), match[3]
    if minute > 59 or hour > 24 or (half and not 1 <= hour <= 12):
        return None
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    return (hour * HOUR + minute * MINUTE) % DAY
