"""The Scripps Clinic scorer (Kripke et al. 2010), for an Actiwatch's 30 s epochs."""

from collections.abc import Sequence

from sleepqc.recording import FloatArray, Recording
from sleepqc.scorers.counts import TO_ACTIWATCH, counts_for, window_sum
from sleepqc.scorers.interface import BELOW_ONE, Scorer, ScorerOptions, Scores

EPOCH_S = 30
# From ten epochs before to two after.
WEIGHTS = (0.0064, 0.0074, 0.0112, 0.0112, 0.0118, 0.0118, 0.0128, 0.0188, 0.0280, 0.0664, 0.0300, 0.0112, 0.0100)
SCALE_FACTOR = 0.204


def kripke2010(counts: FloatArray, weights: Sequence[float] = WEIGHTS, factor: float = SCALE_FACTOR) -> FloatArray:
    """An index for each 30 s epoch, which is below 1 in sleep.

    Panesar et al. (2025) have a factor of 0.30 and a last weight of 0.100, which would make the epoch a minute
    ahead the heaviest of all. The defaults are the values of pyActigraphy and HypnosPy.
    """
    return factor * window_sum(counts, weights, before=10)


def _score(recording: Recording, options: ScorerOptions) -> Scores:
    counts = counts_for(recording, SCORER.label, EPOCH_S, TO_ACTIWATCH, options.divisor)
    return counts.scores(kripke2010(counts.values), BELOW_ONE, SCORER.label)


SCORER = Scorer("Kripke 2010", _score, "the Scripps Clinic algorithm (Kripke et al. 2010)")
