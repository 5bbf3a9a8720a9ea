"""Series and spans moved onto the wall clock, for the plots that fold time into days.

Their times are local, so an hour that the clocks skip is empty, and of one that comes twice only the later pass shows.
After a journey west, that is the evening at the destination and not the flight.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import DAY, MINUTE, Span
from sleepqc.figures.scale import activity_ceiling
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import Wear
from sleepqc.recording import FloatArray, IntArray
from sleepqc.review.nights import Night
from sleepqc.zone import LocalClock

BIN_MIN = 6  # of the double plot's activity
# What a minute of the double plot can be. Where several apply, the first does.
NOT_WORN, CORRECTED_SLEEP, DETECTED_SLEEP, NAP, AWAKE, NOT_RECORDED = range(6)


@dataclass(frozen=True, eq=False)
class DoublePlot:
    """The data of the double plot, on screen and in print: a row for each day and the day after it."""

    midnights: IntArray  # at which the rows begin
    states: IntArray  # a column a minute
    shares: FloatArray  # a column a bin: the mean worn activity over `ceiling`, and at most 1
    ceiling: float

    @classmethod
    def of(cls, activity: Minutes, wear: Wear, nights: Sequence[Night], clock: LocalClock) -> "DoublePlot":
        off = activity.mask(wear.not_worn)
        masks = {
            NOT_WORN: off,
            CORRECTED_SLEEP: activity.mask(night.sleep for night in nights if night.sleep and night.status == "edited"),
            DETECTED_SLEEP: activity.mask(night.sleep for night in nights if night.sleep),
            NAP: activity.mask(nap for night in nights for nap in night.naps),
        }
        states = Minutes(activity.start, np.select(list(masks.values()), list(masks), AWAKE))
        states = local_minutes(states, clock, skipped=NOT_RECORDED)
        worn = local_minutes(Minutes(activity.start, np.where(off, 0, np.nan_to_num(activity.values))), clock, 0)
        midnights, ceiling = day_starts(states.span, 0), activity_ceiling(activity)
        means = folded(worn, midnights, 2 * DAY, beyond=0).reshape(len(midnights), -1, BIN_MIN).mean(axis=2)
        return cls(midnights, folded(states, midnights, 2 * DAY, NOT_RECORDED), np.minimum(means / ceiling, 1), ceiling)


def day_starts(data: Span, boundary_s: int) -> IntArray:
    """The start of each day that the data touch, when days begin `boundary_s` after midnight."""
    first, last = ((time - boundary_s) // DAY for time in (data.start, max(data.start, data.end - 1)))
    return np.arange(first, last + 1) * DAY + boundary_s


def local_minutes(series: Minutes, clock: LocalClock, skipped: float) -> Minutes:
    if not (len(series.values) and any(step.shift_s for step in clock.steps)):
        return series
    bounds = [0, *(series.index(step.start) for step in clock.steps[1:]), len(series.values)]
    parts = [
        (first + step.shift_s // MINUTE, series.values[first:end])
        for step, first, end in zip(clock.steps, bounds, bounds[1:], strict=False)
        if first < end
    ]
    earliest = min(first for first, _ in parts)
    values = np.full(max(first + len(part) for first, part in parts) - earliest, skipped, dtype=series.values.dtype)
    for first, part in parts:
        values[first - earliest :][: len(part)] = part
    return Minutes(series.time(earliest), values)


def local_span(span: Span, clock: LocalClock) -> Span:
    """At least a minute long, even if the clocks went back by more than it lasted."""
    start = clock.local(span.start)
    return Span(start, max(clock.local(span.end - 1) + 1, start + MINUTE))


def folded(series: Minutes, starts: np.ndarray, seconds: int, beyond: float) -> np.ndarray:
    """A row of minutes from each start, with `beyond` where the series is not."""
    index = (starts[:, None] - series.span.on_minutes().start) // MINUTE + np.arange(seconds // MINUTE)
    return np.asarray(np.append(series.values, beyond)[np.clip(index, -1, len(series.values))])
