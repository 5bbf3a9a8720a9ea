"""What a reference says about one recording, on the recording's clock."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from sleepqc.clock import MINUTE, Days, Span
from sleepqc.diaries.entry import likely_span
from sleepqc.recording import BoolArray, FloatArray, IntArray
from sleepqc.scorers.collapse import HALF_MINUTE, halves

NIGHT_EPOCH_S = 30  # no scorer of counts has usual epochs that are shorter


@dataclass(frozen=True)
class ReferenceEdges:
    """A night's onset and offset by the reference, which may give only one of them."""

    onset: int | None
    offset: int | None

    @property
    def span(self) -> Span:
        """The night's span. For half a night it is a guess, which serves only to find the detected one."""
        return likely_span("night", (None, self.onset, self.offset, None))

    @property
    def whole(self) -> bool:
        return self.onset is not None and self.offset is not None


@dataclass(frozen=True, eq=False)
class ReferenceEpochs:
    """The reference's labels for one night, or for the whole day around it."""

    night: date
    start: int
    epoch_s: int
    asleep: FloatArray  # 1, 0, or NaN where unscored
    in_bed: Span | None = None  # where sleep is totalled, if not over all the epochs

    @property
    def middles(self) -> IntArray:
        return self.start + self.epoch_s // 2 + self.epoch_s * np.arange(len(self.asleep))

    @property
    def edges(self) -> ReferenceEdges | None:
        """The night from the first epoch of sleep to the end of the last."""
        sleep = self.start + self.epoch_s * np.flatnonzero(self.asleep == 1)
        return ReferenceEdges(int(sleep[0]), int(sleep[-1]) + self.epoch_s) if len(sleep) else None

    def collapsed(self, minutes_from: int) -> "ReferenceEpochs":
        """Epochs of 30 s as minutes, which are wake if either half is, and any others as they are."""
        if self.epoch_s != HALF_MINUTE:
            return self
        start, pairs = halves(self.asleep, self.start, minutes_from)
        return replace(self, start=start, epoch_s=MINUTE, asleep=pairs.min(axis=1))


@dataclass(frozen=True, eq=False)
class ReferenceData:
    nights: list[ReferenceEdges] = field(default_factory=list)
    epochs: list[ReferenceEpochs] = field(default_factory=list)
    presses: IntArray | None = None  # if given, each detector's edges are matched with these and not with `nights`

    @classmethod
    def of_nights(cls, nights: list[ReferenceEdges], days: Days, presses: IntArray | None = None) -> "ReferenceData":
        """A reference in which each whole night is taken as sleep, and the rest of its day as wake."""
        spans = [night.span for night in nights]
        epochs = []
        for night in (night.span for night in nights if night.whole):
            day = days.span(name := days.name(night.midpoint))
            middles = np.arange(min(day.start, night.start), max(day.end, night.end), NIGHT_EPOCH_S)
            start, middles = int(middles[0]), middles + NIGHT_EPOCH_S // 2
            others = inside(middles, (other for other in spans if other != night))  # counted with their own days
            asleep = np.where(inside(middles, [night]), 1.0, np.where(others, np.nan, 0.0))
            epochs.append(ReferenceEpochs(name, start, NIGHT_EPOCH_S, asleep, night))
        return cls(nights, epochs, presses)

    def __bool__(self) -> bool:
        return bool(self.nights or self.epochs or (self.presses is not None and len(self.presses)))


def inside(times: IntArray, spans: Iterable[Span]) -> BoolArray:
    """Whether each of the times, which are in order, lies in any of the spans."""
    mask = np.zeros(len(times), dtype=bool)
    for span in spans:
        mask[slice(*np.searchsorted(times, (span.start, span.end)))] = True
    return mask
