"""Phone events and labelled intervals on one recording's clock."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sleepqc.ancillary.events import LOCK, OTHER, UNLOCK
from sleepqc.clock import HOUR, MINUTE, Span
from sleepqc.minutes import Minutes, runs
from sleepqc.recording import BoolArray, IntArray
from sleepqc.zone import LocalClock

LONGEST_USE_S = 15 * MINUTE  # after an unlock, as in Rahimi-Eichi et al. (2021)
LONGEST_SILENCE_S = 18 * HOUR  # without any event for longer, the phone was off or not logging


@dataclass(frozen=True)
class Labelled:
    span: Span
    label: str


@dataclass(frozen=True)
class Phone:
    minutes: Minutes  # 1 with a lock, an unlock or use; 0 without; NaN where the phone did not cover the time

    def used(self, window: Span) -> list[Span]:
        near = self.minutes.within(window)
        return _spans(near, near.values > 0)

    def unknown(self, window: Span) -> list[Span]:
        near = self.minutes.within(window)
        return _spans(near, np.isnan(near.values))

    def covers(self, span: Span) -> bool:
        return not self.unknown(span)


def phone_during(span: Span, rows: pd.DataFrame, clock: LocalClock) -> Phone | None:
    """The phone's use in each minute of a span, or None if the phone covered none of it."""
    times = _device_times(rows, "start", clock)
    order = np.argsort(times, kind="stable")
    times, events = times[order], rows["event"].to_numpy()[order]
    start = span.start // MINUTE * MINUTE
    length = -((start - span.end) // MINUTE)

    def touched(firsts: IntArray, lasts: IntArray) -> BoolArray:
        bounds = (np.clip((each - start) // MINUTE, 0, length) for each in (firsts, lasts + MINUTE))
        opened, closed = (np.bincount(each, minlength=length + 1) for each in bounds)
        return np.asarray(np.cumsum(opened - closed)[:length] > 0)

    covered = touched(times, _until_next(times, np.diff(times) <= LONGEST_SILENCE_S))
    times, events = times[events != OTHER], events[events != OTHER]
    sessions = (events[:-1] == UNLOCK) & (events[1:] == LOCK)
    used = touched(times, np.minimum(_until_next(times, sessions), times + LONGEST_USE_S - 1))
    return Phone(Minutes(start, np.where(covered | used, used, np.nan))) if covered.any() else None


def labelled_during(span: Span, rows: pd.DataFrame, clock: LocalClock) -> list[Labelled]:
    starts, ends = _device_times(rows, "start", clock), _device_times(rows, "end", clock)
    inside = (starts < span.end) & (ends > np.maximum(starts, span.start))
    found = zip(starts[inside].tolist(), ends[inside].tolist(), rows["label"][inside].tolist(), strict=True)
    return [Labelled(Span(start, end), label) for start, end, label in sorted(set(found))]


def _device_times(rows: pd.DataFrame, edge: str, clock: LocalClock) -> IntArray:
    """The device time of each row's start or end."""
    times = rows[edge].to_numpy(np.int64, copy=True)
    codes, offsets = pd.factorize(rows[f"{edge}_offset"], use_na_sentinel=False)
    for code, offset in enumerate(offsets):
        times[codes == code] = clock.devices(times[codes == code], None if np.isnan(offset) else int(offset))
    return times


def _until_next(times: IntArray, reaches: BoolArray) -> IntArray:
    return np.append(np.where(reaches, times[1:], times[:-1]), times[-1:])


def _spans(minutes: Minutes, mask: BoolArray) -> list[Span]:
    return [Span(minutes.time(first), minutes.time(end)) for first, end in runs(mask)]
