"""All of a study's ancillary tables, indexed by ID. They are read when first needed."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path, PurePosixPath

import pandas as pd

from sleepqc.ancillary.headings import AncillaryKind
from sleepqc.ancillary.placing import Labelled, Phone, labelled_during, phone_during
from sleepqc.ancillary.tables import AncillaryTable, read_tables
from sleepqc.clock import DAY, to_datetime
from sleepqc.diaries import Wearer
from sleepqc.errors import UnreadableError
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.ids import id_key, lookalike_key

MOST_LINES_NAMED = 3

_TOPIC = re.compile(r"(?<![a-z])(daily|values?|phone|screen|events?|places?|intervals?|locations?)(?![a-z])")
_NO_ZONE = "Unix times and times with a UTC offset were taken as written, because the study has no time zone. Set it."
_CLASH = "Left out. Another row gives this participant a different value for the same day. Keep one of them."


@dataclass(frozen=True, eq=False)
class _Part:
    """One person's rows in one table."""

    where: str
    kind: AncillaryKind
    id: str
    keys: frozenset[str]
    rows: pd.DataFrame


class AncillaryBook:
    def __init__(
        self,
        files: Mapping[str, tuple[Path, str]],
        participant_of: Callable[[str], str] = str,
        date_order: DateOrder | None = None,
        only_participant: str = "",
    ) -> None:
        """Takes each file's place on the disk and its stamp, by its path in the study."""
        self._files, self._date_order = files, date_order
        self._participant_of, self._only_participant = participant_of, only_participant
        self.version = hashlib.sha256(ascii(files).encode()).hexdigest()

    def daily(self, wearer: Wearer) -> dict[str, dict[date, float]]:
        """The wearer's value for each day, by the column's name."""
        if not (parts := self._of(wearer, "daily")):
            return {}
        rows = _pooled(parts)
        return {
            str(name): {to_datetime(day).date(): value for day, value in zip(own["start"], own["value"], strict=True)}
            for name, own in rows[~_clashing(rows)].groupby("name", sort=False)
        }

    def phone(self, wearer: Wearer) -> Phone | None:
        parts = self._of(wearer, "phone")
        return phone_during(wearer.span, _pooled(parts), wearer.clock) if parts and wearer.span else None

    def intervals(self, wearer: Wearer) -> dict[str, list[Labelled]]:
        """The wearer's intervals in order of time, by the name of the labels' column."""
        if not ((parts := self._of(wearer, "intervals")) and wearer.span):
            return {}
        lanes = _pooled(parts).groupby("name")
        return {str(name): found for name, own in lanes if (found := labelled_during(wearer.span, own, wearer.clock))}

    def problems(self, wearers: Sequence[Wearer]) -> list[str]:
        lines, owners = list(self._contents[1]), defaultdict(list)
        for wearer in wearers if self._files else ():
            for part in self._of(wearer):
                owners[part].append(wearer)
            lines += _clashes(self._of(wearer, "daily"))
        lookalikes = {lookalike_key(wearer.participant): wearer.participant for wearer in wearers}
        for part in self._contents[0]:
            lines += _mismatches(part, owners[part], lookalikes)
        return list(dict.fromkeys(lines))

    def _of(self, wearer: Wearer, kind: AncillaryKind | None = None) -> list[_Part]:
        names = (wearer.participant, wearer.recording, wearer.recording.rpartition("/")[2])
        parts = dict.fromkeys(part for name in names for part in self._by_key.get(id_key(name), ()))
        return [part for part in parts if kind in (None, part.kind)]

    @cached_property
    def _by_key(self) -> dict[str, list[_Part]]:
        found = defaultdict(list)
        for part in self._contents[0]:
            for key in part.keys:
                found[key].append(part)
        return found

    @cached_property
    def _contents(self) -> tuple[list[_Part], list[str]]:
        parts, lines = [], []
        for path, file in self._files.items():
            try:
                tables = _read(*file, self._date_order)
            except UnreadableError as refusal:
                lines.append(f"{path}: {refusal}")
                continue
            for table in tables:
                where = f"{path}, sheet {table.sheet}" if table.sheet else path
                lines += [_at(where, numbers, cause) for cause, numbers in table.faults.items()]
                for id_, rows in table.people.items():
                    keys = frozenset([id_key(id_)]) if id_ else self._named_by(path)
                    parts.append(_Part(where, table.kind, id_, keys, rows))
        return parts, lines

    def _named_by(self, path: str) -> frozenset[str]:
        """The keys of the IDs in a path: `P01` for `P01_mood.csv`, `phone_P01.csv` or `P01/power_state/march.csv`."""
        names = [_TOPIC.sub("", id_key(name)).strip(" _-.") for name in PurePosixPath(path).parts]
        owner = self._participant_of(path) if any(names) else self._only_participant
        return frozenset(filter(None, [id_key(owner), *names]))


@lru_cache(maxsize=1024)
def _read(path: Path, stamp: str, date_order: DateOrder | None) -> list[AncillaryTable]:
    """The tables in a file, kept by its `stamp` so that a change to one file does not have all read again."""
    return list(read_tables(path, date_order))


def _pooled(parts: Sequence[_Part]) -> pd.DataFrame:
    return pd.concat([part.rows for part in parts], keys=range(len(parts)))


def _clashing(rows: pd.DataFrame) -> "pd.Series[bool]":
    return rows.groupby(["name", "start"])["value"].transform("nunique") > 1


def _clashes(parts: Sequence[_Part]) -> Iterator[str]:
    if parts:
        rows = _pooled(parts)
        lines = rows["line"][_clashing(rows)]
        for number in lines.index.unique(0):
            yield _at(parts[number].where, lines[number].tolist(), _CLASH)


def _mismatches(part: _Part, owners: Sequence[Wearer], lookalikes: Mapping[str, str]) -> Iterator[str]:
    about = f"{part.where} ({part.id})" if part.id else part.where
    if not owners and not part.id:
        yield f"{about}: Nothing ties this to a recording. Add a participant column, or start its name with the ID."
    elif not owners:
        similar = lookalikes.get(lookalike_key(part.id))
        advice = f"If {similar} is meant, write it so." if similar else "Check its spelling, or add the recording."
        yield f"{about}: No recording has this ID. {advice}"
    elif spans := [wearer.span.widened(DAY) for wearer in owners if wearer.span]:
        starts, ends = part.rows["start"], part.rows.get("end", part.rows["start"])
        # An app may write a file an hour, many of them outside the recording.
        if part.id and not any(((starts < span.end) & (ends > span.start)).any() for span in spans):
            yield f"{about}: None of these rows lies within a recording of this participant. Check the dates."
        if not owners[0].clock.steps and part.rows["start_offset"].notna().any():
            yield f"{part.where}: {_NO_ZONE}"


def _at(where: str, lines: Sequence[int], cause: str) -> str:
    lines = sorted(set(lines))
    more = f" and {len(lines) - MOST_LINES_NAMED:,} more" if lines[MOST_LINES_NAMED:] else ""
    return f"{where}, line{'s' if lines[1:] else ''} {', '.join(map(str, lines[:MOST_LINES_NAMED]))}{more}: {cause}"
