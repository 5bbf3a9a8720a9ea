"""Running the analyses of a study's files, and finding them again in the cache."""

import hashlib
import logging
import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from sleepqc.detectors.interface import Working
from sleepqc.errors import FileError, SleepQCError
from sleepqc.readers import ColumnChoice, DateOrder, read
from sleepqc.study.analysis import Analysis
from sleepqc.study.cache import Cache
from sleepqc.study.folder import StudyFile, stamp_of
from sleepqc.study.join import file_starts, join
from sleepqc.study.method import Method
from sleepqc.study.own_diary import OwnDiary
from sleepqc.study.pipeline import Analysed, analyse
from sleepqc.study.settings import Settings
from sleepqc.study.signals import Signals, pack, unpack
from sleepqc.study.version import code_version
from sleepqc.study.wear_edits import WearEdits

RETRY_FAILURE_AFTER_S = 3600  # the cause may have been a network share or a lack of memory

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Task:
    """All that an analysis depends on."""

    files: tuple[StudyFile, ...]  # several if they are joined
    method: Method
    date_order: DateOrder | None = None
    columns: tuple[ColumnChoice, ...] = ()
    diary: OwnDiary | None = None
    markers: bool = True  # if not, presses and the diary are hidden
    edits: WearEdits = field(default_factory=WearEdits)

    @classmethod
    def of(
        cls, files: tuple[StudyFile, ...], method: Method, settings: Settings, diary: OwnDiary | None, edits: WearEdits
    ) -> "Task":
        columns = settings.columns if any(file.kind == "table" for file in files) else ()
        return cls(files, method, settings.date_order, columns, diary, edits=edits)

    @property
    def key(self) -> str:
        inputs = (
            [file.sha256 for file in self.files],
            self.method,
            self.date_order,
            self.columns,
            self.diary,
            self.markers,
            self.edits,
        )
        return hashlib.sha256(ascii(inputs).encode()).hexdigest()


@dataclass(frozen=True)
class Failure:
    cause: str


Outcome = Analysis | Failure
_OUTCOME: TypeAdapter[Outcome] = TypeAdapter(Outcome)


def analyse_files(
    paths: Sequence[Path], method: Method, date_order: DateOrder | None, columns: Sequence[ColumnChoice], **options: Any
) -> Analysed:
    """Of one recording. Raises nothing but FileError, so that one bad file never stops the others."""
    try:
        parts = [read(path, date_order, columns) for path in paths]
        return analyse(join(parts), method, starts=file_starts(parts), **options)
    except FileError:
        raise
    except SleepQCError as error:
        raise FileError(paths[0], str(error)) from error
    except Exception as error:
        logger.debug("analysis of %s failed", paths, exc_info=True)
        cause = f"A fault in sleepqc stopped the analysis ({type(error).__name__}: {error})."
        raise FileError(paths[0], cause) from error


class Analyser:
    def __init__(self, root: Path, cache: Cache) -> None:
        self._root = root
        self._cache = cache

    def cached(self, task: Task) -> Outcome | None:
        """The outcome if it is known without any work."""
        if not all(file.sha256 for file in task.files):
            return Failure("The file cannot be opened. Close it in other programs, and check that you may read it.")
        try:
            return _OUTCOME.validate_json(self._cache.get(self._key("outcome", task)) or b"")
        except ValidationError:
            return None

    def outcome(self, task: Task) -> Outcome:
        if known := self.cached(task):
            return known
        try:
            return self._run(task)[0]
        except FileError as error:
            return self.give_up(task, str(error) if task.files[1:] else error.cause)

    def give_up(self, task: Task, cause: str) -> Failure:
        """For a while, this is the task's outcome."""
        self._keep("outcome", task, _OUTCOME.dump_json(failure := Failure(cause)), RETRY_FAILURE_AFTER_S)
        return failure

    def analyse_all(self, tasks: Sequence[Task], jobs: int = 1) -> Iterator[Outcome]:
        """Fills the cache, `jobs` files at a time, and gives the outcomes in order."""
        if jobs == 1:
            yield from map(self.outcome, tasks)
            return
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
        try:
            yield from pool.map(partial(_outcome_in_worker, self._root), tasks)
        except BrokenProcessPool as error:
            raise SleepQCError("A worker process died. Run this again: what is finished is kept.") from error
        finally:
            pool.shutdown(cancel_futures=True)

    def signals(self, task: Task) -> Signals:
        return Signals.from_arrays(self.arrays(task, "signals"))

    def arrays(self, task: Task, part: str) -> Working:
        """`part` is `signals`, `epochs`, or a detector's name for its working."""
        packed = self._cache.get(self._key(part, task))
        return unpack(packed) if packed else self._run(task)[1][part]

    def _run(self, task: Task) -> tuple[Analysis, dict[str, Working]]:
        paths = [self._root / file.path for file in task.files]
        analysis, signals, workings = analyse_files(
            paths, task.method, task.date_order, task.columns, markers=task.markers, diary=task.diary, edits=task.edits
        )
        parts = {"signals": signals.to_arrays(), **workings}
        for part, arrays in parts.items():
            self._keep(part, task, pack(arrays))
        self._keep("outcome", task, _OUTCOME.dump_json(analysis))
        return analysis, parts

    def _keep(self, part: str, task: Task, value: bytes, expire_s: float | None = None) -> None:
        # If the file has changed since it was hashed, the result belongs to other content than the key names.
        if all(stamp_of(self._root / file.path) == file.stamp for file in task.files):
            self._cache.set(self._key(part, task), value, expire_s)

    def _key(self, part: str, task: Task) -> str:
        return f"{part} {code_version()} {task.key}"


def _outcome_in_worker(root: Path, task: Task) -> Outcome:
    return Analyser(root, Cache()).outcome(task)
