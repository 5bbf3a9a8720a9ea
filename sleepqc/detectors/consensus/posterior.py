"""How likely each minute is to be a night's edge, and what follows: an estimate, its doubt, and an alternative."""

import math
import tomllib
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from statistics import fmean

import numpy as np

from sleepqc.clock import HOUR, MINUTE, Span
from sleepqc.detectors.consensus.features import Candidates, feature_names
from sleepqc.detectors.consensus.settings import ConsensusSettings
from sleepqc.recording import BoolArray, FloatArray, IntArray

WEIGHTS_FILE = Path(__file__).with_name("weights.toml")
SECTIONS = {True: "with_light", False: "without_light"}
DOUBT_TERMS = ("constant", "mass beyond an hour", "unusual time", "far from the detectors")
_ERROR_MIN = np.abs(np.arange(-90, 91))
# The worth of an estimate that is this far off: within half an hour, within an hour, and best of all exact.
_WORTH = (
    1 / (1 + np.exp((_ERROR_MIN - 30) / 5)) + 1 / (1 + np.exp((_ERROR_MIN - 60) / 8)) + 0.6 * np.exp(-_ERROR_MIN / 6)
)
_PEAK_MIN = 15  # on each side of an alternative
_LEAST_MASS = 0.002  # keeps the log odds finite


@dataclass(frozen=True, eq=False)
class Model:
    """The fitted numbers, which benchmarks/fit_consensus.py writes to weights.toml."""

    edges: dict[bool, FloatArray]  # with and without light: a row for each feature, a column for onset and offset
    doubt: FloatArray  # of the log odds that a night is wrong, on DOUBT_TERMS


@cache
def shipped_model() -> Model:
    stored = tomllib.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    return Model(
        {light: np.array([stored[part][name] for name in feature_names(light)]) for light, part in SECTIONS.items()},
        np.array([stored["doubt"][term] for term in DOUBT_TERMS]),
    )


@dataclass(frozen=True, eq=False)
class EdgePosterior:
    times: IntArray  # a minute apart
    chances: FloatArray  # they sum to 1
    usual: int | None
    cut_at: int | None
    others: IntArray
    restful: BoolArray  # where a report can be right
    snaps: IntArray  # the times at which movement plainly stops or starts

    @classmethod
    def of(cls, candidates: Candidates, weights: FloatArray) -> "EdgePosterior":
        scores = np.where(candidates.possible, candidates.features @ weights, -np.inf)
        odds = np.exp(scores - scores.max())
        return cls(
            candidates.times,
            odds / odds.sum(),
            candidates.usual,
            candidates.cut_at,
            candidates.others,
            candidates.restful,
            candidates.times[candidates.possible & candidates.sharp],
        )

    def given(self, reports: IntArray, weight: float, spread_min: float) -> "EdgePosterior":
        """The posterior after reports, which raise the minutes near them and rule out none: a stray does nothing."""
        near = reports[(reports > self.times[0] - HOUR) & (reports < self.times[-1] + HOUR)]
        bumps = np.exp(-0.5 * ((self.times[:, None] - near) / (spread_min * MINUTE)) ** 2)
        chances = self.chances * (1 + weight * self.restful * bumps.max(axis=1, initial=0))
        return replace(self, chances=chances / chances.sum())

    def estimate(self, settings: ConsensusSettings) -> int:
        """The minute of the greatest expected worth, or a sharp edge or the end of the data beside it."""
        best = self._best(self.chances)
        if self.cut_at is not None and abs(best - self.cut_at) <= settings.cut_off_reach_min * MINUTE:
            return self.cut_at
        return self._snapped(best, settings)

    def mass_near(self, time: int, seconds: int) -> float:
        after_s = time - self.times.item(0)
        first, last = math.ceil((after_s - seconds) / MINUTE), (after_s + seconds) // MINUTE
        return float(self.chances[max(first, 0) : max(last + 1, 0)].sum())

    def alternative(self, time: int, settings: ConsensusSettings) -> int | None:
        """The best estimate well away from `time`, if it is a peak of its own and likely enough."""
        apart_s = settings.alternative_apart_min * MINUTE
        distances_s = np.abs(self.times - time)
        on_the_slope = distances_s < apart_s + 2 * MINUTE
        likely = ~on_the_slope & (self._peak_masses >= settings.alternative_mass)
        if not likely.any():
            return None
        away = self.chances * (distances_s >= apart_s)
        peak = (away * (np.abs(self.times - self._best(away)) <= _PEAK_MIN * MINUTE)).argmax()
        return self._snapped(int(self.times[peak]), settings) if likely[peak] and away[peak] else None

    @cached_property
    def _peak_masses(self) -> FloatArray:
        return _smoothed(self.chances, np.ones(2 * _PEAK_MIN + 1))

    def _snapped(self, time: int, settings: ConsensusSettings) -> int:
        near = self.snaps[np.abs(self.snaps - time) <= settings.snap_min * MINUTE]
        return int(near[np.abs(near - time).argmin()]) if len(near) else time

    def _best(self, chances: FloatArray) -> int:
        return int(self.times[np.where(chances > 0, _smoothed(chances, _WORTH), -1).argmax()])


def _smoothed(chances: FloatArray, window: FloatArray) -> FloatArray:
    return np.convolve(chances, window)[len(window) // 2 :][: len(chances)]


def doubt_terms(sleep: Span, onset: EdgePosterior, offset: EdgePosterior) -> FloatArray:
    """The terms of a night's doubt, in the order of `DOUBT_TERMS`."""
    edges = ((onset, sleep.start), (offset, sleep.end))
    mass = onset.mass_near(sleep.start, HOUR) * offset.mass_near(sleep.end, HOUR)
    known = [abs(time - posterior.usual) for posterior, time in edges if posterior.usual is not None]
    unusual_s = max(known, default=HOUR)  # about what a typical night has
    apart_s = np.maximum(np.abs(onset.others - sleep.start), np.abs(offset.others - sleep.end))
    spread = math.log((1 - mass + _LEAST_MASS) / (mass + _LEAST_MASS))
    apart = fmean(np.log1p(apart_s / (15 * MINUTE)).tolist())
    return np.array([1, spread, math.log1p(unusual_s / (30 * MINUTE)), apart])
