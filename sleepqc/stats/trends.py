"""Statistics of one person's nights over weeks to years, after Rahimi-Eichi et al. (2021).

A series has a value for every calendar day, and NaN where there is none, so that a gap never closes up.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats

from sleepqc.recording import FloatArray, IntArray
from sleepqc.stats.circular import DAY_MIN, unwrap_clock
from sleepqc.stats.spread import NOISE

WINDOW_DAYS = 14
MOST_MISSING = 2  # the paper says this twice, and three once
LONGEST_LAG_DAYS = 21
FEWEST_PAIRS = 10


@dataclass(frozen=True)
class Slope:
    """The change in the outcome for one unit more of the predictor, with its 95% interval."""

    slope: float
    low: float
    high: float
    p: float
    n: int


def backward_average(series: FloatArray) -> FloatArray:
    """The mean of each day and the 13 before it. Days before the first count as missing."""
    windows = sliding_window_view(np.append(np.full(WINDOW_DAYS, np.nan), series), WINDOW_DAYS)[1:]
    known = np.count_nonzero(~np.isnan(windows), axis=1)
    return np.asarray(np.nansum(windows, axis=1) / np.where(known >= WINDOW_DAYS - MOST_MISSING, known, np.nan))


def autocorrelation(series: FloatArray) -> tuple[FloatArray, IntArray]:
    """Pearson's r for each lag from 1 day, over the pairs of days that both have a value, and the number of pairs.

    NaN with too few pairs, or where the values do not vary.
    """
    r, pairs = np.full(LONGEST_LAG_DAYS, np.nan), np.zeros(LONGEST_LAG_DAYS, np.int64)
    for i in range(LONGEST_LAG_DAYS):
        both = np.array([series[: -i - 1], series[i + 1 :]])
        both = both[:, ~np.isnan(both).any(axis=0)]
        pairs[i] = both.shape[1]
        if pairs[i] >= FEWEST_PAIRS and both.std(axis=1).min() > NOISE:
            r[i] = np.corrcoef(both)[0, 1]
    return r, pairs


def weekday_adjusted_slope(predictor: FloatArray, outcome: FloatArray, weekdays: IntArray) -> Slope | None:
    """The slope of R's `lm(outcome ~ predictor + factor(weekday))`, on the days that have both values.

    None with too few days, or if either does not vary within weekdays.
    """
    known = ~np.isnan(predictor) & ~np.isnan(outcome)
    if (n := int(known.sum())) < FEWEST_PAIRS:
        return None
    # Taking each weekday's mean from both sides leaves the same slope and residuals (Frisch and Waugh 1933).
    _, group, sizes = np.unique(weekdays[known], return_inverse=True, return_counts=True)
    x, y = (each[known] - (np.bincount(group, each[known]) / sizes)[group] for each in (predictor, outcome))
    if min(x.std(), y.std()) <= NOISE:
        return None
    slope, freedom = float(x @ y / (x @ x)), n - len(sizes) - 1
    error = float(np.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x)))
    reach = float(stats.t.ppf(0.975, freedom)) * error
    p = float(2 * stats.t.sf(abs(slope) / error, freedom)) if error else 0.0
    return Slope(slope, slope - reach, slope + reach, p, n)


def clock_median(minutes: FloatArray) -> float:
    """The median clock time, in minutes since midnight, so that 23:50 and 00:10 give 00:00."""
    return float(np.median(unwrap_clock(minutes))) % DAY_MIN
