"""What did not match, and why, in lines for the user."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sleepqc.clock import DAY, Span, to_datetime
from sleepqc.diaries.entry import Wearer
from sleepqc.diaries.matching import ParticipantDiary, Placement
from sleepqc.diaries.placing import is_held, starts_in_the_night
from sleepqc.tables.ids import lookalike_key
from sleepqc.text import listed

LONGEST_RUN = 3  # more entries than this with one cause share a line

_PART_NIGHT = "The recording starts before 05:00, so night 1 is the night then in progress, as in GGIR."


class Problem(NamedTuple):
    person: ParticipantDiary
    row: int
    label: str
    cause: str


def problem_at(placement: Placement, cause: str) -> Problem:
    return Problem(placement.person, placement.row, placement.entry.label, cause)


def for_every_entry(person: ParticipantDiary, cause: str) -> str:
    return _line([Problem(person, row, _either_date(person, row), cause) for row in range(len(person.entries))])


def for_files(paths: Sequence[str], notice: str) -> str:
    named = paths if len(paths) <= LONGEST_RUN else [*paths[:2], f"{len(paths) - 2:,} more diaries"]
    return f"{listed(named)}: {notice}"


def as_lines(problems: Iterable[Problem]) -> Iterator[str]:
    runs = defaultdict(list)
    for problem in sorted(dict.fromkeys(problems), key=lambda problem: problem.row):
        runs[problem.cause].append(problem)
    for run in runs.values():
        yield from [_line(run)] if len(run) > LONGEST_RUN else (_line([problem]) for problem in run)


def unusable(person: ParticipantDiary) -> Iterator[Problem]:
    return (Problem(person, row, entry.label, note) for row, entry in enumerate(person.entries) for note in entry.notes)


def unknown_id(person: ParticipantDiary, lookalikes: Mapping[str, str]) -> str:
    if person.id and (similar := lookalikes.get(lookalike_key(person.id))):
        return f"No recording has this ID. If {similar} is meant, write it so."
    if person.entries[0].id:
        return "No recording has this ID. Check its spelling, or add the recording."
    return "Nothing ties this to a recording. Give every row an id, or start the file's name with the participant's ID."


def entry_problems(person: ParticipantDiary, tried: Sequence[tuple[Wearer, Placement]]) -> Iterator[Problem]:
    """The problems of one person's entries, from each attempt that was `tried` to put one on a recording."""
    attempts = defaultdict(list)
    for wearer, placement in tried:
        attempts[placement.row].append((wearer, placement))
    for row in range(len(person.entries)):
        if not attempts[row]:
            cause = (
                "Left out. It has no date, and the participant has several recordings. Use a recording's name as ID."
            )
            yield Problem(person, row, _either_date(person, row), cause)
            continue
        wearer, placement = max(attempts[row], key=lambda attempt: attempt[1].held)
        yield from (problem_at(placement, note) for note in (*placement.entry.notes, *placement.notes))
        if placement.reported and not placement.held:
            spans = [wearer.span for wearer, _ in attempts[row] if wearer.span]
            yield Problem(person, row, _either_date(person, row), _outside(placement.reported.middle, spans))
    for wearer, placement in tried[:1]:
        if placement.entry.dating == "position" and wearer.span and starts_in_the_night(wearer, wearer.span):
            yield problem_at(placement, _PART_NIGHT)


def gain_from_other_dating(person: ParticipantDiary, tried: Sequence[tuple[Wearer, Placement]]) -> int:
    """How many more nights the recordings would hold if `date` named the other end of the night."""
    shift = -DAY if person.diary.assumed == "evening" else DAY
    return sum(
        is_held(placement.reported, wearer.span, shift) - placement.held
        for wearer, placement in tried
        if placement.reported and wearer.span and placement.entry.kind == "night"
    )


def _outside(time: int, spans: Sequence[Span]) -> str:
    if spans[1:]:
        return f"Left out. It is in none of the participant's {len(spans)} recordings."
    if time < spans[0].start:
        return f"Left out. It is before the start of the recording, on {to_datetime(spans[0].start).date()}."
    return f"Left out. It is past the end of the recording, on {to_datetime(spans[0].end - 1).date()}."


def _either_date(person: ParticipantDiary, row: int) -> str:
    return " or ".join(dict.fromkeys(entries[row].label for entries in person.readings.values()))


def _line(run: Sequence[Problem]) -> str:
    first, last = run[0], run[-1]
    person = first.person
    entry = person.entries[first.row]
    dates = " to ".join(filter(None, dict.fromkeys((first.label, last.label))))
    about = ", ".join(filter(None, (person.id, dates)))
    where = f"{len(run):,} entries from {entry.where}" if run[1:] else entry.where
    return f"{person.path}, {where}{f' ({about})' if about else ''}: {first.cause}"
