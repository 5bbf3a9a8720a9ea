"""A recording as every reader delivers it: evenly spaced epochs on the device's clock."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sleepqc.clock import MINUTE, Span

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.int64]


ANGLE_EPOCH_S = 5
CHANNELS = ("activity", "light", "temperature", "markers", "off_wrist")  # a recording's series
RAW_PER_MINUTE = {  # how many values each series of `Raw` has
    "second_means": MINUTE,
    "angle": MINUTE // ANGLE_EPOCH_S,
    **dict.fromkeys(("sd", "power", "power_with_mean", "vigorous"), 1),
}


@dataclass(frozen=True, eq=False)
class Raw:
    """What the methods need of raw acceleration, in g. The samples themselves are never all in memory.

    Each series starts with the first sample, covers the recording's minutes, and is NaN where samples are missing.
    """

    rate_hz: float  # nominal
    first_sample_ms: int  # after the recording's `start`
    second_means: FloatArray  # (seconds, 3): x, y, z averaged over each second
    angle: FloatArray  # for each ANGLE_EPOCH_S: the arm's mean angle in degrees, from 5 s rolling medians of the axes
    sd: FloatArray  # (minutes, 3): each axis's sample standard deviation
    power: FloatArray  # (minutes,): DPSleep's Welch power, with each block's mean removed
    power_with_mean: FloatArray  # the same with the mean left in, as DPSleep's authors compute it
    vigorous: BoolArray  # (minutes,): DPSleep's 2021 rule, on the spectrum with the mean left in


@dataclass(frozen=True)
class VendorIntervals:
    """What the maker's software, or someone using it, marked in the file. Each kind is in order, inside the data."""

    software: str
    sleep: tuple[Span, ...] = ()
    rest: tuple[Span, ...] = ()  # time in bed
    excluded: tuple[Span, ...] = ()


@dataclass(frozen=True, eq=False)
class Recording:
    """One file's channels, of which any that it lacks is None. Epoch i begins at `start + i * epoch_s`."""

    format: str  # as `sleepqc inspect` names it
    device: str  # the model, if the file tells; never anything about the wearer
    start: int  # device time of the first epoch
    epoch_s: int
    rows: int  # epochs or samples as in the file, before gaps are filled and repeats dropped
    activity: FloatArray  # counts on the device's own scale; NaN where missing
    light: FloatArray | None = None  # lux; NaN where missing
    temperature: FloatArray | None = None  # degrees Celsius at the wrist; NaN where missing
    markers: BoolArray | None = None  # the button was pressed
    off_wrist: BoolArray | None = None  # the device's own verdict
    notices: tuple[str, ...] = ()  # what the reader had to repair, in words for the user
    wake_threshold: float | None = None  # behind the scores in an Actiware export
    raw: Raw | None = None  # then the epochs are minutes, and `activity` is derived from the samples
    intervals: VendorIntervals | None = None
    utc_offset_s: int | None = None  # of the device's clock, if the file's timestamps state it
    dated: bool = True  # if not, the dates are placeholders that keep the weekdays
    in_mg: bool = False  # each epoch's `activity` is its mean acceleration in mg, and not a count

    @property
    def span(self) -> Span:
        return self.span_of(0, len(self.activity))

    @property
    def unit(self) -> str:
        """The unit of a minute's activity."""
        if self.in_mg and self.epoch_s != MINUTE:
            return "summed mg/min"
        return "mg" if self.raw or self.in_mg else "counts/min"

    @property
    def presses(self) -> IntArray:
        """Device times of the epochs in which the button was pressed."""
        epochs = np.flatnonzero(self.markers) if self.markers is not None else np.empty(0, np.int64)
        return self.start + epochs * self.epoch_s

    def span_of(self, first: int, end: int) -> Span:
        """The time that the epochs [first, end) cover."""
        return Span(self.start + int(first) * self.epoch_s, self.start + int(end) * self.epoch_s)
