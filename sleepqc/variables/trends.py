"""A recording's nights laid out on the calendar, and which of them a day's value belongs with."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Literal

import numpy as np

from sleepqc.recording import FloatArray, IntArray
from sleepqc.variables import MeasuredNight

Pairing = Literal["before", "after"]  # the night's place beside the day


@dataclass(frozen=True)
class NightlySeries:
    """A recording's nights as series with a value for each of `dates`, which is NaN unless that night is valid."""

    nights: Sequence[MeasuredNight]  # in order

    @cached_property
    def dates(self) -> list[date]:
        if not self.nights:
            return []
        first, last = self.nights[0].night.date, self.nights[-1].night.date
        return [first + timedelta(days) for days in range((last - first).days + 1)]

    @cached_property
    def valid(self) -> dict[date, MeasuredNight]:
        return {each.night.date: each for each in self.nights if each.day.valid}

    @property
    def weekdays(self) -> IntArray:
        return np.array([day.weekday() for day in self.dates], np.int64)

    @property
    def duration_min(self) -> FloatArray:
        return self.series("duration_min")

    def series(self, name: str) -> FloatArray:
        return np.array([self.valid[day].values[name] if day in self.valid else None for day in self.dates], np.float64)

    def days_to_value(self, pairing: Pairing) -> timedelta:
        """The days from a night's date to its value's. The night before a day is the sleep that ends on that day.

        That is the next date for most people, but not for all who sleep by day. One rule serves the whole recording,
        so that no value is paired twice.
        """
        ends = [each.day.offset_hour // 24 for each in self.valid.values() if each.day.offset_hour is not None]
        return timedelta((int(np.median(ends)) if ends else 1) - (pairing == "after"))

    def paired(self, values: Mapping[date, float], pairing: Pairing) -> FloatArray:
        """Each night's value, whether or not the night is valid."""
        shift = self.days_to_value(pairing)
        return np.array([values.get(day + shift) for day in self.dates], np.float64)
