"""Each minute's activity, ranked against the whole recording, and the moving averages that every step is built from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sleepqc.errors import NotApplicableError
from sleepqc.recording import BoolArray, FloatArray

Classes = NDArray[np.uint8]

OFF, LOWEST, LOW, MEDIUM, HIGH, HIGHEST = range(6)
PERCENTILES = (10, 25, 50, 75)


@dataclass(frozen=True, eq=False)
class Ranking:
    percentiles: FloatArray
    classes: Classes
    levels: Classes  # 1 to 20, by twentieths of the moving minutes; 0 if off
    score: FloatArray  # from -1, surely awake, to 1, as quiet as sleep


def rank(power: FloatArray, window_min: int, vigorous: BoolArray | None = None) -> Ranking:
    """DPSleep's activity classes and sleep score. `power` is NaN where off wrist or missing.

    Low activity on either side of a minute decides its class, but high activity decides its score. Unlike the authors'
    code, the averages leave out off-wrist minutes, and a button press has no class of its own. The authors
    also rank only averages above 0. With counts that drops much of sleep and lifts the 25th percentile into waking, so
    here zeros are ranked, and score as quiet even if that percentile is 0 too.
    """
    off = np.isnan(power)
    forward, backward = window_means(power, window_min)
    percentiles = np.percentile(forward[~off], PERCENTILES, method="hazen")
    q10, q25, q50, q75 = percentiles
    if np.isclose(q10, q75, atol=0):
        raise NotApplicableError("The activity hardly or never changes, so DPSleep cannot tell rest from movement.")
    lo, hi = np.minimum(forward, backward), np.maximum(forward, backward)
    classes = np.select([off, lo <= q10, lo <= q25, hi > q75, hi > q50], [OFF, LOWEST, LOW, HIGHEST, HIGH], MEDIUM)
    awake = hi > q75 if vigorous is None else (hi > q75) | vigorous
    score = np.select([off, awake, hi > q50, (lo < q25) | (lo == 0)], [0.0, -1.0, -0.75, 1.0], 0.0)
    return Ranking(percentiles, classes.astype(np.uint8), activity_levels(power), score)


def activity_levels(power: FloatArray) -> Classes:
    """The level of each minute's mean with the next. As for the authors, zeros are not ranked, and are lowest."""
    off = np.isnan(power)
    means = window_means(power, 1)[0]
    bounds = np.percentile(means[~off & (means > 0)], range(5, 100, 5), method="hazen")
    return np.where(off, OFF, 1 + np.searchsorted(bounds, means)).astype(np.uint8)


def window_sums(values: FloatArray | BoolArray, k: int) -> tuple[FloatArray, FloatArray]:
    """The sums over t ... t + k and over t - k ... t, for each minute t."""
    if values.dtype == bool:
        totals = np.cumsum(np.concatenate([np.zeros(k + 1), values, np.zeros(k)]))
        sums = totals[k + 1 :] - totals[: -k - 1]
    else:  # the rounding of a running total would break the ties between equally quiet windows
        sums = np.convolve(values, np.ones(k + 1))
    return sums[k:], sums[: len(values)]


def window_means(values: FloatArray | BoolArray, k: int) -> tuple[FloatArray, FloatArray]:
    """The forward and the backward mean. Windows shorten at the ends and skip NaN; an empty one gives 0."""
    known = ~np.isnan(values)
    forward, backward = window_sums(np.where(known, values, 0.0), k)
    n_forward, n_backward = window_sums(known, k)
    return forward / np.maximum(n_forward, 1), backward / np.maximum(n_backward, 1)


def filled(mask: BoolArray, hole_min: int) -> BoolArray:
    """The mask with holes of up to `hole_min` minutes closed."""
    forward, backward = window_sums(mask, hole_min)
    return (forward > 0) & (backward > 0)
