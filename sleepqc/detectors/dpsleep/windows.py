"""The moving averages from which every step of DPSleep is built."""

import numpy as np

from sleepqc.recording import BoolArray, FloatArray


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
