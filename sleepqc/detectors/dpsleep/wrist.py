"""DPSleep's wrist-off rule for raw acceleration."""

from typing import NamedTuple

import numpy as np

from sleepqc.detectors.dpsleep.activity import window_means, window_sums
from sleepqc.recording import BoolArray, FloatArray

WINDOW_MIN = 150
MIN_RECORDED_SHARE = 0.9  # of a window, so that a dropped minute does not hide a removal


class WristOff(NamedTuple):
    off: BoolArray
    maybe: BoolArray  # the other minutes of still windows


def wrist_off(sd: FloatArray, threshold_g: float) -> WristOff:
    """The minutes that start or end a still window, where the length of the axes' mean SDs is under the threshold.

    The authors also use windows that the recording's ends shorten, and count missing minutes as still; both take quiet
    sleep for a removal. Their rule misses the middle of a removal under five hours, which is returned as `maybe`.
    """
    recorded = ~np.isnan(sd.sum(axis=1))
    still = np.linalg.norm([window_means(axis, WINDOW_MIN) for axis in sd.T], axis=0) < threshold_g
    starts, ends = still & (np.array(window_sums(recorded, WINDOW_MIN)) >= MIN_RECORDED_SHARE * (WINDOW_MIN + 1))
    starts[-WINDOW_MIN:] = ends[:WINDOW_MIN] = False
    off = (starts | ends) & recorded
    _, started = window_sums(starts, WINDOW_MIN)
    return WristOff(off, (started > 0) & recorded & ~off)
