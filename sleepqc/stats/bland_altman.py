"""Agreement between two measurements of one quantity (Bland & Altman 1986, 1999)."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtr, stdtrit

from sleepqc.recording import FloatArray
from sleepqc.stats.spread import varies

LIMIT_SDS = 1.96


@dataclass(frozen=True)
class BlandAltman:
    """Bias and limits, in the unit of the measurements. A difference is the measurement less the reference."""

    n: int
    median_abs_error: float | None = None
    bias: float | None = None  # the mean difference
    bias_low: float | None = None  # its 95% confidence interval, by Student's t
    bias_high: float | None = None
    sd: float | None = None  # of the differences
    lower_limit: float | None = None  # of agreement: bias - 1.96 sd
    upper_limit: float | None = None
    slope: float | None = None  # proportional bias: least squares of the difference on the mean of the pair
    intercept: float | None = None
    slope_p: float | None = None  # two-sided
    reason: str = ""


def bland_altman(measured: FloatArray, reference: FloatArray) -> BlandAltman:
    """The agreement of paired values. Pairs with a NaN are left out, and the others are taken as independent."""
    known = ~np.isnan(measured + reference)
    measured, reference = measured[known], reference[known]
    difference, n = measured - reference, len(measured)
    if not n:
        return BlandAltman(0, reason="There are no pairs.")
    bias = float(difference.mean())
    result = BlandAltman(n, float(np.median(np.abs(difference))), bias)
    if n < 2:
        return replace(result, reason="Limits of agreement need at least 2 pairs.")
    sd = float(difference.std(ddof=1))
    reach = float(stdtrit(n - 1, 0.975)) * sd / n**0.5
    limits = bias - LIMIT_SDS * sd, bias + LIMIT_SDS * sd
    result = BlandAltman(n, result.median_abs_error, bias, bias - reach, bias + reach, sd, *limits)
    mean = (measured + reference) / 2
    if n < 3:
        return replace(result, reason="Proportional bias needs at least 3 pairs.")
    if not all(map(varies, (measured, reference, mean, difference))):
        # With one side constant, the slope is 2 or -2 by arithmetic alone.
        return replace(result, reason="Proportional bias needs both sides, and their difference, to vary.")
    return _with_slope(result, mean, difference)


def _with_slope(result: BlandAltman, mean: FloatArray, difference: FloatArray) -> BlandAltman:
    x, y = mean - mean.mean(), difference - difference.mean()
    slope, df = float(x @ y / (x @ x)), len(x) - 2
    error = float(np.sqrt(np.sum((y - slope * x) ** 2) / df / (x @ x)))
    p = 2 * float(stdtr(df, -abs(slope) / error)) if error else 0.0
    return replace(result, slope=slope, intercept=float(difference.mean() - slope * mean.mean()), slope_p=p)
