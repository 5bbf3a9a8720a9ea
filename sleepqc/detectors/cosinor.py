"""The 24-hour cosinor, and the rough nights that it implies (Chen & Sun 2024, section 2)."""

from dataclasses import dataclass

import numpy as np

from sleepqc.clock import DAY, MINUTE, clock_text, nearest_minute
from sleepqc.minutes import Minutes
from sleepqc.recording import BoolArray, FloatArray


@dataclass(frozen=True)
class Cosinor:
    """mesor + amplitude * cos(2 pi (t - acrophase) / 24 h), in counts per minute."""

    mesor: float
    amplitude: float
    acrophase_s: float  # clock time of the peak, in seconds after midnight

    @property
    def acrophase_clock(self) -> str:
        return clock_text(nearest_minute(round(self.acrophase_s)))

    def curve(self, minutes: Minutes) -> FloatArray:
        return self.mesor + self.amplitude * np.cos(_phase(minutes) - 2 * np.pi * self.acrophase_s / DAY)

    def rough_sleep(self, minutes: Minutes, night_fraction: float) -> BoolArray:
        """The minutes in which the curve lies in the lowest `night_fraction` of its range.

        The paper's algorithm 1 has two thresholds and omits the curve's minimum; this is the authors' code.
        """
        curve = self.curve(minutes)
        return np.asarray(curve <= curve.min() + night_fraction * np.ptp(curve))


def fit_cosinor(counts: Minutes) -> Cosinor:
    """Linear least squares, which has the same optimum as the paper's iterative fit. NaN minutes are left out."""
    known = ~np.isnan(counts.values)
    phase = _phase(counts)[known]
    design = np.stack([np.ones_like(phase), np.cos(phase), np.sin(phase)])
    mesor, a, b = np.linalg.lstsq(design @ design.T, design @ counts.values[known])[0]
    return Cosinor(float(mesor), float(np.hypot(a, b)), float(np.arctan2(b, a) / (2 * np.pi) * DAY % DAY))


def rough_edges(rough_sleep: BoolArray, end_margin_min: int) -> list[int]:
    """How many minutes come before each change of state, but for changes too near an end of the data."""
    edges = (np.flatnonzero(np.diff(rough_sleep)) + 1).tolist()
    return [edge for edge in edges if end_margin_min <= edge <= len(rough_sleep) - end_margin_min]


def _phase(minutes: Minutes) -> FloatArray:
    seconds = minutes.start % DAY + MINUTE * np.arange(len(minutes.values), dtype=np.float64)
    return 2 * np.pi / DAY * seconds
