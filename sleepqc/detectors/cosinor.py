"""The 24-hour cosinor, and the rough nights that it implies (Chen & Sun 2024, section 2)."""

import math
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import DAY, MINUTE, Span, nearest_minute
from sleepqc.minutes import Minutes
from sleepqc.recording import BoolArray, FloatArray
from sleepqc.zone import LocalClock

DAY_MIN = DAY // MINUTE
PHASE = 2 * np.pi * np.arange(DAY_MIN, dtype=np.float64) / DAY_MIN
_TERMS = np.stack([np.ones(DAY_MIN), np.cos(PHASE), np.sin(PHASE)])


@dataclass(frozen=True)
class Cosinor:
    """The curve mesor + amplitude * cos(2 pi (t - acrophase) / 24 h), in counts per minute."""

    mesor: float
    amplitude: float
    acrophase_s: float  # clock time of the peak, in seconds after midnight

    def local_peak_s(self, clock: LocalClock, stretch: Span) -> int:
        """The time of the peak, on the local clock of the middle of the stretch that was fitted."""
        return nearest_minute(round(self.acrophase_s) + clock.local(stretch.midpoint) - stretch.midpoint) % DAY

    def curve(self, minutes: Minutes) -> FloatArray:
        return np.resize(self._first_day(minutes), len(minutes.values))

    def rough_sleep(self, minutes: Minutes, night_fraction: float) -> BoolArray:
        """The minutes in which the curve lies in the lowest `night_fraction` of its range.

        The paper's algorithm 1 has two thresholds and omits the curve's minimum; this is the authors' code.
        """
        day = self._first_day(minutes)
        low, high = day.min(), day.max()
        return np.resize(day <= low + night_fraction * (high - low), len(minutes.values))

    def _first_day(self, minutes: Minutes) -> FloatArray:
        peak = 2 * math.pi * (self.acrophase_s - minutes.start % DAY) / DAY
        weights = np.array([self.mesor, self.amplitude * math.cos(peak), self.amplitude * math.sin(peak)])
        return np.asarray(weights @ _TERMS)[: len(minutes.values)]


def fit_cosinor(counts: Minutes) -> Cosinor:
    """The cosinor of the known minutes by linear least squares, which has the optimum of the paper's iterative fit.

    The terms repeat daily, so the days are summed first.
    """
    days = np.concatenate([counts.values, np.full(-len(counts.values) % DAY_MIN, np.nan)]).reshape(-1, DAY_MIN)
    unknown = np.isnan(days)
    days[unknown] = 0
    weighted = _TERMS * (len(days) - unknown.sum(axis=0, dtype=np.float64))
    mesor, a, b = np.linalg.lstsq(weighted @ _TERMS.T, _TERMS @ days.sum(axis=0))[0].tolist()
    return Cosinor(mesor, math.hypot(a, b), (counts.start % DAY + math.atan2(b, a) / (2 * math.pi) * DAY) % DAY)


def rough_edges(rough_sleep: BoolArray, end_margin_min: int) -> list[int]:
    """How many minutes come before each change of state, but for changes too near an end of the data."""
    edges = (np.flatnonzero(np.diff(rough_sleep)) + 1).tolist()
    return [edge for edge in edges if end_margin_min <= edge <= len(rough_sleep) - end_margin_min]
