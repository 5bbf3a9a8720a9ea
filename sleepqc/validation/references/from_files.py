"""Matching files to recordings by name and then by time, and a table of nights as a reference."""

import re
from collections import defaultdict
from collections.abc import Set
from dataclasses import replace
from pathlib import Path, PurePosixPath

from sleepqc.diaries.entry import DiaryEntry, Wearer
from sleepqc.diaries.placing import place
from sleepqc.folder.names import stem
from sleepqc.review.review import Review
from sleepqc.study.study import Study
from sleepqc.tables.ids import path_key
from sleepqc.text import counted
from sleepqc.validation.reference_data import ReferenceData, ReferenceEdges
from sleepqc.validation.references.night_table import read_night_table
from sleepqc.validation.references.own import Reference
from sleepqc.validation.unaided import UnaidedAnalysis
from sleepqc.zone import ClockStep, LocalClock

OUTSIDE = "It lies outside the recording's data, or that cannot be read. Check the dates."


class RecordingsByID:
    """The recordings that a name may mean: by their own name, by a file's, or else by their participant."""

    def __init__(self, study: Study) -> None:
        self._levels: list[dict[str, set[str]]] = [defaultdict(set) for _ in range(3)]
        own, by_file, by_participant = self._levels
        for review in study.reviews():
            own[_key(review.name)].add(review.name)
            by_participant[_key(review.participant)].add(review.name)
            for path in map(PurePosixPath, review.parts or (review.path,)):
                for name in (str(path), path.name, stem(path)):
                    by_file[_key(name)].add(review.name)

    def meant_by(self, *names: str) -> set[str]:
        """The recordings meant by the first of `names` that means any."""
        return next((level[key] for key in map(_key, names) for level in self._levels if key in level), set())


class NightTable(Reference):
    name = "table"

    def __init__(self, study: Study, path: Path) -> None:
        super().__init__()
        table, names = read_night_table(path, study.settings.date_order), RecordingsByID(study)
        self.label, self._file = f"the nights in {path.name}", path.name
        self.missing = f"{path.name}: No row matches a recording. Check the names and the dates."
        self.problems += [f"{path.name}, {problem}" for problem in table.problems]
        if table.unseen:
            self.caveats.append(
                f"No person has looked at {table.unseen:,} of the table's nights. They are a detector's own result, "
                "so agreement with them says nothing about who is right."
            )
        self._waiting = dict.fromkeys(table.entries)
        self._rows: dict[str, list[DiaryEntry]] = defaultdict(list)
        strangers = defaultdict(list)
        for entry in table.entries:
            meant = names.meant_by(entry.id, re.split(r"[/\\]", entry.id)[-1])
            for recording in meant:
                self._rows[recording].append(entry)
            if not meant:
                strangers[entry.id].append(entry.where)
                del self._waiting[entry]
        self.problems += [
            f"{path.name}, {rows[0]}: No recording is called “{name}” ({counted(len(rows), 'row')})."
            for name, rows in strangers.items()
        ]

    def concerns(self, review: Review) -> bool:
        return review.name in self._rows

    def data_for(self, unaided: UnaidedAnalysis) -> ReferenceData:
        wearer, by_day = wearer_of(unaided), defaultdict(list)
        for entry in (entry for entry in self._rows[unaided.review.name] if entry in self._waiting):
            reported, notes = place(entry, wearer, "")
            if reported and not (night := ReferenceEdges(*reported.edges)).span.overlap(unaided.analysis.span):
                continue
            if reported:
                by_day[wearer.days.name(night.span.midpoint)].append((night, entry))
            if reported or notes:
                self.problems += [f"{self._file}{'' if reported else f', {entry.where}'}: {note}" for note in notes]
                del self._waiting[entry]
        nights = []
        for day in sorted(by_day):
            (night, kept), *others = sorted(by_day[day], key=lambda row: (not row[0].whole, -row[0].span.seconds))
            nights.append(night)
            self.problems += [
                f"{self._file}, {entry.where}: Left out, as {kept.where} gives this day's main sleep."
                for _, entry in others
            ]
        return ReferenceData.of_nights(nights, wearer.days)

    def unused(self, excluded: Set[str]) -> list[str]:
        unasked = {entry for name in excluded for entry in self._rows.get(name, ())}
        return [f"{self._file}, {entry.where}: {OUTSIDE}" for entry in self._waiting if entry not in unasked]


def _key(name: str) -> str:
    return " ".join(path_key(name).split())


def wearer_of(unaided: UnaidedAnalysis) -> Wearer:
    """The wearer, on a clock that knows the file's UTC offset even without a zone, for times that state theirs."""
    wearer, starts = unaided.review.wearer, unaided.analysis.starts
    if wearer.clock.steps or not starts or starts[0].utc_offset_s is None:
        return wearer
    return replace(wearer, clock=LocalClock((ClockStep(starts[0].time, 0, starts[0].utc_offset_s, "", ""),)))
