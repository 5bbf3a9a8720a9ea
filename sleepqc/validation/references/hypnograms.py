"""Hypnograms as a reference, matched to recordings by name and put on their clocks."""

import re
from collections.abc import Iterable, Sequence, Set
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sleepqc.clock import DAY, Days, Span
from sleepqc.diaries.entry import DiaryEntry
from sleepqc.diaries.placing import place
from sleepqc.errors import FileError
from sleepqc.folder.names import stem
from sleepqc.recording import FloatArray
from sleepqc.review.review import Review
from sleepqc.study.study import Study
from sleepqc.validation.reference_data import ReferenceData, ReferenceEpochs
from sleepqc.validation.references import nsrr
from sleepqc.validation.references.files import HYPNOGRAM, HYPNOGRAM_WORD, SUFFIXES
from sleepqc.validation.references.from_files import OUTSIDE, RecordingsByID, wearer_of
from sleepqc.validation.references.hypnogram import read_hypnogram
from sleepqc.validation.references.overlap import NO_OVERLAP, Overlap
from sleepqc.validation.references.own import Reference
from sleepqc.validation.unaided import UnaidedAnalysis


class Placed(NamedTuple):
    """A hypnogram on a recording's clock."""

    start: int
    epoch_s: int
    asleep: FloatArray
    notices: list[str]

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + self.epoch_s * len(self.asleep))


class Hypnograms(Reference):
    name, has_stages = "hypnograms", True
    missing = "No hypnogram matches a recording. Name each after its recording, like P01.hypnogram.csv."

    def __init__(self, study: Study, paths: Sequence[Path], nearby: Iterable[Path]) -> None:
        """MESA's overlap file is looked for among the files `nearby`, if any hypnogram is NSRR's XML."""
        super().__init__(
            "A hypnogram's night runs from its first epoch of sleep to its last. "
            "Its clock and the device's are taken to agree."
        )
        self.label = "hypnograms" if paths[1:] else f"the hypnogram {paths[0].name}"
        self._date_order, names = study.settings.date_order, RecordingsByID(study)
        self._nsrr = set(filter(nsrr.is_nsrr, paths))
        self._overlap = Overlap(nearby if self._nsrr else ())
        if self._nsrr == set(paths):
            self.missing = "No hypnogram could be put on a recording."
            if not self._overlap.files:
                raise FileError(paths[0], NO_OVERLAP)
        self._waiting: dict[Path, set[str]] = {}
        for path in paths:
            # Without dates, nothing would show that a looser match is another person's.
            owners = [re.sub(r"(?i)[-_.]nsrr$", "", stem(path))] if path in self._nsrr else _owners(path)
            if meant := names.meant_by(*owners):
                self._waiting[path] = meant
            else:
                self.problems.append(f"{path.name}: No recording has this name.")

    def concerns(self, review: Review) -> bool:
        return any(review.name in meant for meant in self._waiting.values())

    def data_for(self, unaided: UnaidedAnalysis) -> ReferenceData:
        epochs = []
        taken: dict[Span, Path] = {}
        for path in [path for path, meant in self._waiting.items() if unaided.review.name in meant]:
            try:
                if not (placed := self._placed(path, unaided)) or not placed.span.overlap(unaided.analysis.span):
                    continue
                if twin := next((other for covered, other in taken.items() if covered.overlap(placed.span)), None):
                    raise FileError(path, f"Left out, as {twin.name} covers the same time.")
                taken[placed.span] = path
                epochs += _by_night(placed, unaided.review.days)
                self.problems += [f"{path.name}: {notice}" for notice in placed.notices]
            except FileError as error:
                self.problems.append(str(error))
            del self._waiting[path]
        return ReferenceData([edges for night in epochs if (edges := night.edges)], epochs)

    def unused(self, excluded: Set[str]) -> list[str]:
        return [f"{path.name}: {OUTSIDE}" for path, meant in self._waiting.items() if not meant & excluded]

    def _placed(self, path: Path, unaided: UnaidedAnalysis) -> Placed | None:
        if path in self._nsrr:
            epoch_s, asleep = nsrr.read_stages(path)
            start, notices = self._overlap.start(path, unaided.paths[0], unaided.analysis.whole.start)
            return Placed(start, epoch_s, asleep, notices)
        hypnogram = read_hypnogram(path, self._date_order)
        entry = DiaryEntry("", "", "night", "", (None, hypnogram.first, None, None))
        first, notes = place(entry, wearer_of(unaided), "")
        if not first or first.onset is None:
            return None
        return Placed(first.onset, hypnogram.epoch_s, hypnogram.asleep, [*notes, *hypnogram.notices])


def hypnograms_among(paths: Iterable[Path]) -> list[Path]:
    """The files that are hypnograms. One that is only named like one is included, so that its fault is reported."""

    def is_table(path: Path) -> bool:
        return path.suffix.lower() in SUFFIXES and bool(HYPNOGRAM.fits(path) or HYPNOGRAM_WORD.search(path.name))

    return [path for path in paths if nsrr.is_nsrr(path) or is_table(path)]


def _owners(path: Path) -> list[str]:
    """The names that a hypnogram may belong to: for `P01_night2.hypnogram.csv`, `P01_night2` and then `P01`."""
    whole = stem(path)
    bare = HYPNOGRAM_WORD.sub("", whole).strip("._- ")
    return [whole, bare, *reversed([bare[: cut.start()] for cut in re.finditer(r"[._\- ]", bare)])]


def _by_night(hypnogram: Placed, days: Days) -> list[ReferenceEpochs]:
    """The hypnogram's epochs by night. Only one of more than a day is cut, at the boundaries between days."""
    span = hypnogram.span
    starts = range(span.start, span.end, hypnogram.epoch_s)
    names: list[date] = [days.name(time if span.seconds > DAY else span.midpoint) for time in starts]
    cuts = [i for i in range(len(names)) if not i or names[i] != names[i - 1]]
    parts = zip(cuts, np.split(hypnogram.asleep, cuts[1:]), strict=True)
    return [
        ReferenceEpochs(names[i], starts[i], hypnogram.epoch_s, part) for i, part in parts if not np.isnan(part).all()
    ]
