"""What every scorer is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass

from sleepqc.clock import MINUTE
from sleepqc.minutes import Minutes, sum_to_minutes
from sleepqc.recording import FloatArray, Recording


@dataclass(frozen=True, eq=False)
class Scores:
    start: int
    epoch_s: int  # the scorer's, which need not be the file's
    asleep: FloatArray  # 1 asleep, 0 awake, NaN unscored
    description: str  # the scorer and then, after a comma, its epoch length, scale and threshold in a few words
    margin: FloatArray | None = None  # how far the scorer's own index lies on the sleep side of its threshold

    def by_minute(self) -> Minutes:
        """The share of each minute that is asleep; NaN if any of it is unscored."""
        return Minutes(self.start, sum_to_minutes(self.asleep * self.epoch_s, self.epoch_s) / MINUTE)


@dataclass(frozen=True)
class AngleSettings:
    change_deg: float = 5.0  # a larger step between neighbouring epochs is a change of posture
    still_min: float = 5.0  # a longer time without one is sleep


ANGLE = AngleSettings()


@dataclass(frozen=True)
class ScorerOptions:
    """The options that a scorer is given. None leaves the choice to the scorer."""

    threshold: float | str | None = None  # a number, or "auto"
    divisor: float | None = None
    angle: AngleSettings = ANGLE


@dataclass(frozen=True)
class Scorer:
    label: str
    score: Callable[[Recording, ScorerOptions], Scores]  # raises NotApplicableError if the recording does not suit it
    citation: str  # how a methods paragraph names it
    takes_threshold: bool = False
    takes_divisor: bool = True
