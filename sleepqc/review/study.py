"""A study under review: the one object that the dashboard and the command line work with."""

import threading
import uuid
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sleepqc import __version__
from sleepqc.detectors.interface import Working
from sleepqc.errors import FileError
from sleepqc.review.decisions import Change, Join
from sleepqc.review.edits import Edit, EditError, plan
from sleepqc.review.entries import Entry, list_entries
from sleepqc.review.history import JOIN, SEPARATE, SET_METHOD, Action, History
from sleepqc.review.identity import match_files
from sleepqc.review.joins import changes_to_join, changes_to_separate
from sleepqc.review.log import Log, LogError, Sighting, Transaction
from sleepqc.review.review import Review
from sleepqc.review.warnings import study_warnings
from sleepqc.study.analyser import Analyser, Failure, Outcome, Task
from sleepqc.study.cache import Cache
from sleepqc.study.folder import Folder, StudyFile
from sleepqc.study.method import Method
from sleepqc.study.paperwork import Paperwork, read_paperwork, read_participants
from sleepqc.study.settings import SETTINGS_FILE, Settings, draft_settings, load_settings, save_settings
from sleepqc.study.signals import Signals
from sleepqc.study.version import code_version

STATE_FOLDER = ".sleepqc"
LOGGED_SETTINGS = ("date_order", "timezone", "columns")  # with each action, as what its reviewer saw
WHOLE_STUDY = "study"  # stands for a recording's ID in the log
GONE = Failure("The file is no longer in the study's folder. Its decisions are kept, and return with the file.")


