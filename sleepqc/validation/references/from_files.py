"""References from files, matched to recordings by name and then by time."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path, PurePosixPath

import numpy as np

from sleepqc.clock import DAY, Days, Span
from sleepqc.diaries.entry import DiaryEntry, Wearer
from sleepqc.diaries.placing import place
from sleepqc.errors import FileError
from sleepqc.folder.names import stem
from sleepqc.review.review import Review
from sleepqc.study.study import Study
from sleepqc.tables.ids import path_key
from sleepqc.text import counted
from sleepqc.validation.reference_data import ReferenceData, ReferenceEdges, ReferenceEpochs
from sleepqc.validation.references.files import HYPNOGRAM_WORD
from sleepqc.validation.references.hypnogram import Hypnogram, read_hypnogram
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
        wearer, by_day = _wearer(unaided), defaultdict(list)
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

    def unused(self) -> list[str]:
        return [f"{self._file}, {entry.where}: {OUTSIDE}" for entry in self._waiting]


class Hypnograms(Reference):
    name, has_stages = "hypnograms", True
    missing = "No hypnogram matches a recording. Name each after its recording, like P01.hypnogram.csv."

    def __init__(self, study: Study, paths: Sequence[Path]) -> None:
        super().__init__(
            "A hypnogram's night runs from its first epoch of sleep to its last. "
            "Its clock and the device's are taken to agree."
        )
        self.label = "hypnograms" if paths[1:] else f"the hypnogram {paths[0].name}"
        self._date_order, names = study.settings.date_order, RecordingsByID(study)
        self._waiting: dict[Path, set[str]] = {}
        for path in paths:
            if meant := names.meant_by(*_owners(path)):
                self._waiting[path] = meant
            else:
                self.problems.append(f"{path.name}: No recording has this name.")

    def concerns(self, review: Review) -> bool:
        return any(review.name in meant for meant in self._waiting.values())

    def data_for(self, unaided: UnaidedAnalysis) -> ReferenceData:
        wearer, epochs = _wearer(unaided), []
        taken: dict[Span, Path] = {}
        for path in [path for path, meant in self._waiting.items() if unaided.review.name in meant]:
            try:
                hypnogram = read_hypnogram(path, self._date_order)
                first, notes = place(DiaryEntry("", "", "night", "", (None, hypnogram.first, None, None)), wearer, "")
                if not first or first.onset is None:
                    continue
                span = Span(first.onset, first.onset + hypnogram.epoch_s * len(hypnogram.asleep))
                if not span.overlap(unaided.analysis.span):
                    continue
                if twin := next((other for covered, other in taken.items() if covered.overlap(span)), None):
                    raise FileError(path, f"Left out, as {twin.name} covers the same time.")
                taken[span] = path
                epochs += _by_night(hypnogram, span, wearer.days)
                self.problems += [f"{path.name}: {note}" for note in (*notes, *hypnogram.notices)]
            except FileError as error:
                self.problems.append(str(error))
            del self._waiting[path]
        return ReferenceData([edges for night in epochs if (edges := night.edges)], epochs)

    def unused(self) -> list[str]:
        return [f"{path.name}: {OUTSIDE}" for path in self._waiting]


def _key(name: str) -> str:
    return " ".join(path_key(name).split())


def _owners(path: Path) -> list[str]:
    """The names that a hypnogram may belong to: for `P01_night2.hypnogram.csv`, `P01_night2` and then `P01`."""
    whole = stem(path)
    bare = HYPNOGRAM_WORD.sub("", whole).strip("._- ")
    return [whole, bare, *reversed([bare[: cut.start()] for cut in re.finditer(r"[._\- ]", bare)])]


def _wearer(unaided: UnaidedAnalysis) -> Wearer:
    """The wearer, on a clock that knows the file's UTC offset even without a zone, for times that state theirs."""
    wearer, starts = unaided.review.wearer, unaided.analysis.starts
    if wearer.clock.steps or not starts or starts[0].utc_offset_s is None:
        return wearer
    return replace(wearer, clock=LocalClock((ClockStep(starts[0].time, 0, starts[0].utc_offset_s, "", ""),)))


def _by_night(hypnogram: Hypnogram, span: Span, days: Days) -> list[ReferenceEpochs]:
    """The hypnogram's epochs by night. Only one of more than a day is cut, at the boundaries between days."""
    starts = range(span.start, span.end, hypnogram.epoch_s)
    names: list[date] = [days.name(time if span.seconds > DAY else span.midpoint) for time in starts]
    cuts = [i for i in range(len(names)) if not i or names[i] != names[i - 1]]
    parts = zip(cuts, np.split(hypnogram.asleep, cuts[1:]), strict=True)
    return [
        ReferenceEpochs(names[i], starts[i], hypnogram.epoch_s, part) for i, part in parts if not np.isnan(part).all()
    ]
