"""Dating by the calendar date of going to bed, which a column named only `date` may hold: 00:30 and 23:00 share one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from sleepqc.clock import DAY, NOON, Span
from sleepqc.diaries.entry import DiaryEntry, likely_span
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.ids import id_key

NOTICE = (
    "Each date was taken as the calendar date of going to bed, since two entries would otherwise share a night. "
    "To confirm that, name the column bed_date."
)

Readings = Mapping[DateOrder, tuple[DiaryEntry, ...]]


def redated(readings: Readings) -> Readings | None:
    """The evenings read as `bed_date`, if the rows of everyone whose nights that would move prove it."""
    for entries in readings.values():
        people = defaultdict(list)
        for entry in entries:
            if entry.dating == "evening" and entry.times:
                people[id_key(entry.id)].append(entry)
        moving = [own for own in people.values() if any(map(_begins_after_midnight, own))]
        if not (moving and all(map(_proves_it, moving))):
            return None
    return {order: tuple(map(_by_bed_date, entries)) for order, entries in readings.items()}


def would_separate(one: DiaryEntry, other: DiaryEntry) -> bool:
    """Whether two entries for one night would be for two, were their date that of going to bed."""
    dated_alike = one.dating == other.dating in ("evening", "morning") and one.midnight == other.midnight
    return dated_alike and _begins_after_midnight(one) != _begins_after_midnight(other)


def _by_bed_date(entry: DiaryEntry) -> DiaryEntry:
    """The entry dated by its first time. A wake time on its own still follows its evening."""
    return replace(entry, dating="start") if entry.dating == "evening" and any(entry.times[:2]) else entry


def _proves_it(entries: Sequence[DiaryEntry]) -> bool:
    """Whether two sleeps overlap as evenings, while as bed dates each has its own night and no gap opens."""
    distinct = {entry.times: entry for entry in entries}.values()
    sleeps = sorted(map(_as_evening, distinct))
    nights = [entry.midnight - DAY * _begins_after_midnight(entry) for entry in distinct]
    vacated = {entry.midnight for entry in distinct}.difference(nights)
    return (
        any(after.start < before.end for before, after in pairwise(sleeps))
        and len(set(nights)) == len(nights)
        and not {night + DAY for night in vacated}.intersection(nights)
    )


def _begins_after_midnight(entry: DiaryEntry) -> bool:
    bed = next((moment for moment in entry.times[:2] if moment), None)
    return bed is not None and bed.local % DAY < NOON


def _as_evening(entry: DiaryEntry) -> Span:
    shift = DAY * _begins_after_midnight(entry)
    return likely_span(entry.kind, tuple(moment.local + shift if moment else None for moment in entry.times))
