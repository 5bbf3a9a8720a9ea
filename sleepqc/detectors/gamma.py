"""The single most likely change in the scale of gamma-distributed counts (Chen & Sun 2024, eq. 2.6 to 2.9)."""

import math

import numpy as np
import scipy

from sleepqc.recording import FloatArray

COUNT_OFFSET = 0.1  # the gamma likelihood needs positive counts
CONSTANT_BELOW = 1e-12
PRECISE_ABOVE = 1e-3  # a smaller log ratio may drown in the rounding of a long series' sums


def gamma_shape(log_ratio: float) -> float:
    """The maximum-likelihood shape, given ln(mean x) - mean(ln x): Minka's start, then Newton's method on 1 / shape."""
    shape = (3 - log_ratio + math.sqrt((log_ratio - 3) ** 2 + 24 * log_ratio)) / (12 * log_ratio)
    for _ in range(2):
        digamma, trigamma = float(scipy.special.digamma(shape)), float(scipy.special.zeta(2.0, shape))
        shape /= 1 + (math.log(shape) - digamma - log_ratio) / (1 - shape * trigamma)
    return shape


def fitted_shape(x: FloatArray) -> float | None:
    """The gamma shape of positive values; None if they are constant or fewer than two."""
    if len(x) < 2:
        return None
    log_ratio = float(np.log(x.mean()) - np.log(x).mean())
    return None if log_ratio < CONSTANT_BELOW else gamma_shape(log_ratio)


class ChangeSearch:
    """Searches any window of one series. The windows overlap, so they share the series' cumulative sums.

    The penalty keeps a point away from the ends of its window.
    """

    def __init__(self, counts: FloatArray, edge_penalty: float, offset: float = COUNT_OFFSET) -> None:
        self._counts, self._edge_penalty, self._offset = counts, edge_penalty, offset
        # Without the offset, sums of whole counts are exact.
        self._sums, self._log_sums = np.zeros((2, len(counts) + 1))
        np.cumsum(counts, out=self._sums[1:])
        np.cumsum(np.log(counts + offset), out=self._log_sums[1:])
        self._rising = np.arange(len(counts), dtype=np.float64)
        self._falling = self._rising[::-1].copy()

    def __len__(self) -> int:
        return len(self._counts)

    def change_point(self, first: int, end: int) -> int | None:
        """How many of `counts[first:end]` come before the change; None if they are constant or fewer than two.

        Equation 2.9 prints ln(n xi) where the authors' code, followed here, has ln(k xi).
        """
        length = end - first
        if length < 2 or (shape := self._shape(first, end)) is None:
            return None
        k, rest = self._rising[1:length], self._falling[-length:-1]
        sums = self._sums[first + 1 : end]
        before = np.log((sums - self._sums[first]) / k + self._offset)
        after = np.log((self._sums[end] - sums) / rest + self._offset)
        # The criterion over twice the shape. But for a constant, the penalty's (2k/l - 1)² is -4 k (l - k) / l².
        pull = 2 * self._edge_penalty * math.log(length) / (shape * length**2)
        return int((k * before + rest * (after - pull * k)).argmin()) + 1

    def _shape(self, first: int, end: int) -> float | None:
        mean = (self._sums.item(end) - self._sums.item(first)) / (end - first) + self._offset
        log_ratio = math.log(mean) - (self._log_sums.item(end) - self._log_sums.item(first)) / (end - first)
        if log_ratio > PRECISE_ABOVE:
            return gamma_shape(log_ratio)
        return fitted_shape(self._counts[first:end] + self._offset)
