"""Cole-Kripke (Cole et al. 1992), as ActiLife computes it."""

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.recording import BoolArray, FloatArray, Recording
from sleepqc.scorers.counts import Divisors, Scale, counts_for, window_sum
from sleepqc.scorers.interface import Options, Scorer, Scores

WEIGHTS = (106, 54, 58, 76, 230, 74, 67)  # from four minutes before to two after
SCALE_FACTOR = 0.001
CAP = 300
DIVISORS: Divisors = {Scale.ACTIGRAPH: 100, Scale.ACTIWATCH: 30, Scale.CONDOR: 300}


def cole_kripke(activity: FloatArray) -> BoolArray:
    """Asleep, for each minute of divided counts. The cap is ActiLife's, not the paper's."""
    return SCALE_FACTOR * window_sum(np.minimum(activity, CAP), WEIGHTS, before=4) < 1


def _score(recording: Recording, options: Options) -> Scores:
    counts = counts_for(recording, SCORER.label, MINUTE, DIVISORS, options.divisor)
    return counts.scores(cole_kripke(counts.values), SCORER.label)


SCORER = Scorer("Cole-Kripke", _score)
