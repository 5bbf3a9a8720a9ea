"""Each minute's activity, ranked against the person's whole recording."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sleepqc.detectors.dpsleep.windows import window_means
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
