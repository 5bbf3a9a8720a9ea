"""Cole-Kripke (Cole et al. 1992), as ActiLife computes it."""

from collections.abc import Sequence

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.recording import FloatArray, Recording
from sleepqc.scorers.counts import Divisors, Scale, counts_for, window_sum
from sleepqc.scorers.interface import BELOW_ONE, Scorer, ScorerOptions, Scores

WEIGHTS = (106, 54, 58, 76, 230, 74, 67)  # from four minutes before to two after
SCALE_FACTOR = 0.001
CAP = 300
DIVISORS: Divisors = {Scale.ACTIGRAPH: 100, Scale.ACTIWATCH: 30, Scale.CONDOR: 300}


def cole_kripke(activity: FloatArray) -> FloatArray:
    """An index for each minute of divided counts, below 1 in sleep. The cap is ActiLife's, not the paper's."""
    return weighted(np.minimum(activity, CAP), WEIGHTS, SCALE_FACTOR)


def weighted(activity: FloatArray, weights: Sequence[float], factor: float) -> FloatArray:
    """The form that all variants share: a weighted sum from four epochs before to two after."""
    return factor * window_sum(activity, weights, before=4)


def _score(recording: Recording, options: ScorerOptions) -> Scores:
    counts = counts_for(recording, SCORER.label, MINUTE, DIVISORS, options.divisor)
    return counts.scores(cole_kripke(counts.values), BELOW_ONE, SCORER.label)


SCORER = Scorer("Cole-Kripke", _score, "the Cole-Kripke algorithm (Cole et al. 1992)")
