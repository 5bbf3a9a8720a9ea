"""How much of a measurement's variance is due to the method, the person and the night."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sleepqc.recording import FloatArray
from sleepqc.stats.repeated import mean_squares
from sleepqc.stats.spread import varies


@dataclass(frozen=True)
class VarianceShares:
    """The shares of variance, from 0 to 1, which add up to 1."""

    nights: int
    people: int
    method: float | None = None  # a constant difference between the methods
    person: float | None = None
    night: float | None = None  # within a person, and seen by every method
    residual: float | None = None  # the methods' disagreement from night to night
    reason: str = ""


def variance_shares(values: FloatArray, people: Sequence[str]) -> VarianceShares:
    """The shares of variance in `values`, with a row a night and a column a method. Rows with a NaN are left out.

    The model is that of Chen & Sun (2024, table 4): random effects of method, person, and night within person. It is
    fitted by expected mean squares (Searle et al. 1992), which allow unequal numbers of nights and equal REML when
    the numbers are equal. A negative estimate counts as 0.
    """
    known = ~np.isnan(values).any(axis=1)
    values = values[known]
    _, person, sizes = np.unique(np.array(people, dtype=str)[known], return_inverse=True, return_counts=True)
    (nights, methods), count = values.shape, len(sizes)
    if methods < 2 or count < 2 or nights == count:
        reason = "Variance shares need 2 methods and 2 people, one of them with 2 nights."
        return VarianceShares(nights, count, reason=reason)
    if not varies(values):
        return VarianceShares(nights, count, reason="The values do not vary.")
    squares = mean_squares(values)
    by_night = values.mean(axis=1)
    by_person = np.bincount(person, by_night) / sizes
    within = np.sum((by_night - by_person[person]) ** 2) / (nights - count)
    between = sizes @ (by_person - by_night.mean()) ** 2 / (count - 1)
    nights_each = (nights - sizes @ sizes / nights) / (count - 1)
    method = (squares.columns - squares.residual) / nights
    parts = np.maximum([method, (between - within) / nights_each, within - squares.residual / methods], 0)
    parts = np.append(parts, squares.residual)
    return VarianceShares(nights, count, *(parts / parts.sum()).tolist())
