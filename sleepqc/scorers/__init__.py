from dataclasses import dataclass

import numpy as np

from sleepqc.recording import FloatArray, Recording


@dataclass(frozen=True, eq=False)
class Scores:
    start: int
    epoch_s: int
    asleep: FloatArray  # 1 asleep, 0 awake, NaN unscored
    description: str  # scorer, epoch length, scale and threshold, in a few words


@dataclass(frozen=True)
class Scorer:
    label: str


SCORERS = {name: Scorer(name) for name in ("cole-kripke", "sadeh", "ucsd", "kripke2010", "actiware", "vanhees")}


def default_scorer(recording: Recording) -> str:
    return "cole-kripke"


def score(
    recording: Recording,
    name: str,
    *,
    rescore: bool = False,
    threshold: float | str | None = None,
    divisor: float | None = None,
) -> Scores:
    return Scores(recording.start, recording.epoch_s, np.zeros(len(recording.activity)), "Not built")
