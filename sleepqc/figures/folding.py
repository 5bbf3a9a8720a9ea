"""Series and spans moved onto the wall clock, for the plots that fold time into days.

Their times are local, so an hour that the clocks skip is empty, and of one that comes twice only the later pass shows.
After a journey west, that is the evening at the destination and not the flight.
"""

import numpy as np

from sleepqc.clock import DAY, MINUTE, Span
from sleepqc.minutes import Minutes
from sleepqc.recording import IntArray
from sleepqc.zone import LocalClock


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
    """The span in local time. It lasts at least a minute, even if the clocks went back by more than it lasted."""
    start = clock.local(span.start)
    return Span(start, max(clock.local(span.end - 1) + 1, start + MINUTE))


def folded(series: Minutes, starts: np.ndarray, seconds: int, beyond: float) -> np.ndarray:
    """A row of minutes from each start, with `beyond` where the series is not."""
    index = (starts[:, None] - series.span.on_minutes().start) // MINUTE + np.arange(seconds // MINUTE)
    return np.asarray(np.append(series.values, beyond)[np.clip(index, -1, len(series.values))])
