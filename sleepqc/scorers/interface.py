"""What every scorer is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from sleepqc.clock import MINUTE
from sleepqc.minutes import Minutes, sum_to_minutes
from sleepqc.recording import BoolArray, FloatArray, Recording
from sleepqc.scorers.webster import webster


@dataclass(frozen=True)
class Cutoff:
    """The values of a scorer's index that are sleep."""

    sleep_if: Literal["<", "<=", ">"]
    level: float

    def margin(self, index: FloatArray) -> FloatArray:
        """How far the index lies on the sleep side of the level."""
        return index - self.level if self.sleep_if == ">" else self.level - index

    def asleep(self, index: FloatArray) -> BoolArray:
        return self.margin(index) >= 0 if self.sleep_if == "<=" else self.margin(index) > 0


BELOW_ONE = Cutoff("<", 1)


@dataclass(frozen=True, eq=False)
class Scores:
    start: int
    epoch_s: int  # the scorer's, which need not be the file's
    asleep: FloatArray  # 1 asleep, 0 awake, NaN unscored
    description: str  # the scorer and then, after a comma, its epoch length, scale and threshold in a few words
    index: FloatArray | None = None  # the scorer's own number for each epoch; rescored labels have none
    cutoff: Cutoff = BELOW_ONE

    @property
    def margin(self) -> FloatArray | None:
        return None if self.index is None else self.cutoff.margin(self.index)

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
    rescore: Callable[[FloatArray, int], FloatArray] = webster  # of labels and their epoch length
