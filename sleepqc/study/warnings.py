"""What in a study's metadata does not fit its recordings, or does not fit the cache. None of it stops the review."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil
from zoneinfo import ZoneInfo

from sleepqc.analysis.analyser import Analyser
from sleepqc.analysis.task import Task
from sleepqc.clock import DAY, Span, to_datetime
from sleepqc.diaries import Wearer
from sleepqc.disk.cache import GIGABYTE
from sleepqc.folder.metadata import StudyMetadata
from sleepqc.folder.settings import Settings
from sleepqc.review.flags import nights_outside_data
from sleepqc.review.review import Review
from sleepqc.tables.ids import name_key
from sleepqc.text import counted

MOST_NAMED = 5
SPARE = 1.1  # recordings differ in size
TRAVEL_NEAR_S = 60 * DAY  # an arrival further than this from every recording is more likely a slip
CHANGING_ZONES = {"Europe": "Europe/Berlin", "North America": "America/New_York", "Australia": "Australia/Sydney"}
FIXED_ZONES = ("EST", "MST", "HST", "GMT", "Greenwich", "Etc/GMT")  # often typed for a zone with daylight saving


@dataclass(frozen=True, slots=True)
class Outline:
    """As much of a recording as the warnings need, so that those of a cohort take little memory."""

    name: str
    path: str
    wearer: Wearer
    pending: bool
    span: Span | None  # of what was analysed, if it has dates
    stranded: bool  # it has decisions outside its data
    task: Task | None  # the one that gave its analysis

    @classmethod
    def of(cls, review: Review, task: Task | None = None) -> "Outline":
        analysis, stranded = review.analysis, bool(nights_outside_data(review))
        span = analysis.span if analysis and analysis.dated else None
        return cls(
            review.name, review.path, review.wearer, not review.outcome, span, stranded, task if analysis else None
        )


def study_warnings(metadata: StudyMetadata, recordings: Sequence[Outline]) -> list[str]:
    lines = list(metadata.unreadable)
    if stranded := [each.name for each in recordings if each.stranded]:
        lines.append(
            f"Decisions lie outside the data in {_named(stranded)}. If the order of dates or the time column was "
            "changed, change it back, or reset those nights."
        )
    if missed := [each.path for each in recordings if not metadata.participants.matches(each.path)]:
        rules = " or ".join(filter(None, [metadata.id_table, metadata.settings.id_pattern and "id_pattern"]))
        files = counted(len(missed), "file")
        lines.append(f"No participant ID from {rules} for {files}, so the start of the name is used: {_named(missed)}")
    lines += [*_about_the_zone(metadata.settings, recordings), *_about_travel(metadata.settings, recordings)]
    # Until a recording is analysed its dates are unknown, and its diary would seem to match nothing.
    if not any(each.pending for each in recordings):
        wearers = [each.wearer for each in recordings]
        lines += [*metadata.book.problems(wearers), *metadata.ancillary.problems(wearers)]
    return lines


def cache_warnings(analyser: Analyser, recordings: Sequence[Outline]) -> Iterator[str]:
    tasks = [each.task for each in recordings if each.task]
    if dropped := sum(not (analyser.has_series(task) or analyser.is_pending(task)) for task in tasks):
        limit_gb, kept = analyser.series.limit_bytes / GIGABYTE, len(tasks) - dropped
        enough_gb = ceil(limit_gb * (SPARE * len(tasks) / kept if kept else 2))
        yield (
            f"The cache, which is limited to {limit_gb:g} GB, has dropped the series of "
            f"{counted(dropped, 'recording')} of {len(tasks):,}. Opening or exporting them is slower. "
            f"To keep them all, run sleepqc analyze on the study with --cache-gb {enough_gb}."
        )


def _about_the_zone(settings: Settings, recordings: Sequence[Outline]) -> Iterator[str]:
    if settings.timezone:
        if settings.timezone.startswith(FIXED_ZONES) and not settings.timezone.endswith("DT"):
            yield f"timezone: {settings.timezone} has no daylight saving. If the wearers' clocks change, name a city."
        return
    spans = {each.name: each.span for each in recordings if each.span}
    crossing = {
        place: names
        for place, zone in CHANGING_ZONES.items()
        if (names := [name for name, span in spans.items() if _clocks_change(span, ZoneInfo(zone))])
    }
    if crossing:
        names = list(dict.fromkeys(name for names in crossing.values() for name in names))
        yield (
            f"No time zone is set, and clocks changed in {' and '.join(crossing)} during {_named(names)}. "
            "If the wearers' did too, later times are an hour off until you set the zone."
        )


def _clocks_change(span: Span, zone: ZoneInfo) -> bool:
    times = (*range(span.start, span.end, 30 * DAY), span.end)
    return len({zone.utcoffset(to_datetime(time)) for time in times}) > 1


def _about_travel(settings: Settings, recordings: Sequence[Outline]) -> Iterator[str]:
    for trip in settings.travel:
        own = [each for each in recordings if name_key(each.wearer.participant) == name_key(trip.participant)]
        spans = [each.span.widened(TRAVEL_NEAR_S) for each in own if each.span]
        if not own:
            yield f"travel: No recording has the participant ID {trip.participant}."
        elif spans and not any(span.holds(trip.move.arrival) for span in spans):
            yield f"travel: The arrival of {trip.participant} on {trip.arrival} is months from their data."


def _named(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + (f" and {len(names) - MOST_NAMED} more" if names[MOST_NAMED:] else "")
