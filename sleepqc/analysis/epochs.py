"""A recording's epochs and their scores at full resolution, for the variables and the table of epochs."""

from dataclasses import dataclass

import numpy as np

from sleepqc.clock import Span
from sleepqc.detectors.interface import Intermediates
from sleepqc.quality.wear import Wear
from sleepqc.recording import FloatArray, IntArray, Recording
from sleepqc.scorers.interface import Scores


@dataclass(frozen=True, eq=False)
class ScoredEpochs:
    """A value for each epoch, or NaN. Value i belongs to [start + i * epoch_s, start + (i + 1) * epoch_s)."""

    start: int
    epoch_s: int
    values: FloatArray

    @property
    def times(self) -> IntArray:
        return self.start + self.epoch_s * np.arange(len(self.values))

    def indices(self, span: Span) -> slice:
        """The indices of the epochs whose middle lies in the span."""
        first, end = (-((self.start + self.epoch_s // 2 - time) // self.epoch_s) for time in (span.start, span.end))
        return slice(max(first, 0), max(end, 0))

    def at(self, times: IntArray) -> FloatArray:
        index = (times - self.start) // self.epoch_s
        return np.asarray(np.append(self.values, np.nan)[np.clip(index, -1, len(self.values))])


def epoch_arrays(recording: Recording, scores: Scores | None, wear: Wear) -> Intermediates:
    """The epochs as arrays to cache. Unworn time is not scored, but for mere zeros: see `Series.asleep`."""
    series = {"activity": ScoredEpochs(recording.start, recording.epoch_s, recording.activity)}
    if recording.light is not None:
        series["light"] = ScoredEpochs(recording.start, recording.epoch_s, recording.light)
    if scores:
        series["asleep"] = asleep = ScoredEpochs(scores.start, scores.epoch_s, scores.asleep.astype(np.float16))
        for span in {*wear.not_worn} - {*wear.only_zeros}:
            asleep.values[asleep.indices(span)] = np.nan
    axes = {f"{name}_axis": np.array([each.start, each.epoch_s]) for name, each in series.items()}
    return {**axes, **{name: each.values for name, each in series.items()}}


def epochs_in(arrays: Intermediates, name: str) -> ScoredEpochs | None:
    """The series called `activity`, `light` or `asleep`, if the recording has it."""
    if name not in arrays:
        return None
    start, epoch_s = arrays[f"{name}_axis"].tolist()
    return ScoredEpochs(start, epoch_s, arrays[name].astype(np.float64))