class Study:
    def __init__(self, root: Path, state: Path | None = None) -> None:
        if not root.is_dir():
            raise FileError(
                root, "Give the folder that holds this file." if root.exists() else "There is no such folder."
            )
        self.root = root.resolve()
        self.state = state.resolve() if state else self.root / STATE_FOLDER
        self.log = Log(self.state)
        cache = Cache()
        self.analyser = Analyser(self.root, cache)
        self._folder = Folder(self.root, cache)
        self._paperwork = Paperwork()
        self._papers: list[StudyFile] = []  # the files that `_paperwork` was read from
        self._paths: list[str] = []  # of the recordings then
        self._changing_settings = threading.Lock()
        self._recordings_of: Counter[str] = Counter()
        self.entries: dict[str, Entry] = {}
        self.other_files: list[str] = []
        self.refresh()

    @property
    def settings(self) -> Settings:
        return self._paperwork.settings

    @property
    def diaries(self) -> dict[str, str]:
        """The format of each, by its path."""
        return {path: diary.format for path, diary in self._paperwork.diaries.items()}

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
        """Look at the folder and its settings again, and note in the log where its recordings now are."""
        settings, files = load_settings(self.root), self._folder.files()
        papers = [file for file in files if not file.is_recording or file.path == settings.id_table]
        paths = [file.path_text for file in files if file.is_recording]
        if (settings, papers, paths) != (self.settings, self._papers, self._paths):
            self._paperwork, self._papers, self._paths = (
                read_paperwork(self.root, settings, papers, paths),
                papers,
                paths,
            )
        files = [file for file in files if file.path != self._paperwork.id_table]
        found = {Sighting(file.path_text, file.sha256): file for file in files if file.is_recording}
        with self.log.reading() as log:
            known, seen_content, joins = log.sightings(), log.seen_content(), log.joins()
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

        entries = list_entries(found, ids, known, joins)
        self._recordings_of = Counter(self._participant(entry).casefold() for entry in entries.values())
        self.entries = entries
        self.other_files = [file.path_text for file in files if file.kind == "other"]

    def fingerprint(self) -> str:
        """Changes whenever a file or the settings do."""
        return self._folder.fingerprint()

    def change_settings(self, **changes: object) -> None:
        """Nothing is written unless the study opens with them. An empty value removes its key."""
        with self._changing_settings:
            settings, text = draft_settings(self.root, changes)
            read_participants(self.root, settings, [file.path for file in self._folder.files()])
            save_settings(self.root, text)
        self.refresh()

    def warnings(self) -> list[str]:
        return study_warnings(self._paperwork, list(self.reviews()))

    def pending(self) -> list[Task]:
        """The recordings that are not analysed yet."""
        tasks = (self.task(review) for review in self.reviews() if review.outcome is None)
        return [task for task in tasks if task]

    def entry_holding(self, sha256: str) -> Entry | None:
        wanted = sha256.split("+")[0]
        return next((entry for entry in self.entries.values() if wanted in entry.sha256.split("+")), None)

    def depends_on(self, path: Path) -> bool:
        """Whether this is a recording, its paperwork or the log, which an export must not replace."""
        names = [file.path for entry in self.entries.values() for file in entry.files]
        names += [file.path for file in self._papers if file.kind == "diary" or file.path == self._paperwork.id_table]
        own = [self.log.path, *(self.root / name for name in (SETTINGS_FILE, *names))]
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
            if task := self._task(entry, method):
                outcome = (self.analyser.outcome if analyse else self.analyser.cached)(task)
            participant, parts = self._participant(entry), entry.parts if entry.joined else ()
            yield Review(
                *(entry.name, participant, entry.seen.path, entry.sha256, outcome, history, method, self._paperwork),
                only_recording=self._recordings_of[participant.casefold()] == 1,
                parts=tuple(part.seen.path for part in parts),
                lost_parts=tuple(part.seen.path for part in parts if not part.file),
            )

    def review(self, entry: Entry, analyse: bool = False) -> Review:
        return next(self.reviews(entry, analyse=analyse))

    def task(self, review: Review) -> Task | None:
        entry = self.entries.get(review.name)
        return self._task(entry, review.method) if entry else None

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
            _refuse_if_regrouped(log, recording, entry)
            review = replace(review, history=log.history(recording))
            if not (action := plan(review, edit)):
                return review, None
            context = {
                "detector": review.analysis.detector if review.analysis else None,
                "settings": self.settings.model_dump(include=set(LOGGED_SETTINGS), exclude_defaults=True)
                | review.method.changed,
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

    def join(self, entries: Sequence[Entry], reviewer: str) -> Entry:
        """Makes one recording of several. It has the name of the one that starts first, and all their decisions."""
        analysed = dict(zip(entries, self.reviews(*entries, analyse=True), strict=True))
        order = sorted(analysed, key=lambda entry: (a.span.start if (a := analysed[entry].analysis) else 0, entry.name))
        with self.log.writing() as log:
            known = self._ids(log)
            ids = [known.get(entry.seen) or _enrol(log, entry) for entry in order]
            reviews = []
            for entry, recording in zip(order, ids, strict=True):
                _refuse_if_regrouped(log, recording, entry)
                reviews.append(replace(analysed[entry], history=log.history(recording)))
            changes = [*changes_to_join(reviews), Change("join", "others", None, Join(tuple(ids[1:])))]
            _log_action(log, ids[0], reviewer, JOIN, "+".join(entry.sha256 for entry in order), changes)
        self.refresh()
        return self.entries[order[0].name]

    def separate(self, entry: Entry, reviewer: str) -> None:
        """Makes each file of a joined recording one of its own again, with the decisions on its nights."""
        if not entry.joined:
            raise EditError(f"{entry.name} is not joined from several files.")
        analysed = list(self.reviews(entry, *entry.parts, analyse=True))
        with self.log.writing() as log:
            known = self._ids(log)
            ids = [known[each.seen] for each in (entry, *entry.parts)]
            _refuse_if_regrouped(log, ids[0], entry)
            joined, *parts = (replace(r, history=log.history(i)) for r, i in zip(analysed, ids, strict=True))
            changes = changes_to_separate(joined, parts)
            changes[0] += joined.decisions.change("join", "others", None)
            for recording, part, own in zip(ids[1:], parts, changes, strict=True):
                _log_action(log, recording, reviewer, SEPARATE, part.sha256, own)
        self.refresh()

    def _participant(self, entry: Entry) -> str:
        return self._paperwork.participants.of(entry.seen.path)

    def _task(self, entry: Entry, method: Method) -> Task | None:
        participant = self._participant(entry)
        diary = self._paperwork.own_diary(participant, entry.name, self._recordings_of[participant.casefold()] == 1)
        return Task.of(entry.files, method, self.settings, diary) if entry.files else None

    def _ids(self, log: Transaction) -> dict[Sighting, str]:
        """Read afresh each time, since another process may have logged a recording's first decision."""
        rows = [part.seen for entry in self.entries.values() for part in (entry, *entry.joined)]
        return match_files(rows, log.sightings(), log.seen_content())


def _enrol(log: Transaction, entry: Entry) -> str:
    recording = uuid.uuid4().hex
    log.add_sighting(recording, entry.seen)
    return recording


def _refuse_if_regrouped(log: Transaction, recording: str | None, entry: Entry) -> None:
    """Another process may have joined or separated files, and a decision must not go where nobody would see it."""
    joins = log.joins()
    own = joins[recording].others if recording in joins else ()
    if len(own) != len(entry.joined) or any(recording in join.others for join in joins.values()):
        raise LogError(f"{entry.name} was joined or separated elsewhere. Reload the page.")


def _log_method(log: Transaction, owner: str, method: Method | None, reviewer: str) -> None:
    _log_action(log, owner, reviewer, SET_METHOD, "", log.history(owner).decisions.change("method", "chosen", method))


def _log_action(log: Transaction, owner: str, reviewer: str, command: str, sha256: str, changes: list[Change]) -> None:
    if changes:
        log.add_action(owner, Action(uuid.uuid4().hex, reviewer, command, None, sha256, tuple(changes)), _versions())


def _versions() -> dict[str, object]:
    return {"sleepqc": __version__, "code": code_version()}
