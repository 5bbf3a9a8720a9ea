"""A study under review: the one object that the dashboard and the command line work with."""

import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from sleepqc import __version__
from sleepqc.detectors.interface import Working
from sleepqc.errors import FileError
from sleepqc.review.edits import Edit, plan
from sleepqc.review.history import SET_METHOD, Action, History
from sleepqc.review.identity import match_files
from sleepqc.review.log import Log, LogError, Sighting, Transaction
from sleepqc.review.review import Review
from sleepqc.study.analyser import Analyser, Failure, Outcome, Task
from sleepqc.study.cache import Cache
from sleepqc.study.folder import Folder, StudyFile
from sleepqc.study.method import Method
from sleepqc.study.names import participant_name, recording_names
from sleepqc.study.settings import SETTINGS_FILE, load_settings
from sleepqc.study.signals import Signals
from sleepqc.study.version import code_version

STATE_FOLDER = ".sleepqc"
WHOLE_STUDY = "study"  # stands for a recording's ID in the log
GONE = Failure("The file is no longer in the study's folder. Its decisions are kept, and return with the file.")


@dataclass(frozen=True)
class Entry:
    """A row of the study: a file, or a logged recording whose file has gone."""

    name: str
    seen: Sighting
    file: StudyFile | None


class Study:
    def __init__(self, root: Path, state: Path | None = None) -> None:
        if not root.is_dir():
            raise FileError(
                root, "Give the folder that holds this file." if root.exists() else "There is no such folder."
            )
        self.root = root.resolve()
        self.state = state.resolve() if state else self.root / STATE_FOLDER
        self.settings = load_settings(self.root)
        self.log = Log(self.state)
        cache = Cache()
        self.analyser = Analyser(self.root, self.settings, cache)
        self._folder = Folder(self.root, cache)
        self.entries: dict[str, Entry] = {}
        self.other_files: list[str] = []
        self.refresh()

    @property
    def title(self) -> str:
        return self.settings.title or self.root.name

    def prepare_log(self) -> None:
        """Find out that decisions cannot be saved before anyone makes one."""
        try:
            with suppress(OSError):
                self.state.mkdir(parents=True, exist_ok=True)
            with self.log.writing():
                pass
        except LogError as error:
            raise LogError(f"{error} Use --state to keep the decisions in another folder.") from error
        self.refresh()

    def refresh(self) -> None:
        """Look at the folder again, and note in the log where its recordings now are."""
        files = self._folder.files()
        found = {Sighting(file.path_text, file.sha256): file for file in files if file.is_recording}
        with self.log.reading() as log:
            known, seen_content = log.sightings(), log.seen_content()
        ids = match_files(found, known, seen_content)
        news = [
            seen
            for seen in found
            if seen.sha256 and (known[ids[seen]] != seen if seen in ids else seen.sha256 not in seen_content)
        ]
        if news and self.log.path.exists():
            # A read-only study still opens: the same match is made each time.
            with suppress(LogError), self.log.writing() as log:
                for seen in news:
                    log.add_sighting(ids.get(seen), seen)

        present = set(ids.values())
        rows = [*found, *(seen for recording, seen in known.items() if recording not in present)]
        names = recording_names([PurePosixPath(seen.path) for seen in rows])
        entries = [Entry(name, seen, found.get(seen)) for name, seen in zip(names, rows, strict=True)]
        self.entries = {entry.name: entry for entry in sorted(entries, key=lambda entry: entry.name)}
        self.other_files = [file.path_text for file in files if not file.is_recording]

    def pending(self) -> list[Task]:
        """The recordings that are not analysed yet."""
        tasks = (self.task(review) for review in self.reviews() if review.outcome is None)
        return [task for task in tasks if task]

    def entry_holding(self, sha256: str) -> Entry | None:
        return next((entry for entry in self.entries.values() if entry.seen.sha256 == sha256), None)

    def depends_on(self, path: Path) -> bool:
        """Whether this is a recording, the settings or the log, which an export must not replace."""
        own = [
            self.log.path,
            self.root / SETTINGS_FILE,
            *(self.root / row.file.path for row in self.entries.values() if row.file),
        ]
        return path.exists() and any(file.exists() and path.samefile(file) for file in own)

    def reviews(self, *entries: Entry, analyse: bool = False) -> Iterator[Review]:
        """Of the given entries, or else of all. Without `analyse`, only cached analyses are used."""
        wanted = entries or tuple(self.entries.values())
        with self.log.reading() as log:
            ids, common = self._ids(log), log.history(WHOLE_STUDY).method
            histories = [log.history(ids.get(entry.seen)) for entry in wanted]
        for entry, history in zip(wanted, histories, strict=True):
            method = history.method or common or Method()
            outcome: Outcome | None = GONE
            if entry.file:
                outcome = (self.analyser.outcome if analyse else self.analyser.cached)(Task(entry.file, method))
            participant = participant_name(PurePosixPath(entry.seen.path))
            yield Review(entry.name, participant, entry.seen.path, entry.seen.sha256, outcome, history, method)

    def review(self, entry: Entry, analyse: bool = False) -> Review:
        return next(self.reviews(entry, analyse=analyse))

    def task(self, review: Review) -> Task | None:
        entry = self.entries.get(review.name)
        return Task(entry.file, review.method) if entry and entry.file else None

    def signals(self, review: Review) -> Signals | None:
        task = self.task(review)
        return self.analyser.signals(task) if task and review.analysis else None

    def working(self, review: Review, detector: str) -> Working:
        task = self.task(review)
        return self.analyser.arrays(task, detector) if task and review.analysis else {}

    def apply(self, entry: Entry, edit: Edit) -> tuple[Review, Action | None]:
        """Make an edit. When this returns, it is on the disk."""
        review = self.review(entry, analyse=True)  # before the lock, since it may take seconds
        with self.log.writing() as log:
            recording = self._ids(log).get(entry.seen)
            review = replace(review, history=log.history(recording))
            if not (action := plan(review, edit)):
                return review, None
            context = {
                "detector": review.analysis.detector if review.analysis else None,
                "settings": self.settings.model_dump(exclude_defaults=True) | review.method.changed,
            }
            log.add_action(recording or _enrol(log, entry), action, _versions() | context)
        return replace(review, history=History((*review.history.actions, action))), action

    def set_method(self, method: Method | None, reviewer: str, entry: Entry, whole_study: bool) -> None:
        """For one recording, or for it and all that have no method of their own. None follows the study's."""
        with self.log.writing() as log:
            recording = self._ids(log).get(entry.seen)
            if whole_study:
                _log_method(log, WHOLE_STUDY, method, reviewer)
            own = None if method == (log.history(WHOLE_STUDY).method or Method()) else method
            if recording or own:
                _log_method(log, recording or _enrol(log, entry), own, reviewer)

    def _ids(self, log: Transaction) -> dict[Sighting, str]:
        """Read afresh each time, since another process may have logged a recording's first decision."""
        rows = [entry.seen for entry in self.entries.values()]
        return match_files(rows, log.sightings(), log.seen_content())


def _enrol(log: Transaction, entry: Entry) -> str:
    recording = uuid.uuid4().hex
    log.add_sighting(recording, entry.seen)
    return recording


def _log_method(log: Transaction, owner: str, method: Method | None, reviewer: str) -> None:
    if changes := log.history(owner).decisions.change("method", "chosen", method):
        log.add_action(owner, Action(uuid.uuid4().hex, reviewer, SET_METHOD, None, "", tuple(changes)), _versions())


def _versions() -> dict[str, object]:
    return {"sleepqc": __version__, "code": code_version()}
