"""Clock times, which lie on a circle."""

import numpy as np

from sleepqc.recording import FloatArray

DAY_MIN = 1440


def unwrap_clock(minutes: FloatArray) -> FloatArray:
    """Minutes since midnight, each moved by whole days to within 12 h of their mean direction (Fisher 1993).

    23:50 and 00:10 then lie 20 min apart, for day sleepers too, and ordinary statistics apply. Chen & Sun (2024) add
    24 h to onsets after midnight, which does the same for people who sleep at night.
    """
    centre = np.angle(np.exp(2j * np.pi * minutes / DAY_MIN).sum()) / (2 * np.pi) % 1 * DAY_MIN
    return np.asarray(minutes - DAY_MIN * np.round((minutes - centre) / DAY_MIN))
