"""The compiled Wasserstein series. Importing numba is slow, so import this module only where it is called."""

import numba
import numpy as np

from sleepqc.recording import FloatArray


@numba.njit(cache=True)
def _replace(window: FloatArray, leaving: float, entering: float) -> None:
    """Keeps the window sorted: the block between the two values' places moves by one."""
    old, new = np.searchsorted(window, leaving), np.searchsorted(window, entering)
    if new > old:
        block = window[old:new]
        for i in range(len(block) - 1):
            block[i] = block[i + 1]
        block[-1] = entering
    else:
        block = window[new : old + 1]
        for i in range(len(block) - 1, 0, -1):
            block[i] = block[i - 1]
        block[0] = entering


# Reassociation alone lets the sum vectorise. Serial, because a job's process dies if its parent ran OpenMP.
@numba.njit(cache=True, fastmath={"reassoc"})
def sliding_distances(values: FloatArray, window: int) -> FloatArray:
    """The distance at each index with a whole window on both sides. There must be one, and no NaN."""
    distances = np.empty(len(values) - 2 * window + 1)
    before, after = np.sort(values[:window]), np.sort(values[window : 2 * window])
    for i in range(len(distances)):
        if i:
            _replace(before, values[i - 1], values[i - 1 + window])
            _replace(after, values[i - 1 + window], values[i - 1 + 2 * window])
        total = 0.0
        for k in range(window):
            total += abs(before[k] - after[k])
        distances[i] = total / window
    return distances
