"""Each night with all its variables."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from functools import cached_property
from typing import Any

from sleepqc.clock import DAY, HOUR, MINUTE, Span, from_datetime
from sleepqc.folder.settings import WEEKDAYS
from sleepqc.review.nights import Night
from sleepqc.review.review import Review
from sleepqc.variables.definition import INTERVALS, TEXT, TIME, variable
from sleepqc.variables.dpsleep import DPSleepVariables, table_1
from sleepqc.variables.regularity import timing_regularity
from sleepqc.variables.scored import SleepVariables
from sleepqc.variables.series import Series
from sleepqc.variables.validity import night_result


@dataclass(frozen=True)
class DayVariables:
    weekday: str | None = variable(TEXT, "The day of the week of the night's evening, `Mon` to `Sun`")
    free_night: bool | None = variable(
        "1 or 0", "Whether the night comes before a free day, by the study's setting `free_nights`"
    )
    valid: bool | None = variable(
        "1 or 0", "Whether the night meets the study's rules of validity, and so counts in its recording's means"
    )
    invalid_reason: str | None = variable(TEXT, "The reason why the night is not valid. Empty for a valid night")
    midpoint: int | None = variable(TIME, "The time halfway from the main sleep's onset to its offset")
    onset_hour: float | None = variable(
        "h", "Sleep onset in local hours from 00:00 on the night's date, so 26 is 02:00 the next day"
    )
    offset_hour: float | None = variable(
        "h", "Sleep offset in local hours from 00:00 on the night's date, so 31 is 07:00 the next day"
    )
    midpoint_hour: float | None = variable(
        "h", "The sleep's midpoint in local hours from 00:00 on the night's date, so 27 is 03:00 the next day"
    )
    naps: int | None = variable(
        "count", "The number of naps whose middle lies in the night's 24 hours, usually noon to noon"
    )
    nap_min: int | None = variable("min", "The total length of the naps in the night's 24 hours, usually noon to noon")
    nap_times: tuple[Span, ...] | None = variable(
        INTERVALS, "The naps in the night's 24 hours, each as `start/end`, joined by `;`"
    )
    off_wrist_percent: float | None = variable(
        "%",
        "The share of the night's 24 hours, usually noon to noon, that is off wrist, trimmed or not recorded "
        "(DPSleep's OffWrist)",
    )
    sleep_off_wrist_percent: float | None = variable(
        "%", "The share of the time from sleep onset to offset that is off wrist, trimmed or not recorded"
    )
    stri: float | None = variable(
        "0 to 1",
        "Sleep timing regularity index: the share of the 24-hour clock in which the main sleep agrees with the "
        "recording's average valid night. Empty unless this night and another are valid",
    )


@dataclass(frozen=True)
class MeasuredNight:
    night: Night
    day: DayVariables
    scored: SleepVariables
    table_1: DPSleepVariables = field(default_factory=DPSleepVariables)

    @cached_property
    def values(self) -> dict[str, Any]:
        """The night's variables, by their names in the table of nights."""
        sleep = self.night.sleep
        own = (sleep.start, sleep.end, sleep.seconds / MINUTE) if sleep else (None, None, None)
        edges = dict(zip(("onset", "offset", "duration_min"), own, strict=True))
        return {**edges, **vars(self.day), **vars(self.scored), **vars(self.table_1)}


def measure_nights(review: Review, series: Series | None, reviewed_only: bool) -> list[MeasuredNight]:
    episodes = sorted(span for night in review.final_nights for span in (night.sleep, *night.naps) if span)
    nights = []
    for night in review.final_nights:
        if reviewed_only and not night.settled:
            continue
        scored, reason = night_result(review, night, series.signals if series else None)
        measured = MeasuredNight(night, _day(review, night, reason), scored)
        if series and (sleep := night.sleep):
            measured = replace(measured, table_1=table_1(sleep, night.bed, _allowed_span(sleep, episodes), series))
        nights.append(measured)
    valid = {i: each.night.sleep for i, each in enumerate(nights) if each.day.valid and each.night.sleep}
    for i, stri in zip(valid, timing_regularity(list(valid.values()), review.clock), strict=False):
        nights[i] = replace(nights[i], day=replace(nights[i].day, stri=stri))
    return nights


def _day(review: Review, night: Night, reason: str) -> DayVariables:
    weekday = WEEKDAYS[night.date.weekday()]
    day = DayVariables(weekday, weekday in review.metadata.settings.free_nights, not reason, reason)
    if night.naps or not (night.status == "excluded" or night.unscorable):
        day = replace(day, naps=len(night.naps), nap_min=night.nap_s // MINUTE, nap_times=night.naps)
    if sleep := night.sleep:
        midnight = from_datetime(datetime.combine(night.date, time()))
        onset, offset, middle = (
            (review.clock.local(t) - midnight) / HOUR for t in (sleep.start, sleep.end, sleep.midpoint)
        )
        day = replace(day, midpoint=sleep.midpoint, onset_hour=onset, offset_hour=offset, midpoint_hour=middle)
    return replace(
        day,
        off_wrist_percent=_unworn_percent(review, night.day),
        sleep_off_wrist_percent=_unworn_percent(review, night.sleep),
    )


def _unworn_percent(review: Review, span: Span | None) -> float | None:
    if not (review.analysis and span):
        return None
    return 100 * (1 - review.analysis.worn_s(span) / span.seconds)


def _allowed_span(sleep: Span, episodes: list[Span]) -> Span:
    i = bisect_left(episodes, sleep)
    far = sleep.widened(DAY // 2)
    return far.clipped(
        Span(episodes[i - 1].end if i else far.start, episodes[i + 1].start if episodes[i + 1 :] else far.end)
    )
