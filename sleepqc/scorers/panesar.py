"""The scorers that Panesar et al. (2025) compare, as that paper prints them, on 30 s epochs.

They are here to reproduce it. Three of them take each 30 s epoch for a minute, which their own authors did not.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from sleepqc.errors import NotApplicableError
from sleepqc.recording import FloatArray, Recording
from sleepqc.scorers import actiware, cole_kripke, kripke2010, sadeh, ucsd
from sleepqc.scorers.counts import TO_ACTIWATCH, check_counts, counts_for
from sleepqc.scorers.interface import BELOW_ONE, Cutoff, Scorer, ScorerOptions, Scores
from sleepqc.scorers.webster import webster_in_turn

EPOCH_S = 30
NEEDS = f"epochs of {EPOCH_S} s, or shorter ones that add up to {EPOCH_S} s"

# The paper's formula has "12l" for 121, and its text has 0.001 for the factor.
COLE_KRIPKE = partial(cole_kripke.weighted, weights=(50, 30, 14, 28, 121, 8, 50), factor=0.0001)
# The paper takes the logarithm of the count itself, which is left at 0 for a count of 0.
SADEH = partial(sadeh.sadeh, logarithm=lambda counts: np.log(np.maximum(counts, 1)))
KRIPKE = partial(kripke2010.kripke2010, weights=(*kripke2010.WEIGHTS[:-1], 0.100), factor=0.30)


def suits(epoch_s: int) -> bool:
    """Whether epochs of this length add up to the paper's. Halving a longer one would invent its counts."""
    return EPOCH_S % epoch_s == 0


def _printed(label: str, original: Scorer, index: Callable[[FloatArray], FloatArray], cutoff: Cutoff) -> Scorer:
    def score(recording: Recording, options: ScorerOptions) -> Scores:
        check_counts(recording, label)
        if not suits(recording.epoch_s):
            raise NotApplicableError(f"{label} needs {NEEDS}, and this file's last {recording.epoch_s} s.")
        counts = counts_for(recording, label, EPOCH_S, TO_ACTIWATCH, options.divisor)
        return counts.scores(index(counts.values), cutoff, label)

    return Scorer(label, score, f"{original.citation} as applied by Panesar et al. (2025)", rescore=webster_in_turn)


AS_PRINTED = {
    "cole-kripke-30": _printed("Cole-Kripke (30 s)", cole_kripke.SCORER, COLE_KRIPKE, BELOW_ONE),
    "sadeh-30": _printed("Sadeh (30 s)", sadeh.SCORER, SADEH, sadeh.CUTOFF),
    "ucsd-30": _printed("UCSD (30 s)", ucsd.SCORER, ucsd.ucsd, BELOW_ONE),
    "kripke2010-printed": _printed("Kripke 2010 (as printed)", kripke2010.SCORER, KRIPKE, BELOW_ONE),
}
# Actiware's own scores, under names of their own so that one comparison can hold all three with the paper's rescoring.
PHILIPS = {
    f"philips-{level}": _printed(
        f"Philips {level}", actiware.SCORER, partial(actiware.actiware, epoch_s=EPOCH_S), Cutoff("<=", level)
    )
    for level in (20, 40, 80)
}
PANESAR = AS_PRINTED | PHILIPS
