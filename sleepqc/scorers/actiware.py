"""The scorer of Philips Actiware (Oakley 1997)."""

from dataclasses import replace

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.recording import BoolArray, FloatArray, Recording
from sleepqc.scorers.counts import TO_ACTIWATCH, Counts, counts_for, window_sum
from sleepqc.scorers.interface import Cutoff, Scorer, ScorerOptions, Scores

AUTOMATIC = "auto"
MEDIUM_THRESHOLD = 40.0
AUTOMATIC_FACTOR = 0.88888
MOBILE_COUNTS_PER_MIN = 4

# By epoch length, from the scored epoch outwards. Whole numbers, so that a tie with the threshold is exact.
WEIGHT_UNIT = 200
WEIGHTS = {15: (800, 40, 40, 40, 40, 8, 8, 8, 8), 30: (400, 40, 40, 8, 8), 60: (200, 40, 8), 120: (100, 25)}


def actiware(counts: FloatArray, epoch_s: int) -> FloatArray:
    """The weighted counts for each epoch of 15, 30, 60 or 120 s. Up to the wake threshold it is sleep."""
    half = WEIGHTS[epoch_s]
    return window_sum(counts, half[:0:-1] + half, before=len(half) - 1) / WEIGHT_UNIT


def is_mobile(counts: FloatArray, epoch_s: int) -> BoolArray:
    """Whether each epoch is mobile, which takes one count for every 15 s."""
    return counts * MINUTE >= MOBILE_COUNTS_PER_MIN * epoch_s


def automatic_threshold(counts: FloatArray, epoch_s: int) -> float:
    """The automatic threshold: a share of the counts per mobile minute, or the medium one if none is mobile."""
    mobile_min = np.count_nonzero(is_mobile(counts, epoch_s)) * epoch_s / MINUTE
    return float(AUTOMATIC_FACTOR * counts.sum() / mobile_min) if mobile_min else MEDIUM_THRESHOLD


def without_gap_edges(scores: Scores) -> Scores:
    """The scores without the epochs within a minute of a missing one, which Actiware and its statistics leave out."""
    reach = max(MINUTE // scores.epoch_s, 1)
    near = window_sum(np.isnan(scores.asleep).astype(float), (1,) * (2 * reach + 1), before=reach) > 0
    return replace(scores, asleep=np.where(near, np.nan, scores.asleep))


def actiware_counts(recording: Recording, divisor: float | None = None) -> Counts:
    """The counts on an Actiwatch's scale, in epochs of a length that Actiware knows. Raises NotApplicableError."""
    epoch_s = recording.epoch_s
    if epoch_s not in WEIGHTS:
        epoch_s = next((length for length in (15, 30) if length % epoch_s == 0), MINUTE)
    return counts_for(recording, SCORER.label, epoch_s, TO_ACTIWATCH, divisor)


def _score(recording: Recording, options: ScorerOptions) -> Scores:
    counts = actiware_counts(recording, options.divisor)
    if options.threshold == AUTOMATIC:
        threshold, source = automatic_threshold(counts.values, counts.epoch_s), " (automatic)"
    elif options.threshold is not None:
        threshold, source = float(options.threshold), ""
    elif recording.wake_threshold is not None:
        threshold, source = recording.wake_threshold, " (the file's)"
    else:
        threshold, source = MEDIUM_THRESHOLD, ""
    method = f"{SCORER.label}, threshold {round(threshold, 1):g}{source}"
    return counts.scores(actiware(counts.values, counts.epoch_s), Cutoff("<=", threshold), method)


SCORER = Scorer("Actiware", _score, "the Actiware algorithm (Oakley 1997)", takes_threshold=True)
