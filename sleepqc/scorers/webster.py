"""Webster's rescoring (Webster et al. 1982): stillness just after or amid long wake is not yet sleep."""

import math
from collections.abc import Sequence

from sleepqc.clock import MINUTE
from sleepqc.minutes import runs
from sleepqc.recording import FloatArray

Rules = Sequence[tuple[int, int]]

LATE_ONSET_MIN = ((15, 4), (10, 3), (4, 1))  # after this much wake, this much sleep becomes wake
ISOLATED_MIN = ((10, 6), (20, 10))  # with this much wake on both sides, sleep up to this long becomes wake


def webster(asleep: FloatArray, epoch_s: int) -> FloatArray:
    """The rescored labels. Every rule reads the originals, so order does not matter. Unscored time is not wake."""
    return _rescored(asleep, epoch_s, LATE_ONSET_MIN, ISOLATED_MIN)


def webster_in_turn(asleep: FloatArray, epoch_s: int) -> FloatArray:
    """The labels after each rule in turn, as in Panesar et al. (2025).

    A rule reads the result of the one before, so their minutes add up: long wake takes 1 + 3 + 4 of the sleep after it.
    """
    for rule in sorted(LATE_ONSET_MIN):
        asleep = _rescored(asleep, epoch_s, late_onset=[rule])
    for rule in ISOLATED_MIN:
        asleep = _rescored(asleep, epoch_s, isolated=[rule])
    return asleep


def _rescored(asleep: FloatArray, epoch_s: int, late_onset: Rules = (), isolated: Rules = ()) -> FloatArray:
    wake = runs(asleep == 0)
    wake_min_until = {end: (end - first) * epoch_s / MINUTE for first, end in wake}
    wake_min_from = {first: wake_min_until[end] for first, end in wake}
    rescored = asleep.copy()
    for first, end in runs(asleep == 1):
        before, after = wake_min_until.get(first, 0), wake_min_from.get(end, 0)
        length = (end - first) * epoch_s / MINUTE
        if any(min(before, after) >= around and length <= longest for around, longest in isolated):
            rescored[first:end] = 0
        else:
            lost_min = next((lost for awake, lost in late_onset if before >= awake), 0)
            rescored[first : min(end, first + math.ceil(lost_min * MINUTE / epoch_s))] = 0
    return rescored
