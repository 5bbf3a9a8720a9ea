"""The UCSD scorer, with the weights that Panesar et al. (2025) print."""

from sleepqc.clock import MINUTE
from sleepqc.recording import FloatArray, Recording
from sleepqc.scorers.counts import TO_ACTIWATCH, counts_for, window_sum
from sleepqc.scorers.interface import Scorer, ScorerOptions, Scores

WEIGHTS = (0.010, 0.015, 0.028, 0.031, 0.085, 0.015, 0.010)  # from four minutes before to two after
SCALE_FACTOR = 0.05


def ucsd(counts: FloatArray) -> FloatArray:
    """An index for each minute, which is below 1 in sleep.

    The weights were fitted to an Actillume; an Actiwatch's counts stand in for it.
    """
    return SCALE_FACTOR * window_sum(counts, WEIGHTS, before=4)


def _score(recording: Recording, options: ScorerOptions) -> Scores:
    counts = counts_for(recording, SCORER.label, MINUTE, TO_ACTIWATCH, options.divisor)
    index = ucsd(counts.values)
    return counts.scores(index < 1, 1 - index, SCORER.label)


SCORER = Scorer("UCSD", _score, "the UCSD algorithm")
