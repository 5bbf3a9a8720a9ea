"""Webster's rescoring (Webster et al. 1982): stillness just after or amid long wake is not yet sleep."""

import math

from sleepqc.clock import MINUTE
from sleepqc.minutes import runs
from sleepqc.recording import FloatArray

LATE_ONSET_MIN = ((15, 4), (10, 3), (4, 1))  # after this much wake, this much sleep becomes wake
ISOLATED_MIN = ((10, 6), (20, 10))  # with this much wake on both sides, sleep up to this long becomes wake


def webster(asleep: FloatArray, epoch_s: int) -> FloatArray:
    """The rescored labels. Every rule reads the originals, so order does not matter. Unscored time is not wake."""
    wake = runs(asleep == 0)
    wake_min_until = {end: (end - first) * epoch_s / MINUTE for first, end in wake}
    wake_min_from = {first: wake_min_until[end] for first, end in wake}
    rescored = asleep.copy()
    for first, end in runs(asleep == 1):
        before, after = wake_min_until.get(first, 0), wake_min_from.get(end, 0)
        length = (end - first) * epoch_s / MINUTE
        if any(min(before, after) >= around and length <= longest for around, longest in ISOLATED_MIN):
            rescored[first:end] = 0
        else:
            lost_min = next((lost for awake, lost in LATE_ONSET_MIN if before >= awake), 0)
            rescored[first : min(end, first + math.ceil(lost_min * MINUTE / epoch_s))] = 0
    return rescored
