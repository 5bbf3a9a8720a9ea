"""The non-parametric description of the rest-activity rhythm (Witting et al. 1990; Van Someren et al. 1999)."""

from dataclasses import dataclass, replace

import numpy as np

from sleepqc.clock import MINUTE, duration_text
from sleepqc.minutes import Minutes
from sleepqc.recording import FloatArray, IntArray
from sleepqc.review.review import Review
from sleepqc.stats.circular import DAY_MIN
from sleepqc.stats.spread import varies
from sleepqc.variables.definition import CLOCK, TEXT, variable

HOUR_MIN = 60
LEAST_MIN_IN_HOUR = 30
LEAST_HOURS = 48
MOST_UNSEEN_MIN = 120  # of the average day
L5_MIN, M10_MIN = 5 * HOUR_MIN, 10 * HOUR_MIN


@dataclass(frozen=True)
class Rhythm:
    interdaily_stability: float | None = variable(
        "0 to 1",
        "Interdaily stability (IS): the share of the variance of hourly activity that the average day explains",
    )
    intradaily_variability: float | None = variable(
        "about 0 to 2",
        "Intradaily variability (IV): the mean squared change in activity from one hour to the next, over the "
        "variance of hourly activity",
    )
    l5: float | None = variable(
        "activity", "The mean activity in the least active 5 consecutive hours of the average day (L5)"
    )
    l5_start: float | None = variable(CLOCK, "The local time at which the average day's least active 5 hours begin")
    m10: float | None = variable(
        "activity", "The mean activity in the most active 10 consecutive hours of the average day (M10)"
    )
    m10_start: float | None = variable(CLOCK, "The local time at which the average day's most active 10 hours begin")
    relative_amplitude: float | None = variable(
        "0 to 1",
        "Relative amplitude (RA): the contrast of the most active 10 hours with the least active 5, (`m10` − `l5`) / "
        "(`m10` + `l5`)",
    )
    rhythm_reason: str | None = variable(TEXT, "The reason why any of IS, IV, L5, M10 and RA is empty")


def usable_activity(review: Review, activity: Minutes) -> tuple[FloatArray, IntArray]:
    """The arguments of `rhythm`: the activity without unworn time and excluded days, and its local times."""
    excluded = [night.day for night in review.final_nights if night.status == "excluded"]
    left_out = activity.mask([*(review.analysis.wear.not_worn if review.analysis else ()), *excluded])
    local_min = review.clock.locals(activity.start + MINUTE * np.arange(len(activity.values))) // MINUTE
    return np.where(left_out | bool(review.mark("excluded")), np.nan, activity.values), local_min


def average_day(activity: FloatArray, local_min: IntArray) -> FloatArray:
    """The mean activity in each minute since local midnight; NaN for one that no day has."""
    known = ~np.isnan(activity)
    of_day = local_min[known] % DAY_MIN
    with np.errstate(invalid="ignore"):
        return np.asarray(np.bincount(of_day, activity[known], DAY_MIN) / np.bincount(of_day, minlength=DAY_MIN))


def rhythm(activity: FloatArray, local_min: IntArray) -> Rhythm:
    """The rhythm of the minutes that are not NaN. `local_min` is their local time, in minutes since 1970."""
    known = ~np.isnan(activity)
    if not known.any():
        return Rhythm(rhythm_reason="No worn time is left that is not excluded.")
    found, day = _hourly(activity[known], local_min[known] // HOUR_MIN), average_day(activity, local_min)
    if (unseen := int(np.isnan(day).sum())) > MOST_UNSEEN_MIN:
        gap, allowed = (duration_text(minutes * MINUTE) for minutes in (unseen, MOST_UNSEEN_MIN))
        return _because(found, f"L5, M10 and RA need all but {allowed} of the 24 hours, and {gap} were never worn.")
    five, ten = _windows(day, L5_MIN), _windows(day, M10_MIN)
    l5, m10 = float(five.min()), float(ten.max())
    found = replace(found, l5=l5, l5_start=int(five.argmin()), m10=m10, m10_start=int(ten.argmax()))
    if m10 + l5 <= 0:
        return _because(found, "RA needs some activity.")
    return replace(found, relative_amplitude=(m10 - l5) / (m10 + l5))


def _because(found: Rhythm, reason: str) -> Rhythm:
    return replace(found, rhythm_reason=f"{found.rhythm_reason or ''} {reason}".strip())


def _hourly(activity: FloatArray, hour: IntArray) -> Rhythm:
    """IS and IV. Each hour of the day weighs as often as it was seen, and only steps between neighbours count."""
    hours, index, minutes = np.unique(hour, return_inverse=True, return_counts=True)
    full = minutes >= LEAST_MIN_IN_HOUR
    hours, means = hours[full], (np.bincount(index, activity) / minutes)[full]
    if len(means) < LEAST_HOURS or not varies(means):
        return Rhythm(rhythm_reason=f"IS and IV need {LEAST_HOURS} worn hours in which the activity varies.")
    _, of_day, days = np.unique(hours % 24, return_inverse=True, return_counts=True)
    usual = (np.bincount(of_day, means) / days)[of_day]
    steps = np.diff(means)[np.diff(hours) == 1]
    found = Rhythm(float(usual.var() / means.var()))
    if not len(steps):
        return _because(found, "IV needs two worn hours in a row.")
    return replace(found, intradaily_variability=float(np.mean(steps**2) / means.var()))


def _windows(day: FloatArray, length: int) -> FloatArray:
    """The mean of the known minutes from each minute on, round midnight.

    It is rounded, so that of equal windows the first is found.
    """
    circle, window = np.append(day, day[: length - 1]), np.ones(length)
    sums, known = (np.convolve(each, window, "valid") for each in (np.nan_to_num(circle), ~np.isnan(circle)))
    return np.round(sums / known, 9)
