"""The single most likely change in the scale of gamma-distributed counts (Chen & Sun 2024, eq. 2.6 to 2.9)."""

import numpy as np
from scipy.special import digamma, zeta

from sleepqc.recording import FloatArray

COUNT_OFFSET = 0.1  # the gamma likelihood needs positive counts
CONSTANT_BELOW = 1e-12


def gamma_shape(log_ratio: float) -> float:
    """The maximum-likelihood shape, given ln(mean x) - mean(ln x): Newton's method from Minka's approximation."""
    shape = (3 - log_ratio + np.sqrt((log_ratio - 3) ** 2 + 24 * log_ratio)) / (12 * log_ratio)
    for _ in range(4):
        shape -= (np.log(shape) - digamma(shape) - log_ratio) / (1 / shape - zeta(2, shape))
    return float(shape)


def fitted_shape(x: FloatArray) -> float | None:
    """Of positive values; None if they are constant or fewer than two."""
    if len(x) < 2:
        return None
    log_ratio = float(np.log(x.mean()) - np.log(x).mean())
    return None if log_ratio < CONSTANT_BELOW else gamma_shape(log_ratio)


def change_point(counts: FloatArray, edge_penalty: float, offset: float = COUNT_OFFSET) -> int | None:
    """How many of the counts come before the change; None if they are constant or fewer than two.

    The penalty keeps the point away from the ends of the window. Equation 2.9 prints ln(n xi) where
    the authors' code, followed here, has ln(k xi).
    """
    x = counts + offset
    if (shape := fitted_shape(x)) is None:
        return None
    length = len(x)
    k = np.arange(1, length)
    before = np.cumsum(x)[:-1]
    after = np.cumsum(x[::-1])[-2::-1]
    fit = k * np.log(before / k) + (length - k) * np.log(after / (length - k))
    penalty = edge_penalty * (2 * k / length - 1) ** 2 * np.log(length)
    return int(np.argmin(2 * shape * fit + penalty)) + 1
