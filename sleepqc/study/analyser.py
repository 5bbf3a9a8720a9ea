"""Running the analyses of a study's files, and finding them again in the cache."""

import logging
import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

from pydantic import TypeAdapter, ValidationError

from sleepqc.detectors.interface import Working
from sleepqc.errors import FileError, SleepQCError
from sleepqc.readers import read
from sleepqc.study.analysis import Analysis
from sleepqc.study.cache import Cache
from sleepqc.study.folder import StudyFile, stamp_of
from sleepqc.study.method import Method
from sleepqc.study.pipeline import Analysed, analyse
from sleepqc.study.settings import Settings
from sleepqc.study.signals import Signals, pack, unpack
from sleepqc.study.version import code_version

RETRY_FAILURE_AFTER_S = 3600  # the cause may have been a network share or a lack of memory

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Task:
    file: StudyFile
    method: Method

    @property
    def key(self) -> str:
        return f"{self.file.sha256} {self.method}"


@dataclass(frozen=True)
class Failure:
    cause: str


Outcome = Analysis | Failure
_OUTCOME: TypeAdapter[Outcome] = TypeAdapter(Outcome)


def analyse_file(path: Path, settings: Settings, method: Method, **options: Any) -> Analysed:
    """Raises nothing but FileError, so that one bad file never stops the others."""
    try:
        return analyse(read(path, settings.date_order), method, **options)
    except FileError:
        raise
    except Exception as error:
        logger.debug("analysis of %s failed", path, exc_info=True)
        cause = f"A fault in sleepqc stopped the analysis ({type(error).__name__}: {error})."
        raise FileError(path, cause) from error


class Analyser:
    def __init__(self, root: Path, settings: Settings, cache: Cache) -> None:
        self._root = root
        self._settings = settings
        self._cache = cache

    def cached(self, task: Task) -> Outcome | None:
        """The outcome if it is known without any work."""
        if not task.file.sha256:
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
            failure = Failure(error.cause)
            self._keep("outcome", task, _OUTCOME.dump_json(failure), RETRY_FAILURE_AFTER_S)
            return failure

    def analyse_all(self, tasks: Sequence[Task], jobs: int = 1) -> Iterator[Outcome]:
        """Fills the cache, `jobs` files at a time, and gives the outcomes in order."""
        if jobs == 1:
            yield from map(self.outcome, tasks)
            return
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
        try:
            yield from pool.map(partial(_outcome_in_worker, self._root, self._settings), tasks)
        except BrokenProcessPool as error:
            raise SleepQCError("A worker process died. Run this again: what is finished is kept.") from error
        finally:
            pool.shutdown(cancel_futures=True)

    def signals(self, task: Task) -> Signals:
        return Signals.from_arrays(self.arrays(task, "signals"))

    def arrays(self, task: Task, part: str) -> Working:
        """`part` is `signals`, or a detector's name for its working."""
        try:
            return unpack(self._cache.get(self._key(part, task)) or b"")
        except (BadZipFile, EOFError, ValueError):
            return self._run(task)[1][part]

    def _run(self, task: Task) -> tuple[Analysis, dict[str, Working]]:
        analysis, signals, workings = analyse_file(self._root / task.file.path, self._settings, task.method)
        parts = {"signals": signals.to_arrays(), **workings}
        for part, arrays in parts.items():
            self._keep(part, task, pack(arrays))
        self._keep("outcome", task, _OUTCOME.dump_json(analysis))
        return analysis, parts

    def _keep(self, part: str, task: Task, value: bytes, expire_s: float | None = None) -> None:
        # If the file has changed since it was hashed, the result belongs to other content than the key names.
        if stamp_of(self._root / task.file.path) == task.file.stamp:
            self._cache.set(self._key(part, task), value, expire_s)

    def _key(self, part: str, task: Task) -> str:
        return f"{part} {code_version()} {task.key} {self._settings.date_order}"


def _outcome_in_worker(root: Path, settings: Settings, task: Task) -> Outcome:
    return Analyser(root, settings, Cache()).outcome(task)
