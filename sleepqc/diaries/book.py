"""All of a study's diaries, indexed by ID."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sleepqc.diaries import problems
from sleepqc.diaries.entry import Diary, DiaryEntry, DiaryEpisode, Wearer
from sleepqc.diaries.matching import Match, ParticipantDiary, Placement, match
from sleepqc.diaries.names import name_in_path
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.ids import id_key, lookalike_key

_UNDECIDED = "Left out. The date can be read in both ways. Set date_order in sleepqc.toml."
_UNDATED = "Left out. The recording cannot be read, or has no dates."


@dataclass(frozen=True)
class Excerpt:
    """The diaries that name one recording, small enough to send to a worker. Equal entries give an equal `repr`."""

    people: tuple[ParticipantDiary, ...] = field(repr=False)
    date_order: DateOrder | None
    digest: str

    def placed(self, wearer: Wearer) -> list[DiaryEpisode]:
        return match(wearer, self.people, self.date_order).shown


class DiaryBook:
    def __init__(
        self,
        diaries: Mapping[str, Diary],
        participant_of: Callable[[str], str],
        date_order: DateOrder | None,
        only_participant: str = "",
    ) -> None:
        """Takes the diaries by their path in the study.

        One that names nobody belongs to the `participant_of` its path or, if the path names nobody either, to the
        study's `only_participant`.
        """
        self._date_order = date_order
        self._diaries = diaries
        owners = {path: participant_of(path) if name_in_path(path) else only_participant for path in sorted(diaries)}
        self._people = {path: list(_by_person(path, diaries[path], owner)) for path, owner in owners.items()}
        self._excerpts: dict[tuple[str, str], Excerpt | None] = {}
        self._by_key: dict[str, list[ParticipantDiary]] = {}
        for people in self._people.values():
            for person in people:
                for key in person.keys:
                    self._by_key.setdefault(key, []).append(person)

    def placed(self, wearer: Wearer) -> tuple[DiaryEpisode, ...]:
        """The wearer's entries in order of time, with at most one night for each of their days."""
        return tuple(match(wearer, self._naming(wearer.participant, wearer.recording), self._date_order).shown)

    def excerpt(self, participant: str, recording: str) -> Excerpt | None:
        if (participant, recording) not in self._excerpts:
            named = [replace(each, diary=Diary("", {})) for each in self._naming(participant, recording)]
            # Without line numbers, which another person's new rows would change.
            entries = [
                (sorted(each.keys), order, replace(entry, where=""))
                for each in named
                for order, own in each.readings.items()
                for entry in own
            ]
            digest = hashlib.sha256(ascii(entries).encode()).hexdigest()
            self._excerpts[participant, recording] = Excerpt(tuple(named), self._date_order, digest) if named else None
        return self._excerpts[participant, recording]

    def problems(self, wearers: Sequence[Wearer]) -> list[str]:
        """A line for each entry that is unmatched or unusable, naming its file, line, ID, date and the cause."""
        matches: dict[ParticipantDiary, list[tuple[Wearer, Match]]] = defaultdict(list)
        for wearer in wearers:
            named = self._naming(wearer.participant, wearer.recording)
            found = match(wearer, named, self._date_order)
            for person in named:
                matches[person].append((wearer, found))
        lookalikes = {lookalike_key(wearer.participant): wearer.participant for wearer in wearers}
        noticed = defaultdict(list)
        for path, people in self._people.items():
            for notice in _notices(self._diaries[path], people, matches):
                noticed[notice].append(path)
        lines = [problems.for_files(paths, notice) for notice, paths in noticed.items()]
        for people in self._people.values():
            lines += [line for person in people for line in _lines(person, matches[person], lookalikes)]
        return list(dict.fromkeys(lines))

    def _naming(self, participant: str, recording: str) -> list[ParticipantDiary]:
        names = (participant, recording, recording.rpartition("/")[2]) if self._by_key else ()
        return list(dict.fromkeys(person for name in names for person in self._by_key.get(id_key(name), ())))


def _by_person(path: str, diary: Diary, participant: str) -> Iterator[ParticipantDiary]:
    entries = next(iter(diary.readings.values()))
    rows = defaultdict(list)
    for row, entry in enumerate(entries):
        rows[id_key(entry.id)].append(row)
    nameless = not any(rows)
    in_path = name_in_path(path)
    file_keys = {id_key(participant), id_key(in_path)}
    one_person = len(rows) == 1 and (diary.named_by_file or diary.named_by_sheet)
    sheets_of_one = diary.named_by_sheet and in_path and file_keys.isdisjoint(rows)
    for key, own in rows.items():
        keys = frozenset(filter(None, [key, *(file_keys if nameless or one_person or sheets_of_one else ())]))
        # Readings that agree about this person become one object.
        distinct: dict[tuple[DiaryEntry, ...], tuple[DiaryEntry, ...]] = {}
        picked = {order: tuple(reading[row] for row in own) for order, reading in diary.readings.items()}
        readings = {order: distinct.setdefault(reading, reading) for order, reading in picked.items()}
        yield ParticipantDiary(path, diary, in_path if nameless else entries[own[0]].id, keys, readings)


def _tried(person: ParticipantDiary, matches: Sequence[tuple[Wearer, Match]]) -> list[tuple[Wearer, Placement]]:
    return [(wearer, placement) for wearer, found in matches for placement in found.tried if placement.person is person]


def _notices(
    diary: Diary, people: Sequence[ParticipantDiary], matches: Mapping[ParticipantDiary, Sequence[tuple[Wearer, Match]]]
) -> Iterator[str]:
    yield from diary.notices
    if not people:
        yield "The diary has no entries."
    if diary.assumed and any(tried := [_tried(person, matches[person]) for person in people]):
        gain = sum(map(problems.gain_from_other_dating, people, tried))
        # The Consensus Sleep Diary defines its date, so only evidence against that is worth a line.
        if gain > 0 or (gain == 0 and diary.assumed == "evening"):
            other = "morning" if diary.assumed == "evening" else "evening"
            yield (
                f"Each date was taken as the {diary.assumed} of its night"
                + (f", but the {other} fits the recordings better" if gain else "")
                + ". To say which it is, name the column night or morning."
            )


def _lines(
    person: ParticipantDiary, matches: Sequence[tuple[Wearer, Match]], lookalikes: Mapping[str, str]
) -> Iterator[str]:
    if not any(entry.times for entries in person.readings.values() for entry in entries):
        yield from problems.as_lines(problems.unusable(person))
    elif not matches:
        yield problems.for_every_entry(person, problems.unknown_id(person, lookalikes))
    elif all(wearer.span is None for wearer, _ in matches):
        yield problems.for_every_entry(person, _UNDATED)
    elif any(person in found.undecided for _, found in matches):
        yield problems.for_every_entry(person, _UNDECIDED)
    else:
        if len(people := sorted({wearer.participant for wearer, _ in matches})) > 1:
            cause = f"Its ID and its file's name fit {' and '.join(people)}. Correct one of them."
            yield problems.for_every_entry(person, cause)
        clashes = [clash for _, found in matches for clash in found.clashes if clash[0].person is person]
        own = problems.entry_problems(person, _tried(person, matches))
        yield from problems.as_lines([*own, *(problems.problem_at(*clash) for clash in clashes)])
