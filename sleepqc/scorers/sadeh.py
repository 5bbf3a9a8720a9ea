"""Sadeh (Sadeh et al. 1994), as ActiLife computes it."""

from collections.abc import Callable

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.recording import FloatArray, Recording
from sleepqc.scorers.counts import TO_ACTIGRAPH, counts_for, window_sum
from sleepqc.scorers.interface import Cutoff, Scorer, ScorerOptions, Scores

CAP = 300
MODERATE_FROM, MODERATE_BELOW = 50, 100
CUTOFF = Cutoff(">", -4)
AROUND = (1,) * 11
UP_TO = (1,) * 6


def sadeh(counts: FloatArray, logarithm: Callable[[FloatArray], FloatArray] = np.log1p) -> FloatArray:
    """An index for each minute, which is high in sleep.

    The paper has no cap and a threshold of 0; the cap and -4 are ActiLife's.
    """
    capped = np.minimum(counts, CAP)
    mean = window_sum(capped, AROUND, before=5) / len(AROUND)
    moderate = window_sum(((capped >= MODERATE_FROM) & (capped < MODERATE_BELOW)).astype(np.float64), AROUND, before=5)
    squares = window_sum(capped**2, UP_TO, before=5) - window_sum(capped, UP_TO, before=5) ** 2 / len(UP_TO)
    sd = np.sqrt(np.maximum(squares, 0) / (len(UP_TO) - 1))
    return np.asarray(7.601 - 0.065 * mean - 1.08 * moderate - 0.056 * sd - 0.703 * logarithm(capped))


def _score(recording: Recording, options: ScorerOptions) -> Scores:
    counts = counts_for(recording, SCORER.label, MINUTE, TO_ACTIGRAPH, options.divisor)
    return counts.scores(sadeh(counts.values), CUTOFF, SCORER.label)


SCORER = Scorer("Sadeh", _score, "the Sadeh algorithm (Sadeh et al. 1994)")
