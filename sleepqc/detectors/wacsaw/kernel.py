"""The compiled Wasserstein series. Importing this loads numba, which is slow, so do it only where it is called."""

import logging
from collections.abc import Callable
from functools import partial

import numba
import numpy as np
from numba.core import event

from sleepqc.recording import FloatArray

FIRST_RUN = "Compiling the code for raw recordings. This happens once after installing, and takes some seconds."
EVERY_RUN = (
    "Compiling the code for raw recordings, which takes some seconds. It cannot be kept for the next run: "
    "set NUMBA_CACHE_DIR to an empty folder that you may write to."
)

_Kernel = Callable[[FloatArray, FloatArray, FloatArray, int], FloatArray]
_SIGNATURE = "float64[::1](float64[::1], float64[::1], float64[::1], int64)"

logger = logging.getLogger(__name__)


def sliding_distances(values: FloatArray, window: int, step: int) -> FloatArray:
    """The distance at every `step`th index with a whole window on both sides. There must be one, and no NaN."""
    return _kernel(values, np.sort(values[:window]), np.sort(values[window : 2 * window]), step)


def _slide(values: FloatArray, before: FloatArray, after: FloatArray, step: int) -> FloatArray:
    """The sliding distances. `before` and `after` come sorted, because numba's own sort is slow to compile."""
    window = len(before)
    distances = np.empty((len(values) - 2 * window) // step + 1)
    for i in range(len(distances)):
        for leaving in range(max(i - 1, 0) * step, i * step):
            _replace(before, values[leaving], values[leaving + window])
            _replace(after, values[leaving + window], values[leaving + 2 * window])
        total = 0.0
        for k in range(window):
            total += abs(before[k] - after[k])
        distances[i] = total / window
    return distances


@numba.njit()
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


class _Announcer(event.Listener):
    """Logs that the kernel is being compiled. numba sends no such event for what it loads from its cache."""

    def on_start(self, compiling: event.Event) -> None:
        if compiling.data["dispatcher"].py_func is _slide:
            logger.warning(FIRST_RUN)

    def on_end(self, compiling: event.Event) -> None:
        pass


def _compiled() -> _Kernel:
    # Reassociation alone lets the sum vectorise. Serial, because a job's process dies if its parent ran OpenMP.
    jit: Callable[..., Callable[[_Kernel], _Kernel]] = partial(numba.njit, _SIGNATURE, fastmath={"reassoc"})
    try:
        with event.install_listener("numba:compile", _Announcer()):
            return jit(cache=True)(_slide)
    except Exception:  # no folder to write to, a full disk and a damaged cache each raise a kind of their own
        logger.warning(EVERY_RUN)
        return jit(cache=False)(_slide)


_kernel = _compiled()
