"""The non-parametric description of the rest-activity rhythm (Witting et al. 1990; Van Someren et al. 1999)."""

from dataclasses import dataclass, replace

import numpy as np

from sleepqc.recording import FloatArray, IntArray
from sleepqc.stats.circular import DAY_MIN
from sleepqc.stats.spread import varies
from sleepqc.variables.definition import CLOCK, variable

HOUR_MIN = 60
LEAST_MIN_IN_HOUR = 30
LEAST_HOURS = 48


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


def rhythm(activity: FloatArray, local_min: IntArray) -> Rhythm:
    """The rhythm of the minutes that are not NaN. `local_min` is their local time, in minutes since 1970."""
    known = ~np.isnan(activity)
    activity, local_min = activity[known], local_min[known]
    if not len(activity):
        return Rhythm()
    found = _hourly(activity, local_min // HOUR_MIN)
    times_seen = np.bincount(local_min % DAY_MIN, minlength=DAY_MIN)
    if not times_seen.all():
        return found
    day = np.bincount(local_min % DAY_MIN, activity) / times_seen
    five, ten = _windows(day, 5 * HOUR_MIN), _windows(day, 10 * HOUR_MIN)
    l5, m10 = float(five.min()), float(ten.max())
    amplitude = (m10 - l5) / (m10 + l5) if m10 + l5 > 0 else None
    return replace(
        found, l5=l5, l5_start=int(five.argmin()), m10=m10, m10_start=int(ten.argmax()), relative_amplitude=amplitude
    )


def _hourly(activity: FloatArray, hour: IntArray) -> Rhythm:
    """IS and IV. Each hour of the day weighs as often as it was seen, and only steps between neighbours count."""
    hours, index, minutes = np.unique(hour, return_inverse=True, return_counts=True)
    full = minutes >= LEAST_MIN_IN_HOUR
    hours, means = hours[full], (np.bincount(index, activity) / minutes)[full]
    if len(means) < LEAST_HOURS or not varies(means):
        return Rhythm()
    _, of_day, days = np.unique(hours % 24, return_inverse=True, return_counts=True)
    usual = (np.bincount(of_day, means) / days)[of_day]
    steps = np.diff(means)[np.diff(hours) == 1]
    return Rhythm(float(usual.var() / means.var()), float(np.mean(steps**2) / means.var()) if len(steps) else None)


def _windows(day: FloatArray, length: int) -> FloatArray:
    """The mean from each minute on, round midnight. It is rounded, so that of equal windows the first is found."""
    return np.round(np.convolve(np.append(day, day[: length - 1]), np.ones(length), "valid") / length, 9)
