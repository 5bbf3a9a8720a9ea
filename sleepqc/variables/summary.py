"""A recording's figures over its valid nights."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Any

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.review.review import Review
from sleepqc.stats.circular import DAY_MIN, circular_mean, circular_sd, clock_difference
from sleepqc.variables.definition import CLOCK, Variable, variables_of
from sleepqc.variables.night import MeasuredNight
from sleepqc.variables.regularity import sleep_regularity_index
from sleepqc.variables.rhythm import Rhythm, rhythm, usable_activity
from sleepqc.variables.scored import SleepVariables
from sleepqc.variables.series import Series
from sleepqc.zone import LocalClock

Summary = dict[str, Any]  # by the names in `SUMMARY`: a number or None, but for `rhythm_reason`
CLOCK_TIMES = {  # what each clock time that is averaged is
    "onset": "sleep onset",
    "offset": "sleep offset",
    "midpoint": "sleep midpoint",
    "lights_out": "the diary's lights-out",
    "sleep_start": "the start of sleep",
    "sleep_end": "the end of sleep",
}
AMOUNTS = {  # the unit of each variable that is averaged, and what it is
    "tst_min": ("min", "total sleep time"),
    "latency_min": ("min", "sleep latency"),
    "efficiency_percent": ("%", "sleep efficiency"),
    "waso_min": ("min", "wake after sleep onset"),
    "tib_min": ("min", "time in bed"),
    "duration_min": ("min", "the time from sleep onset to offset"),
    "snooze_min": ("min", "snooze time"),
    "awakenings": ("count", "the number of awakenings"),
    "fragmentation_index": ("% + %", "the fragmentation index"),
    "maintenance_percent": ("%", "total sleep time as a share of the time from the start of sleep to its end"),
    "nap_min": ("min", "the day's total nap time"),
    "immobility_percent": ("%", "the immobile share of the time from sleep onset to offset"),
    "stri": ("0 to 1", "the sleep timing regularity index"),
}
RESULTS = {"tst_min": "Sleep time", "latency_min": "Latency", "efficiency_percent": "Efficiency", "waso_min": "WASO"}
BY_DAY_TYPE = ("onset", "offset", "midpoint", "duration_min", "tst_min")
DAY_TYPES = {"work": "nights before work days", "free": "nights before free days"}


@dataclass(frozen=True)
class _Nights:
    nights: Sequence[MeasuredNight]
    clock: LocalClock

    def values(self, name: str) -> list[float]:
        known = [value for each in self.nights if (value := each.values[name]) is not None]
        return [self.clock.local(time) / MINUTE % DAY_MIN for time in known] if name in CLOCK_TIMES else known

    def mean(self, name: str) -> float | None:
        if not (values := self.values(name)):
            return None
        return circular_mean(np.array(values)) if name in CLOCK_TIMES else fmean(values)

    def sd(self, name: str) -> float | None:
        if len(values := self.values(name)) < 2:
            return None
        return circular_sd(np.array(values)) if name in CLOCK_TIMES else stdev(values)


def _mean_of(name: str, prefix: str = "", nights: str = "nights") -> Variable:
    column, over = f"{prefix}{name}_mean", f"over valid {nights}"
    if name in CLOCK_TIMES:
        return Variable(column, CLOCK, f"The circular mean of the local time of {CLOCK_TIMES[name]}, {over}")
    unit, words = AMOUNTS[name]
    return Variable(column, unit, f"The mean of {words} (`{name}`), {over}")


def _sd_of(name: str) -> Variable:
    if name in CLOCK_TIMES:
        meaning = f"The circular standard deviation, √(−2 ln R), of the local time of {CLOCK_TIMES[name]}"
        return Variable(f"{name}_sd_min", "min", f"{meaning}, over valid nights")
    unit, words = AMOUNTS[name]
    return Variable(f"{name}_sd", unit, f"The sample standard deviation of {words} (`{name}`), over valid nights")


SUMMARY = (
    Variable("nights_valid", "count", "The number of valid nights, on which the recording's means rest"),
    Variable("nights_with_bed_times", "count", "The number of valid nights for which time in bed is known"),
    Variable(
        "nights_bed_from_activity",
        "count",
        "The number of valid nights whose bed time rests on activity alone, so that latency may be too short",
    ),
    *(each for name in (*CLOCK_TIMES, *AMOUNTS) for each in (_mean_of(name), _sd_of(name))),
    *(
        each
        for kind, nights in DAY_TYPES.items()
        for each in (
            Variable(f"{kind}_nights", "count", f"The number of valid {nights}"),
            *(_mean_of(name, f"{kind}_", nights) for name in BY_DAY_TYPE),
        )
    ),
    Variable(
        "social_jetlag_min",
        "min",
        "Social jetlag: the distance between the mean sleep midpoints before free days and before work days, the "
        "shorter way round the clock",
    ),
    Variable(
        "social_jetlag_signed_min",
        "min",
        "Social jetlag with its sign: the mean sleep midpoint before free days less that before work days, so "
        "negative if sleep is earlier before free days",
    ),
    Variable(
        "sri",
        "−100 to 100",
        "Sleep Regularity Index: 200 × the chance of being in the same state, asleep or awake, 24 hours later, less "
        "100. Naps, and wake within a sleep, count as sleep. Time off wrist is left out, and so are the days of "
        "invalid nights, unless awake all night",
    ),
    Variable(
        "sri_days",
        "days",
        "The number of pairs of minutes behind the Sleep Regularity Index, divided by 1440. The index needs at least "
        "1, and 5 or more is usual",
    ),
    *variables_of(Rhythm),
)


def means_of(nights: Sequence[SleepVariables]) -> dict[str, float | None]:
    """The mean of each of the main `RESULTS`, over those of the nights that have it."""
    known = {name: [value for each in nights if (value := getattr(each, name)) is not None] for name in RESULTS}
    return {name: fmean(values) if values else None for name, values in known.items()}


def summarise(review: Review, series: Series | None, nights: Sequence[MeasuredNight]) -> Summary:
    valid = _Nights([each for each in nights if each.day.valid], review.clock)
    summary: Summary = dict.fromkeys(each.name for each in SUMMARY)
    summary |= {"nights_valid": len(valid.nights), "nights_with_bed_times": len(valid.values("tib_min"))}
    summary["nights_bed_from_activity"] = sum(each.scored.bed_source == "activity" for each in valid.nights)
    for name in (*CLOCK_TIMES, *AMOUNTS):
        summary |= {_mean_of(name).name: valid.mean(name), _sd_of(name).name: valid.sd(name)}
    for kind in DAY_TYPES:
        own = _Nights([each for each in valid.nights if each.day.free_night == (kind == "free")], review.clock)
        summary |= {f"{kind}_nights": len(own.nights), **{f"{kind}_{n}_mean": own.mean(n) for n in BY_DAY_TYPE}}
    free, work = summary["free_midpoint_mean"], summary["work_midpoint_mean"]
    if free is not None and work is not None:
        later = clock_difference(free, work)
        summary |= {"social_jetlag_min": abs(later), "social_jetlag_signed_min": later}
    return summary | _of_days(review, series, nights) if series else summary


def _of_days(review: Review, series: Series, nights: Sequence[MeasuredNight]) -> Summary:
    activity = series.signals.activity
    worn = ~activity.mask(review.analysis.wear.not_worn if review.analysis else ())
    usable = {each.night.date for each in nights if each.day.valid or each.night.status == "no_sleep"}
    counted = [night for night in review.final_nights if night.date in usable]
    unsure = [night.sleep or night.auto for night in review.final_nights if night.date not in usable]
    asleep = activity.mask(span for night in counted for span in (night.sleep, *night.naps) if span)
    known = worn & (asleep | (activity.mask(night.day for night in counted) & ~activity.mask(filter(None, unsure))))
    sri, sri_days = sleep_regularity_index(np.where(known, asleep, np.nan))
    return {"sri": sri, "sri_days": sri_days, **vars(rhythm(*usable_activity(review, activity)))}
