"""The intraclass correlation of raters who all rated the same things."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri

from sleepqc.recording import FloatArray
from sleepqc.stats.repeated import MeanSquares, mean_squares
from sleepqc.stats.spread import varies

FEWEST_ROWS = 3  # with two rows and two raters, the denominator can be 0


@dataclass(frozen=True)
class Icc:
    n: int
    value: float | None = None
    low: float | None = None  # its 95% confidence interval
    high: float | None = None
    reason: str = ""


def icc(ratings: FloatArray) -> Icc:
    """ICC(2,1) of Shrout & Fleiss (1979): two-way random effects, absolute agreement, one rater.

    `ratings` has a row a night and a column a rater. Rows with a NaN are left out, and the others are taken as
    independent.
    """
    ratings = ratings[~np.isnan(ratings).any(axis=1)]
    n, k = ratings.shape
    if n < FEWEST_ROWS or k < 2:
        return Icc(n, reason=f"An ICC needs at least {FEWEST_ROWS} pairs.")
    if not varies(ratings.mean(axis=1)):
        return Icc(n, reason="An ICC needs nights that differ from one another.")
    if not varies(ratings - ratings[:, :1]):
        return Icc(n, 1.0, reason="An ICC has no interval when every pair is identical.")
    rows, columns, residual = squares = mean_squares(ratings)
    value = (rows - residual) / (rows + (k - 1) * residual + k * (columns - residual) / n)
    with np.errstate(all="ignore"):
        low, high = _interval(value, squares, n, k)
    if not low <= value <= high:  # the approximation fails when its degrees of freedom are near 0
        return Icc(n, value, reason="These pairs are too few, or agree too little, to give the ICC an interval.")
    return Icc(n, value, low, high)


def _interval(value: float, squares: MeanSquares, n: int, k: int) -> tuple[float, float]:
    """The ICC's 95% interval, with Satterthwaite's degrees of freedom multiplied out to allow a residual of 0."""
    rows, columns, residual = squares
    a, b = k * value * columns, (n * (1 + (k - 1) * value) - k * value) * residual
    df = np.divide((a + b) ** 2, a**2 / (k - 1) + b**2 / ((n - 1) * (k - 1)))
    rest = k * columns + (k * n - k - n) * residual
    low, high = (n * (rows - f * residual) / (f * rest + n * rows) for f in fdtri(n - 1, df, [0.975, 0.025]))
    return float(low), float(high)
