"""Which entries a recording gets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from sleepqc.clock import Span
from sleepqc.diaries.bed_dates import would_separate
from sleepqc.diaries.entry import Diary, DiaryEntry, DiaryEpisode, Wearer
from sleepqc.diaries.placing import is_held, place
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.ids import id_key


@dataclass(frozen=True, eq=False)
class ParticipantDiary:
    """One person's entries in one file."""

    path: str
    diary: Diary
    id: str
    keys: frozenset[str]  # of the names that they answer to
    readings: Mapping[DateOrder, tuple[DiaryEntry, ...]]

    @property
    def entries(self) -> tuple[DiaryEntry, ...]:
        """The entries in any one reading, for what does not depend on the date."""
        return next(iter(self.readings.values()))


class Placement(NamedTuple):
    person: ParticipantDiary
    row: int
    entry: DiaryEntry
    reported: DiaryEpisode | None
    notes: list[str]
    held: bool


@dataclass
class Match:
    """What one recording makes of the diaries that name it."""

    tried: list[Placement] = field(default_factory=list)
    undecided: list[ParticipantDiary] = field(default_factory=list)  # their dates could be read in two ways
    shown: list[DiaryEpisode] = field(default_factory=list)
    clashes: list[tuple[Placement, str]] = field(default_factory=list)


def match(wearer: Wearer, named: Sequence[ParticipantDiary], date_order: DateOrder | None) -> Match:
    found = Match()
    if wearer.span is None:
        return found
    for person in named:
        placements = _best_reading(person, wearer, wearer.span, date_order)
        if placements is None:
            found.undecided.append(person)
        else:
            found.tried += placements
    _show(found, wearer)
    return found


def _best_reading(
    person: ParticipantDiary, wearer: Wearer, span: Span, date_order: DateOrder | None
) -> list[Placement] | None:
    by_setting = person.readings.get(date_order) if date_order else None
    options = list({id(entries): entries for entries in person.readings.values()}.values())
    # The other reading may fit another visit, of which this recording knows nothing.
    if options[1:] and not wearer.only_recording:
        return _placements(person, by_setting, wearer, span) if by_setting else None
    tried = [(entries, _placements(person, entries, wearer, span)) for entries in options]
    most = max(_count_held(placements) for _, placements in tried)
    best = [(entries, placements) for entries, placements in tried if _count_held(placements) == most]
    if best[1:] and most and not any(entries is by_setting for entries, _ in best):
        return None
    return next((placements for entries, placements in best if entries is by_setting), best[0][1])


def _placements(person: ParticipantDiary, entries: Sequence[DiaryEntry], wearer: Wearer, span: Span) -> list[Placement]:
    by_position = wearer.only_recording or id_key(wearer.recording) in person.keys
    placements = []
    for row, entry in enumerate(entries):
        if by_position or entry.dating != "position":
            reported, notes = place(entry, wearer, f"{person.path}, {entry.where}")
            placements.append(
                Placement(person, row, entry, reported, notes, bool(reported and is_held(reported, span)))
            )
    return placements


def _count_held(placements: Sequence[Placement]) -> int:
    return sum(placement.held for placement in placements)


def _show(found: Match, wearer: Wearer) -> None:
    """Fills in the entries that are shown and those that clash. Copies count once, and a day has at most one night."""
    distinct: dict[object, tuple[DiaryEpisode, Placement]] = {}
    for placement in found.tried:
        if placement.held and (reported := placement.reported):
            distinct.setdefault((reported.kind, reported.times), (reported, placement))
    nights = defaultdict(list)
    for reported, placement in distinct.values():
        if reported.kind == "night":
            nights[wearer.days.name(reported.middle)].append((reported, placement))
        else:
            found.shown.append(reported)
    for rivals in nights.values():
        (longest, first), *others = sorted(rivals, key=lambda rival: -rival[0].span.seconds)
        if not others:
            found.shown.append(longest)
        elif _are_separate([reported for reported, _ in rivals]):
            found.shown += [longest, *(replace(reported, kind="nap") for reported, _ in others)]
            cause = f"Shown as a nap, because the same night has a longer sleep ({longest.source})."
            found.clashes += [(placement, cause) for _, placement in others]
        else:
            for reported, other in others:
                advice = (
                    "If the dates are those of going to bed, name their column bed_date."
                    if would_separate(first.entry, other.entry)
                    else "Check both dates, and delete an entry only if it repeats the other."
                )
                cause = f"The same night has another entry ({reported.source}), so neither is shown. {advice}"
                found.clashes.append((first, cause))
    found.shown.sort(key=lambda reported: reported.middle)


def _are_separate(sleeps: Sequence[DiaryEpisode]) -> bool:
    whole = all(sleep.onset is not None and sleep.offset is not None for sleep in sleeps)
    return whole and all(before.end <= after.start for before, after in pairwise(sorted(each.span for each in sleeps)))
