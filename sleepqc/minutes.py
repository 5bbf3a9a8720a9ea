"""Series of one value a minute, the scale on which detection and review work."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import MINUTE, Span, nearest_minute
from sleepqc.recording import BoolArray, FloatArray


@dataclass(frozen=True, eq=False)
class Minutes:
    """A series by the minute. Value i begins at `start + 60 i`, which need not be a whole clock minute."""

    start: int
    values: FloatArray

    @property
    def span(self) -> Span:
        return Span(self.start, self.time(len(self.values)))

    def time(self, index: int) -> int:
        return self.start + int(index) * MINUTE

    def index(self, time: int) -> int:
        """The minute that starts nearest to `time`, between 0 and the length of the series."""
        index = (nearest_minute(time) - nearest_minute(self.start)) // MINUTE
        return min(max(index, 0), len(self.values))

    def indices(self, span: Span) -> slice:
        return slice(self.index(span.start), self.index(span.end))

    def within(self, span: Span) -> "Minutes":
        part = self.indices(span)
        return Minutes(self.time(part.start), self.values[part])

    def mean(self) -> float:
        """The mean of the minutes that are not NaN, of which there must be one. It is quicker than `np.nanmean`."""
        known = self.values[~np.isnan(self.values)]
        return float(known.sum() / len(known))

    def mask(self, spans: Iterable[Span]) -> BoolArray:
        """A mask that is True for the minutes that lie in any of the spans."""
        inside = np.zeros(len(self.values), dtype=bool)
        for span in spans:
            inside[self.indices(span)] = True
        return inside


def sum_to_minutes(counts: FloatArray, epoch_s: int) -> FloatArray:
    """Counts per minute, grouped from the first epoch; an incomplete last minute is dropped.

    An epoch that straddles minutes is shared evenly between them. A minute that touches a NaN is NaN.
    """
    if epoch_s == MINUTE:
        return counts.astype(np.float64)
    step_s = int(np.gcd(epoch_s, MINUTE))
    parts, per_minute = epoch_s // step_s, MINUTE // step_s
    fine = np.repeat(counts / parts, parts)
    return np.asarray(fine[: len(fine) // per_minute * per_minute].reshape(-1, per_minute).sum(axis=1))


def mean_by_minute(values: FloatArray, epoch_s: int) -> FloatArray:
    return sum_to_minutes(values * epoch_s / MINUTE, epoch_s)


def runs(mask: BoolArray, min_length: int = 1) -> list[tuple[int, int]]:
    """The [first, end) indices of each run of True that is at least `min_length` long."""
    padded = np.concatenate(([False], mask, [False]))
    bounds = np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2)
    return [(first, end) for first, end in bounds[bounds[:, 1] - bounds[:, 0] >= min_length].tolist()]
