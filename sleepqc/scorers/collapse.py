"""Half minutes collapsed to minutes, as in Panesar et al. (2025)."""

from dataclasses import replace

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.recording import FloatArray
from sleepqc.scorers.interface import Scores

HALF_MINUTE = MINUTE // 2
DECIMALS = 9  # so that a sum that ties with the threshold does so exactly


def halves(values: FloatArray, start: int, minutes_from: int) -> tuple[int, FloatArray]:
    """The start of the first whole minute, and a row for each with its two values. One begins near `minutes_from`."""
    skipped = (minutes_from - start + HALF_MINUTE // 2) // HALF_MINUTE % 2
    values = values[skipped:]
    return start + skipped * HALF_MINUTE, values[: len(values) // 2 * 2].reshape(-1, 2)


def collapsed(scores: Scores, minutes_from: int) -> Scores:
    """Scores of 30 s by the minute, and any others as they are.

    The two indices are summed and the threshold stays, so a minute is wake more often than either half.
    """
    if scores.epoch_s != HALF_MINUTE or scores.index is None:
        return scores
    start, pairs = halves(np.where(np.isnan(scores.asleep), np.nan, scores.index), scores.start, minutes_from)
    index = pairs.sum(axis=1).round(DECIMALS)
    asleep = np.where(np.isnan(index), np.nan, scores.cutoff.asleep(index))
    description = f"{scores.description}, collapsed to minutes"
    return replace(scores, start=start, epoch_s=MINUTE, asleep=asleep, description=description, index=index)
