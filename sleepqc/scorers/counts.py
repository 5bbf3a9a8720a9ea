"""A recording's counts at the epoch length and on the scale that a scorer was made for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import sum_to_minutes
from sleepqc.recording import BoolArray, FloatArray, Recording
from sleepqc.scorers.interface import Cutoff, Scores

MAX_SPLIT = 2  # an epoch is shared between at most this many of a scorer's


class Scale(Enum):
    ACTIGRAPH = "ActiGraph"
    ACTIWATCH = "Actiwatch"
    CONDOR = "Condor PIM"


# What to divide each device's counts by. A table from an unknown device is taken to be on the first scale.
Divisors = Mapping[Scale, float]

# No calibration links these devices. Condor's counts run about ten times as high as the others; see the docs.
TO_ACTIWATCH: Divisors = {Scale.ACTIWATCH: 1, Scale.ACTIGRAPH: 1, Scale.CONDOR: 10}
TO_ACTIGRAPH: Divisors = {Scale.ACTIGRAPH: 1, Scale.ACTIWATCH: 1, Scale.CONDOR: 10}

# Formats whose counts have no published divisors, with the scale that their levels come nearest.
_NEAREST_SCALE = {
    "MTN": Scale.ACTIWATCH,
    "Actical CSV": Scale.ACTIWATCH,
    "TAL txt": Scale.ACTIWATCH,
    "DQT CSV": Scale.ACTIGRAPH,
}


@dataclass(frozen=True, eq=False)
class Counts:
    start: int
    epoch_s: int
    values: FloatArray  # 0 where unknown, as the vendors take them in a neighbour's window
    known: BoolArray  # neither missing nor flagged by the device as off the wrist
    description: str

    def labelled(self, labels: BoolArray) -> FloatArray:
        return np.where(self.known, labels, np.nan)

    def scores(self, index: FloatArray, cutoff: Cutoff, method: str) -> Scores:
        asleep = self.labelled(cutoff.asleep(index))
        return Scores(self.start, self.epoch_s, asleep, f"{method}, {self.description}", index, cutoff)


def scale_of(recording: Recording) -> Scale | None:
    return own_scale(recording) or _NEAREST_SCALE.get(recording.format)


def own_scale(recording: Recording) -> Scale | None:
    """The scale of the device itself, if it is one of the three."""
    source = f"{recording.format} {recording.device}".lower()
    return next((scale for scale in Scale if scale.name.lower() in source), None)


def check_counts(recording: Recording, method: str) -> None:
    """Raises NotApplicableError unless the recording's activity is in counts."""
    if recording.raw:
        raise NotApplicableError(f"{method} needs activity counts, and this file holds raw acceleration.")
    if recording.in_mg:
        raise NotApplicableError(f"{method} needs activity counts, and this file holds mean acceleration in mg.")


def counts_for(
    recording: Recording, method: str, epoch_s: int, divisors: Divisors | None, divisor: float | None = None
) -> Counts:
    """The counts that a method needs. `divisor` overrides `divisors`, which is None if only zeros matter."""
    check_counts(recording, method)
    if recording.epoch_s > MAX_SPLIT * epoch_s:
        raise NotApplicableError(
            f"{method} needs epochs of {MAX_SPLIT * epoch_s} s or less, and this file's last {recording.epoch_s} s."
        )
    values = recording.activity
    if recording.off_wrist is not None:
        values = np.where(recording.off_wrist, np.nan, values)
    words = [f"{epoch_s} s epochs"]
    if recording.epoch_s != epoch_s:
        # On a clock that runs faster by the right factor, the scorer's epochs are minutes.
        values = sum_to_minutes(values, recording.epoch_s * MINUTE // epoch_s)
        words[0] += f" {'split' if epoch_s % recording.epoch_s else 'summed'} from {recording.epoch_s} s"
    if not len(values):
        raise NotApplicableError(f"{method} needs at least {epoch_s} s of data.")
    if divisor is not None:
        words.append(f"counts ÷ {divisor:g}")
    elif divisors:
        taken = scale_of(recording) or next(iter(divisors))
        divisor = divisors[taken]
        hedge = "" if own_scale(recording) else "taken as "
        words.append(f"{hedge}{taken.value} counts{f' ÷ {divisor:g}' * (divisor != 1)}")
    known = ~np.isnan(values)
    return Counts(recording.start, epoch_s, np.where(known, values, 0) / (divisor or 1), known, ", ".join(words))


def window_sum(counts: FloatArray, weights: Sequence[float], before: int) -> FloatArray:
    """The weighted sum around each epoch. `weights` start `before` epochs back; counts beyond the ends are 0."""
    padded = np.concatenate([np.zeros(before), counts, np.zeros(len(weights) - before - 1)])
    return np.correlate(padded, np.array(weights, dtype=np.float64))
