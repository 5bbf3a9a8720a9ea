"""A 24-hour cosine passed through a Hill function, which lets it have a flat night and steep edges."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import scipy

from sleepqc.clock import DAY, MINUTE
from sleepqc.detectors.cosinor import DAY_MIN, PHASE
from sleepqc.minutes import Minutes
from sleepqc.recording import BoolArray, FloatArray, IntArray

# Floor and rise, for counts scaled to 0..1; steepness; half point. The last parameter, the peak's phase, is free.
LOWEST, HIGHEST = np.array([0, 0, 1, 0.05]), np.array([1, 2, 50, 1.95])
GRID_STEP_MIN = 10
GRID_STEEPNESS = (1.2, 2.5, 6, 15, 45)
GRID_NIGHT_H = np.arange(2.5, 21.5, 0.5)

_Function = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True)
class SigmoidCosine:
    """The curve floor + rise * u^s / (half_point^s + u^s), with steepness s and u = 1 + cos(2 pi (t - peak) / 24 h)."""

    floor: float
    rise: float
    steepness: float
    half_point: float
    peak_s: float  # clock time, in seconds after midnight

    def curve(self, minutes: Minutes) -> FloatArray:
        return self._day()[_minute_of_day(minutes)]

    def rough_sleep(self, minutes: Minutes, night_fraction: float) -> BoolArray:
        """The minutes in the lowest `night_fraction` of the curve's range. The paper omits the curve's minimum."""
        day = self._day()
        return np.asarray(day <= day.min() + night_fraction * np.ptp(day))[_minute_of_day(minutes)]

    def _day(self) -> FloatArray:
        u = _raised_cosine(PHASE - 2 * np.pi * self.peak_s / DAY)
        return self.floor + self.rise * _hill(u, self.steepness, self.half_point)


def fit_sigmoid_cosine(counts: Minutes) -> SigmoidCosine:
    """The least-squares curve of counts that vary. NaN minutes are left out.

    The paper's own five parameters cannot all be identified, so these differ. The mean daily profile, weighted by
    its numbers of days, has the same optimum as the whole series. A grid search replaces the paper's many starts.
    """
    known = ~np.isnan(counts.values)
    y, minute = counts.values[known], _minute_of_day(counts)[known]
    low, spread = float(y.min()), float(np.ptp(y))
    days = np.bincount(minute, minlength=DAY_MIN).astype(np.float64)
    totals = np.bincount(minute, (y - low) / spread, minlength=DAY_MIN).astype(np.float64)
    profile = totals / np.maximum(days, 1)
    # Scaled so that the optimiser's tolerances mean the same however far a lone spike flattens the profile.
    weight = np.sqrt(days) / profile.max()

    @lru_cache(maxsize=1)  # the optimiser asks for the Jacobian where it last took the residuals
    def shape(steepness: float, half_point: float, peak: float) -> tuple[FloatArray, FloatArray]:
        u = _raised_cosine(PHASE - peak)
        return u, _hill(u, steepness, half_point)

    def residuals(p: FloatArray) -> FloatArray:
        return np.asarray(weight * (p[0] + p[1] * shape(*p[2:])[1] - profile))

    def jacobian(p: FloatArray) -> FloatArray:
        _, rise, steepness, half_point, peak = p
        u, hill = shape(steepness, half_point, peak)
        slope = rise * hill * (1 - hill)
        by_shape = np.log(u / half_point), -steepness / half_point, steepness * np.sin(PHASE - peak) / u
        return np.column_stack([weight, weight * hill, *(weight * slope * each for each in by_shape)])

    floor, rise, steepness, half_point, peak = _within_bounds(residuals, jacobian, _best_on_grid(totals, days)).tolist()
    return SigmoidCosine(low + spread * floor, spread * rise, steepness, half_point, peak / (2 * np.pi) * DAY % DAY)


def _within_bounds(residuals: _Function, jacobian: _Function, start: FloatArray) -> FloatArray:
    """The optimum by Levenberg-Marquardt, with bounded parameters as sines: twice as fast as scipy's own bounds."""
    middle, reach = (HIGHEST + LOWEST) / 2, (HIGHEST - LOWEST) / 2

    def bounded(free: FloatArray) -> FloatArray:
        return np.append(middle + reach * np.sin(free[:-1]), free[-1])

    def misfits(free: FloatArray) -> FloatArray:
        return residuals(bounded(free))

    def slopes(free: FloatArray) -> FloatArray:
        return np.asarray(jacobian(bounded(free)) * np.append(reach * np.cos(free[:-1]), 1))

    inside = np.clip((start[:-1] - middle) / reach, -0.9999, 0.9999)  # on a bound, the sine has no slope
    first = np.append(np.arcsin(inside), start[-1])
    best = scipy.optimize.least_squares(misfits, first, slopes, method="lm", x_scale="jac", ftol=1e-6, max_nfev=40)
    return bounded(best.x)


def _best_on_grid(totals: FloatArray, days: FloatArray) -> FloatArray:
    """Tries each shape at each phase. Floor and rise then follow by linear regression."""
    totals, days = (each.reshape(-1, GRID_STEP_MIN).sum(axis=1) for each in (totals, days))
    phase, steepness, half_point, shapes, shifts = _grid()
    n, mean = days.sum(), totals.sum() / days.sum()
    sums = shapes @ days[shifts]
    covariance = shapes @ totals[shifts] - mean * sums
    rise = np.maximum(covariance, 0) / np.maximum(shapes**2 @ days[shifts] - sums**2 / n, 1e-9)
    best = shape, shift = np.unravel_index(np.argmax(rise * covariance), rise.shape)
    return np.array([mean - rise[best] * sums[best] / n, rise[best], steepness[shape], half_point[shape], phase[shift]])


@cache
def _grid() -> tuple[FloatArray, FloatArray, FloatArray, FloatArray, IntArray]:
    """The phases; each shape's steepness, half point and values; and the indices that turn a day to each phase."""
    phase = PHASE.reshape(-1, GRID_STEP_MIN).mean(axis=1)
    steepness, half_point = (
        each.ravel() for each in np.meshgrid(GRID_STEEPNESS, 1 - np.cos(np.pi * GRID_NIGHT_H / 24))
    )
    shapes = _hill(_raised_cosine(phase - phase[0]), steepness[:, None], half_point[:, None])
    shifts = np.add.outer(np.arange(len(phase)), np.arange(len(phase))) % len(phase)
    return phase, steepness, half_point, shapes, shifts


def _hill(u: FloatArray, steepness: float | FloatArray, half_point: float | FloatArray) -> FloatArray:
    log_odds = steepness * (np.log(u) - np.log(half_point))
    return np.asarray(1 / (1 + np.exp(-np.maximum(log_odds, -40))))  # smaller values would be subnormal, and slow


def _raised_cosine(phase: FloatArray) -> FloatArray:
    return np.asarray(np.maximum(1 + np.cos(phase), 1e-12))


def _minute_of_day(minutes: Minutes) -> IntArray:
    return (minutes.start // MINUTE + np.arange(len(minutes.values))) % DAY_MIN
