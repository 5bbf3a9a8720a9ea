"""How the pages put states and numbers into words."""

import math
from datetime import datetime

from sleepqc.clock import day_text, to_datetime
from sleepqc.quality.ch import CHScore
from sleepqc.quality.doubts import DOUBTS
from sleepqc.review.labels import date_text, gain_text
from sleepqc.review.review import Review
from sleepqc.zone import LocalClock

LIKELIHOODS = ((0.95, "Very likely right"), (DOUBTS.confident, "Likely right"), (0.5, "Uncertain"), (0, "Likely wrong"))


def percent(confidence: float) -> str:
    """A percentage from 1 to 99, rounded down so that a night under a threshold never reads as on it."""
    return f"{min(max(math.floor(round(100 * confidence, 6)), 1), 99)}%"


def likelihood(confidence: float) -> str:
    return next(text for least, text in LIKELIHOODS if confidence >= least)


def moment(utc: str, between: str = " ") -> str:
    """A time in the log, on the clock of the computer that runs sleepqc: `5 Mar 2024 14:07 CET`."""
    local = datetime.fromisoformat(utc).astimezone()
    zone = local.tzname() or ""
    return f"{date_text(local)}{between}{local:%H:%M} {zone if len(zone) <= 5 else f'{local:%z}'}"


def dated(time: int, clock: LocalClock) -> str:
    """A device time on the local clock, with its day: `Tue 16 May 23:41`."""
    return f"{day_text(clock.date(time))} {clock.text(time)}"


def ch_gain(score: CHScore) -> str:
    return f"{gain_text(score.gain)}: {'passes' if score.passes else 'fails'}"


def ch_tone(review: Review) -> str:
    """The look of the CH badge."""
    if not (review.analysis and review.analysis.ch) or review.ch_flag == "dismissed":
        return "neutral"
    return "fail" if review.fails_ch else "pass"


def dates_of(review: Review) -> str:
    """A recording's dates, such as `15 May – 22 May 2017`; empty until it is analysed."""
    if not (analysis := review.analysis):
        return ""
    first, last = (to_datetime(review.clock.local(time)) for time in (analysis.span.start, analysis.span.end - 1))
    if not analysis.dated:
        return f"No dates, from a {first:%A}"
    if first.date() == last.date():
        return date_text(last)
    year = "" if first.year == last.year else f" {first.year}"
    return f"{first.day} {first:%b}{year} – {date_text(last)}"
