"""WACSAW's intermediate results, in the form in which they are cached and drawn."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from sleepqc.clock import Span
from sleepqc.detectors.interface import Intermediates
from sleepqc.recording import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Segmentation:
    """A series cut into segments. Positions index `values`, of which the i-th belongs to `start + i * step_s`."""

    start: int
    step_s: int
    window: int
    values: FloatArray  # NaN where not worn or missing
    distances: FloatArray
    block_edges: IntArray
    thresholds: FloatArray  # for each block
    cuts: IntArray  # before merging
    segments: IntArray  # rows of [first, end), after merging
    energy: FloatArray  # each segment's mean
    bin_edges: FloatArray
    histograms: IntArray  # (segments, bins): draws

    @property
    def span(self) -> Span:
        return Span(self.start, self.time(len(self.values)))

    @property
    def seconds(self) -> IntArray:
        """Each segment's length."""
        return (self.segments[:, 1] - self.segments[:, 0]) * self.step_s

    def time(self, index: int) -> int:
        return self.start + int(index) * self.step_s

    def span_of(self, segment: int) -> Span:
        first, end = self.segments[segment]
        return Span(self.time(first), self.time(end))

    def cut_near(self, time: int, reach_s: int) -> int | None:
        """The time of the nearest cut, if one is within reach."""
        apart = np.abs(self.start + self.cuts * self.step_s - time)
        return self.time(self.cuts[apart.argmin()]) if len(apart) and apart.min() <= reach_s else None

    def segment_at(self, time: int) -> int | None:
        """The number of the segment that holds this time, or None in a gap."""
        segment = int(np.searchsorted(self.segments[:, 1], (time - self.start) // self.step_s, "right"))
        return segment if segment < len(self.segments) and self.span_of(segment).holds(time) else None


@dataclass(frozen=True, eq=False)
class Classified(Segmentation):
    sleep_energy: float  # the limit that was in force
    moduli: FloatArray  # (segments, frequencies)
    centres: FloatArray  # sleep, then wake
    asleep: BoolArray

    @property
    def scorable(self) -> bool:
        """Whether any segment is likely sleep. Without one, there is nothing to compare the others with."""
        return not np.isnan(self.centres[0, 0])

    def to_arrays(self) -> Intermediates:
        arrays = {each.name: np.asarray(getattr(self, each.name)) for each in fields(self)}
        compact = {name: arrays[name].astype(np.float32) for name in ("values", "distances", "moduli")}
        return {**arrays, **compact, "histograms": self.histograms.astype(np.uint16)}

    @classmethod
    def from_arrays(cls, arrays: Intermediates) -> "Classified":
        named: dict[str, Any] = {name: array if array.ndim else array.item() for name, array in arrays.items()}
        return cls(**named)
