"""A study under review: the one object that the dashboard and the command line work with."""

import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from sleepqc import __version__
from sleepqc.errors import FileError
from sleepqc.review.edits import Edit, plan
from sleepqc.review.history import Action, History
from sleepqc.review.identity import match_files
from sleepqc.review.log import Log, LogError, Sighting, Transaction
from sleepqc.review.review import Review
from sleepqc.study.analyser import Analyser, Failure, Outcome
from sleepqc.study.analysis import Signals
from sleepqc.study.cache import Cache
from sleepqc.study.folder import Folder, StudyFile
from sleepqc.study.names import participant_name, recording_names
from sleepqc.study.settings import SETTINGS_FILE, load_settings
from sleepqc.study.version import code_version

STATE_FOLDER = ".sleepqc"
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
        found = {Sighting(file.path, file.sha256): file for file in files if file.is_recording}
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
        self.other_files = [file.path for file in files if not file.is_recording]

    def pending_files(self) -> list[StudyFile]:
        """The recordings that are not analysed yet."""
        return [entry.file for entry in self.entries.values() if entry.file and not self.analyser.cached(entry.file)]

    def depends_on(self, path: Path) -> bool:
        """Whether this is a recording, the settings or the log, which an export must not replace."""
        own = [self.log.path, self.root / SETTINGS_FILE, *(self.root / row.seen.path for row in self.entries.values())]
        return path.exists() and any(file.exists() and path.samefile(file) for file in own)

    def reviews(self, *entries: Entry, analyse: bool = False) -> Iterator[Review]:
        """Of the given entries, or else of all. Without `analyse`, only cached analyses are used."""
        wanted = entries or tuple(self.entries.values())
        with self.log.reading() as log:
            ids = self._ids(log)
            histories = [log.history(ids.get(entry.seen)) for entry in wanted]
        for entry, history in zip(wanted, histories, strict=True):
            yield _review(entry, self._outcome(entry, analyse), history)

    def review(self, entry: Entry, analyse: bool = False) -> Review:
        return next(self.reviews(entry, analyse=analyse))

    def signals(self, review: Review) -> Signals | None:
        file = self.entries[review.name].file
        return self.analyser.signals(file) if file and review.analysis else None

    def apply(self, entry: Entry, edit: Edit) -> tuple[Review, Action | None]:
        """Make an edit. When this returns, it is on the disk."""
        outcome = self._outcome(entry, analyse=True)
        with self.log.writing() as log:
            recording = self._ids(log).get(entry.seen)
            review = _review(entry, outcome, log.history(recording))
            if not (action := plan(review, edit)):
                return review, None
            if not recording:
                recording = uuid.uuid4().hex
                log.add_sighting(recording, entry.seen)
            context = {
                "sleepqc": __version__,
                "code": code_version(),
                "detector": review.analysis.detector if review.analysis else None,
                "settings": self.settings.model_dump(exclude_defaults=True),
            }
            log.add_action(recording, action, context)
        return _review(entry, outcome, History((*review.history.actions, action))), action

    def _ids(self, log: Transaction) -> dict[Sighting, str]:
        """Read afresh each time, since another process may have logged a recording's first decision."""
        rows = [entry.seen for entry in self.entries.values()]
        return match_files(rows, log.sightings(), log.seen_content())

    def _outcome(self, entry: Entry, analyse: bool) -> Outcome | None:
        if not entry.file:
            return GONE
        return self.analyser.outcome(entry.file) if analyse else self.analyser.cached(entry.file)


def _review(entry: Entry, outcome: Outcome | None, history: History) -> Review:
    participant = participant_name(PurePosixPath(entry.seen.path))
    return Review(entry.name, participant, entry.seen.path, entry.seen.sha256, outcome, history)
