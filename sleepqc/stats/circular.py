"""Clock times, which lie on a circle."""

import math

import numpy as np

from sleepqc.recording import FloatArray
from sleepqc.stats.spread import NOISE

DAY_MIN = 1440


def unwrap_clock(minutes: FloatArray) -> FloatArray:
    """Minutes since midnight, each moved by whole days to within 12 h of their mean direction (Fisher 1993).

    23:50 and 00:10 then lie 20 min apart, for day sleepers too, and ordinary statistics apply. Chen & Sun (2024) add
    24 h to onsets after midnight, which does the same for people who sleep at night.
    """
    centre = np.angle(np.exp(2j * np.pi * minutes / DAY_MIN).sum()) / (2 * np.pi) % 1 * DAY_MIN
    return np.asarray(minutes - DAY_MIN * np.round((minutes - centre) / DAY_MIN))


def circular_mean(minutes: FloatArray) -> float | None:
    """The mean clock time, in minutes since midnight. None if the times cancel out, as 00:00 and 12:00 do."""
    resultant = _resultant(minutes)
    return round(float(np.angle(resultant)) / (2 * np.pi) * DAY_MIN, 6) % DAY_MIN if abs(resultant) > NOISE else None


def circular_sd(minutes: FloatArray) -> float | None:
    """The circular SD, √(−2 ln R), in minutes. For times within a few hours it is close to the population SD."""
    length = min(abs(_resultant(minutes)), 1.0)
    return math.sqrt(abs(2 * math.log(length))) / (2 * np.pi) * DAY_MIN if length > NOISE else None


def clock_difference(minutes: float, other: float) -> float:
    """How much later the first is, the shorter way round."""
    return (minutes - other + DAY_MIN / 2) % DAY_MIN - DAY_MIN / 2


def _resultant(minutes: FloatArray) -> complex:
    return complex(np.exp(2j * np.pi * minutes / DAY_MIN).mean())
