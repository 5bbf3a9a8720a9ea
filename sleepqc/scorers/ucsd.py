"""The UCSD scorer, with the weights that Panesar et al. (2025) print."""

from sleepqc.clock import MINUTE
from sleepqc.recording import FloatArray, Recording
from sleepqc.scorers.cole_kripke import weighted
from sleepqc.scorers.counts import TO_ACTIWATCH, counts_for
from sleepqc.scorers.interface import BELOW_ONE, Scorer, ScorerOptions, Scores

WEIGHTS = (0.010, 0.015, 0.028, 0.031, 0.085, 0.015, 0.010)  # from four minutes before to two after
SCALE_FACTOR = 0.05


def ucsd(counts: FloatArray) -> FloatArray:
    """An index for each minute, which is below 1 in sleep.

    The weights were fitted to an Actillume; an Actiwatch's counts stand in for it.
    """
    return weighted(counts, WEIGHTS, SCALE_FACTOR)


def _score(recording: Recording, options: ScorerOptions) -> Scores:
    counts = counts_for(recording, SCORER.label, MINUTE, TO_ACTIWATCH, options.divisor)
    return counts.scores(ucsd(counts.values), BELOW_ONE, SCORER.label)


SCORER = Scorer("UCSD", _score, "the UCSD algorithm")
