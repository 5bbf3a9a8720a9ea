"""What in a study's paperwork does not fit its recordings. None of it stops the review."""

from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

from sleepqc.clock import DAY, Span, to_datetime
from sleepqc.plural import counted
from sleepqc.review.review import Review
from sleepqc.study.paperwork import Paperwork
from sleepqc.study.settings import Settings

MOST_NAMED = 5
TRAVEL_NEAR_S = 60 * DAY  # an arrival further than this from every recording is more likely a slip
CHANGING_ZONES = {"Europe": "Europe/Berlin", "North America": "America/New_York", "Australia": "Australia/Sydney"}
FIXED_ZONES = ("EST", "MST", "HST", "GMT", "Greenwich", "Etc/GMT")  # often typed for a zone with daylight saving


def study_warnings(paperwork: Paperwork, reviews: Sequence[Review]) -> list[str]:
    lines = list(paperwork.unreadable)
    if stranded := [review.name for review in reviews if review.nights_outside_data]:
        lines.append(
            f"Decisions lie outside the data in {_named(stranded)}. If the order of dates or the time column was "
            "changed, change it back, or reset those nights."
        )
    if missed := [review.path for review in reviews if not paperwork.participants.matches(review.path)]:
        rules = " or ".join(filter(None, [paperwork.id_table, paperwork.settings.id_pattern and "id_pattern"]))
        files = counted(len(missed), "file")
        lines.append(f"No participant ID from {rules} for {files}, so the start of the name is used: {_named(missed)}")
    lines += [*_about_the_zone(paperwork.settings, reviews), *_about_travel(paperwork.settings, reviews)]
    # Until a recording is analysed its dates are unknown, and its diary would seem to match nothing.
    if all(review.outcome for review in reviews):
        wearers = [review.wearer for review in reviews]
        lines += [*paperwork.book.problems(wearers), *paperwork.ancillary.problems(wearers)]
    return lines


def _about_the_zone(settings: Settings, reviews: Sequence[Review]) -> Iterator[str]:
    if settings.timezone:
        if settings.timezone.startswith(FIXED_ZONES) and not settings.timezone.endswith("DT"):
            yield f"timezone: {settings.timezone} has no daylight saving. If the wearers' clocks change, name a city."
        return
    spans = {review.name: review.analysis.span for review in reviews if review.analysis and review.analysis.dated}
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


def _about_travel(settings: Settings, reviews: Sequence[Review]) -> Iterator[str]:
    for trip in settings.travel:
        own = [review for review in reviews if review.participant.casefold() == trip.participant.casefold()]
        spans = [review.analysis.span.widened(TRAVEL_NEAR_S) for review in own if review.analysis]
        if not own:
            yield f"travel: No recording has the participant ID {trip.participant}."
        elif spans and not any(span.holds(trip.move.arrival) for span in spans):
            yield f"travel: The arrival of {trip.participant} on {trip.arrival} is months from their data."


def _named(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + (f" and {len(names) - MOST_NAMED} more" if names[MOST_NAMED:] else "")
