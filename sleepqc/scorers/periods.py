"""In-bed periods from scored minutes (Tudor-Locke et al. 2014), and their statistics, as ActiLife computes them."""

from dataclasses import dataclass

import numpy as np

from sleepqc.minutes import runs
from sleepqc.recording import BoolArray, FloatArray, Recording


@dataclass(frozen=True)
class PeriodSettings:
    bedtime_min: int = 5  # of unbroken sleep, to begin a period
    rising_min: int = 10  # of unbroken wake, to end it
    shortest_min: int = 160
    longest_min: int = 1440
    least_moving_min: int = 0  # with a count above zero


PERIODS = PeriodSettings()


@dataclass(frozen=True)
class Statistics:
    """A period's sleep statistics. It begins with sleep, so its latency is always 0."""

    sleep_min: int
    waso_min: int
    awakenings: int
    total_counts: float
    movement_index: float  # per cent of the minutes with a count above zero
    fragmentation_index: float  # per cent of the sleep bouts that last one minute

    @property
    def efficiency(self) -> float:
        return 100 * self.sleep_min / (self.sleep_min + self.waso_min)

    @property
    def mean_awakening_min(self) -> float:
        return self.waso_min / self.awakenings if self.awakenings else 0.0

    @property
    def sleep_fragmentation_index(self) -> float:
        return self.movement_index + self.fragmentation_index


def period_scorer(recording: Recording) -> str:
    """The name of the scorer on which periods are built. For counts it is Sadeh, as in ActiLife."""
    return "vanhees" if recording.raw else "sadeh"


def in_bed(asleep: BoolArray, bedtime_min: int, rising_min: int) -> list[tuple[int, int]]:
    """The [first, end) minutes of every period, whatever its length. The last may run to the end of the data."""
    bedtimes = np.array([first for first, _ in runs(asleep, bedtime_min)], dtype=np.int64)
    risings = np.array([*(first for first, _ in runs(~asleep, rising_min)), len(asleep)])
    ends, earliest = np.unique(risings[np.searchsorted(risings, bedtimes)], return_index=True)
    return list(zip(bedtimes[earliest].tolist(), ends.tolist(), strict=True))


def tudor_locke(asleep: BoolArray, counts: FloatArray, settings: PeriodSettings = PERIODS) -> list[tuple[int, int]]:
    """The periods that ActiLife reports: it drops one that is still open when the data ends."""
    return [
        (first, end)
        for first, end in in_bed(asleep, settings.bedtime_min, settings.rising_min)
        if end < len(asleep)
        and settings.shortest_min <= end - first <= settings.longest_min
        and np.count_nonzero(counts[first:end] > 0) >= settings.least_moving_min
    ]


def statistics(asleep: BoolArray, counts: FloatArray) -> Statistics:
    """The statistics of one period, from its minutes."""
    bouts_min = [end - first for first, end in runs(asleep)]
    return Statistics(
        sleep_min=sum(bouts_min),
        waso_min=len(asleep) - sum(bouts_min),
        awakenings=len(runs(~asleep)),
        total_counts=float(np.nansum(counts)),
        movement_index=100 * float(np.mean(counts > 0)),
        fragmentation_index=100 * bouts_min.count(1) / len(bouts_min),
    )
