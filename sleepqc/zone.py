"""Local time, which exists only on the way in (diaries, typed times) and on the way out (screens, tables).

A local time is a number like a device time: seconds since 1970-01-01 00:00, but as the wearer's wall clock reads.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone
from functools import cached_property
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from sleepqc.clock import DAY, MINUTE, Span, clock_text, from_datetime, iso, to_datetime

MARGIN_S = 3 * DAY  # the plots reach this far beyond the data


@dataclass(frozen=True)
class FileStart:
    time: int  # the device time of a file's first sample
    utc_offset_s: int | None = None  # of the device's clock, if the file states it


@dataclass(frozen=True)
class Move:
    arrival: int  # local time in the new zone
    zone: str


@dataclass(frozen=True)
class ClockStep:
    """A stretch from the device time `start` to the next step, in which local time is device time plus `shift_s`."""

    start: int
    shift_s: int
    utc_offset_s: int
    zone: str
    abbreviation: str  # BST, or +03 where the zone has none

    def lead_s(self, utc_offset_s: int | None) -> int:
        """The seconds by which a time with this UTC offset is ahead of device time. One without is local."""
        return self.shift_s if utc_offset_s is None else self.shift_s + utc_offset_s - self.utc_offset_s


@dataclass(frozen=True)
class LocalClock:
    """One recording's wall clock. The first step holds for all earlier time. With no steps, it is the device's."""

    steps: tuple[ClockStep, ...] = ()

    def step(self, time: int) -> ClockStep | None:
        return self.steps[max(bisect_right(self._starts, time) - 1, 0)] if self.steps else None

    def local(self, time: int) -> int:
        step = self.step(time)
        return time + step.shift_s if step else time

    def locals(self, times: NDArray[np.int64]) -> NDArray[np.int64]:
        shifts = np.array([step.shift_s for step in self.steps] or [0])
        return np.asarray(times + shifts[np.maximum(np.searchsorted(self._starts, times, "right") - 1, 0)])

    def readings(self, local: int, utc_offset_s: int | None = None) -> list[int]:
        """The device times at which the wall clock reads `local`: none in a skipped hour, two in a repeated one.

        A stated UTC offset replaces the wall clock's own. Without a zone, the time is taken as written.
        """
        if not self.steps:
            return [local]
        return [time for step in self.steps if self.step(time := local - step.lead_s(utc_offset_s)) is step]

    def device(self, local: int, utc_offset_s: int | None = None) -> int:
        """The first reading. A skipped time is taken as on a clock that nobody has put forward yet."""
        if readings := self.readings(local, utc_offset_s):
            return readings[0]
        before = next(old for old, new in pairwise(self.steps) if local < new.start + new.lead_s(utc_offset_s))
        return local - before.lead_s(utc_offset_s)

    def devices(self, locals_: NDArray[np.int64], utc_offset_s: int | None = None) -> NDArray[np.int64]:
        """The `device` time of each of many times, far faster than one by one."""
        times, placed = locals_.copy(), np.zeros(len(locals_), bool)
        for number, step in enumerate(self.steps):
            tried = locals_ - step.lead_s(utc_offset_s)
            in_force = np.maximum(np.searchsorted(self._starts, tried, "right") - 1, 0)
            times = np.where(~placed & (in_force >= number), tried, times)
            placed |= in_force == number
        return times

    def showing(self, local: Span) -> Span:
        """The device time from one local time to another."""
        return Span(self.device(local.start), self.device(local.end))

    def date(self, time: int) -> date:
        return to_datetime(self.local(time)).date()

    def text(self, time: int) -> str:
        """The local clock time, like `23:41`, or `01:30 GMT` for one that comes twice."""
        step, local = self.step(time), self.local(time)
        return f"{clock_text(local)} {step.abbreviation}" if step and self.readings(local)[1:] else clock_text(local)

    def range_text(self, span: Span) -> str:
        return f"{self.text(span.start)} to {self.text(span.end)}"

    def iso(self, time: int) -> str:
        """The local time in ISO form, with its UTC offset if a zone is set."""
        if not (step := self.step(time)):
            return iso(time)
        offset = timezone(timedelta(seconds=step.utc_offset_s))
        return to_datetime(time + step.shift_s).replace(tzinfo=offset).isoformat()

    def changes(self, span: Span | None = None) -> list[tuple[ClockStep, ClockStep]]:
        """The steps before and after each clock change or journey."""
        return [
            (old, new)
            for old, new in pairwise(self.steps)
            if (not span or span.holds(new.start)) and (old.zone, old.utc_offset_s) != (new.zone, new.utc_offset_s)
        ]

    @cached_property
    def _starts(self) -> list[int]:
        return [step.start for step in self.steps]


def local_clock(zone: str | None, moves: Sequence[Move], files: Sequence[FileStart], end: int) -> LocalClock:
    """The wall clock of a recording whose `files` are in order.

    A device keeps the UTC offset that the wearer's zone had at a file's first sample.
    """
    if not (zone and files):
        return LocalClock()
    itinerary = _Itinerary(zone, moves)
    bounds = [files[0].time - MARGIN_S, *(file.time for file in files[1:]), end + MARGIN_S]
    steps: list[ClockStep] = []
    for file, (first, last) in zip(files, pairwise(bounds), strict=True):
        device_s = itinerary.offset_when_reading(file.time) if file.utc_offset_s is None else file.utc_offset_s
        for utc in itinerary.turns(first - device_s, last - device_s):
            name, offset_s, abbreviation = itinerary.at(utc)
            steps.append(ClockStep(utc + device_s, offset_s - device_s, offset_s, name, abbreviation))
    return LocalClock(tuple(steps))


class _Itinerary:
    """The zone that someone is in at each instant. Instants are seconds since 1970 in UTC."""

    def __init__(self, home: str, moves: Sequence[Move]) -> None:
        arrivals = sorted((move.arrival - _offset_s(_reading(move.arrival, move.zone)), move.zone) for move in moves)
        self._arrivals = [utc for utc, _ in arrivals]
        self._zones = [home, *(zone for _, zone in arrivals)]

    def at(self, utc: int) -> tuple[str, int, str]:
        zone = self._zones[bisect_right(self._arrivals, utc)]
        moment = to_datetime(utc).replace(tzinfo=UTC).astimezone(ZoneInfo(zone))
        return zone, _offset_s(moment), moment.tzname() or ""

    def offset_when_reading(self, local: int) -> int:
        """The UTC offset of the last zone that was reached by the time its clocks read `local`."""
        offsets = [_offset_s(_reading(local, zone)) for zone in self._zones]
        reached = [offset for offset, utc in zip(offsets[1:], self._arrivals, strict=True) if local - offset >= utc]
        return reached[-1] if reached else offsets[0]

    def turns(self, first: int, last: int) -> Iterator[int]:
        """The instant `first`, and each later one at which the zone or its offset changes. zoneinfo lists none."""
        yield first
        probes = sorted({*range(first, last, DAY), last - 1, *(utc for utc in self._arrivals if first < utc < last)})
        for low, high in pairwise(probes):
            while (before := self.at(low)) != self.at(high):
                low += bisect_right(range(low, high), False, key=lambda utc: self.at(utc) != before)
                yield low


def _reading(local: int, zone: str) -> datetime:
    return to_datetime(local).replace(tzinfo=ZoneInfo(zone))


def _offset_s(moment: datetime) -> int:
    """The moment's UTC offset, rounded to a whole minute, which the mean times of a century ago are not."""
    seconds = from_datetime(moment.replace(tzinfo=None)) - from_datetime(moment.astimezone(UTC).replace(tzinfo=None))
    return round(seconds / MINUTE) * MINUTE
