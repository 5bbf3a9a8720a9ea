"""What a reviewer said of a recording's wear and its ends, as an input to its analysis."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sleepqc.clock import Span
from sleepqc.recording import CHANNELS, RAW_PER_MINUTE, Recording


@dataclass(frozen=True)
class WearEdits:
    """A reviewer's marks of wear and trims. Their `repr` goes into the cache's key."""

    off_wrist: tuple[Span, ...] = ()
    worn: tuple[Span, ...] = ()
    start: int | None = None  # the data before this are trimmed
    end: int | None = None

    def kept(self, whole: Span) -> Span:
        """The span that the trims leave. Trims that would leave nothing were made for other data, and do not apply."""
        start = whole.start if self.start is None else max(self.start, whole.start)
        end = whole.end if self.end is None else min(self.end, whole.end)
        return Span(start, end) if start < end else whole


def trimmed(recording: Recording, kept: Span) -> Recording:
    """The recording cut to the epochs that overlap `kept`."""
    if kept == recording.span:
        return recording
    epoch_s = recording.epoch_s
    first, end = (kept.start - recording.start) // epoch_s, -((recording.start - kept.end) // epoch_s)

    def cut(series: np.ndarray | None, per_epoch: int = 1) -> Any:
        return None if series is None else series[first * per_epoch : end * per_epoch]

    raw = recording.raw
    if raw:
        raw = replace(raw, **{name: cut(getattr(raw, name), rate) for name, rate in RAW_PER_MINUTE.items()})
    channels = {name: cut(getattr(recording, name)) for name in CHANNELS}
    return replace(recording, start=recording.start + first * epoch_s, raw=raw, **channels)
