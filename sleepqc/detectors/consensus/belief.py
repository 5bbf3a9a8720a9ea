"""How likely each minute is to be a night's edge, and what follows: an estimate, its doubt, and an alternative."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, softmax

from sleepqc.clock import HOUR, MINUTE, Span
from sleepqc.detectors.consensus.features import Candidates
from sleepqc.detectors.consensus.settings import ConsensusSettings
from sleepqc.recording import BoolArray, FloatArray, IntArray

_ERROR_MIN = np.abs(np.arange(-90, 91))
# The worth of an estimate that is this far off: within half an hour, within an hour, and best of all exact.
_WORTH = expit((30 - _ERROR_MIN) / 5) + expit((60 - _ERROR_MIN) / 8) + 0.6 * np.exp(-_ERROR_MIN / 6)
_LEAST_MASS = 0.002  # keeps the log odds finite


@dataclass(frozen=True, eq=False)
class Belief:
    times: IntArray
    chances: FloatArray  # they sum to 1
    usual: int | None
    cut_at: int | None
    others: IntArray
    restful: BoolArray  # where a report can be right
    snaps: IntArray  # the times at which movement plainly stops or starts

    @classmethod
    def of(cls, candidates: Candidates, weights: FloatArray) -> "Belief":
        scores = np.where(candidates.possible, candidates.features @ weights, -np.inf)
        return cls(
            candidates.times,
            softmax(scores),
            candidates.usual,
            candidates.cut_at,
            candidates.others,
            candidates.restful,
            candidates.times[candidates.possible & candidates.sharp],
        )

    def given(self, reports: IntArray, weight: float, spread_min: float) -> "Belief":
        """A report raises the minutes near it and rules out none, so a stray one at an unlikely time does nothing."""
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
        return float(self.chances[np.abs(self.times - time) <= seconds].sum())

    def alternative(self, time: int, settings: ConsensusSettings) -> int | None:
        """The best estimate well away from `time`, if it is a peak of its own and likely enough."""
        apart_s = settings.alternative_apart_min * MINUTE
        away = self.chances * (np.abs(self.times - time) >= apart_s)
        if not away.any():
            return None
        nearby = away * (np.abs(self.times - self._best(away)) <= 15 * MINUTE)
        peak = int(self.times[nearby.argmax()])
        on_the_slope = abs(peak - time) < apart_s + 2 * MINUTE
        likely = not on_the_slope and self.mass_near(peak, 15 * MINUTE) >= settings.alternative_mass
        return self._snapped(peak, settings) if likely else None

    def _snapped(self, time: int, settings: ConsensusSettings) -> int:
        near = self.snaps[np.abs(self.snaps - time) <= settings.snap_min * MINUTE]
        return int(near[np.abs(near - time).argmin()]) if len(near) else time

    def _best(self, chances: FloatArray) -> int:
        worth = np.convolve(chances, _WORTH)[len(_WORTH) // 2 :][: len(chances)]
        return int(self.times[np.where(chances > 0, worth, -1).argmax()])


def doubt_terms(sleep: Span, onset: Belief, offset: Belief) -> FloatArray:
    """In the order of `model.DOUBT_TERMS`."""
    edges = ((onset, sleep.start), (offset, sleep.end))
    mass = np.prod([belief.mass_near(time, HOUR) for belief, time in edges])
    known = [abs(time - belief.usual) for belief, time in edges if belief.usual is not None]
    unusual_s = max(known, default=HOUR)  # about what a typical night has
    apart_s = np.max([np.abs(belief.others - time) for belief, time in edges], axis=0)
    spread = np.log((1 - mass + _LEAST_MASS) / (mass + _LEAST_MASS))
    return np.array([1, spread, np.log1p(unusual_s / (30 * MINUTE)), np.log1p(apart_s / (15 * MINUTE)).mean()])
