"""Running the analyses of a study's files, and finding them again in the cache."""

import logging
import multiprocessing
from collections.abc import Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from zipfile import BadZipFile

from pydantic import TypeAdapter, ValidationError

from sleepqc.detectors import DEFAULT_DETECTOR
from sleepqc.errors import FileError, SleepQCError
from sleepqc.readers import read
from sleepqc.study.analysis import Analysis, Signals, analyse
from sleepqc.study.cache import Cache
from sleepqc.study.folder import StudyFile, stamp_of
from sleepqc.study.settings import Settings
from sleepqc.study.version import code_version

RETRY_FAILURE_AFTER_S = 3600  # the cause may have been a network share or a lack of memory

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Failure:
    cause: str


Outcome = Analysis | Failure
_OUTCOME: TypeAdapter[Outcome] = TypeAdapter(Outcome)


def analyse_file(
    path: Path, settings: Settings, detector: str = DEFAULT_DETECTOR, markers: bool = True
) -> tuple[Analysis, Signals]:
    """Raises nothing but FileError, so that one bad file never stops the others."""
    try:
        return analyse(read(path, settings.date_order), detector, markers)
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

    def cached(self, file: StudyFile) -> Outcome | None:
        """The outcome if it is known without any work."""
        if not file.sha256:
            return Failure("The file cannot be opened. Close it in other programs, and check that you may read it.")
        try:
            return _OUTCOME.validate_json(self._cache.get(self._key("outcome", file)) or b"")
        except ValidationError:
            return None

    def outcome(self, file: StudyFile) -> Outcome:
        if known := self.cached(file):
            return known
        try:
            return self._run(file)[0]
        except FileError as error:
            failure = Failure(error.cause)
            self._keep("outcome", file, _OUTCOME.dump_json(failure), RETRY_FAILURE_AFTER_S)
            return failure

    def analyse_all(self, files: Sequence[StudyFile], jobs: int = 1) -> Iterator[Outcome]:
        """Fills the cache, `jobs` files at a time, and gives the outcomes in order."""
        if jobs == 1:
            yield from map(self.outcome, files)
            return
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
        try:
            yield from pool.map(partial(_outcome_in_worker, self._root, self._settings), files)
        except BrokenProcessPool as error:
            raise SleepQCError("A worker process died. Run this again: what is finished is kept.") from error
        finally:
            pool.shutdown(cancel_futures=True)

    def signals(self, file: StudyFile) -> Signals:
        try:
            return Signals.from_bytes(self._cache.get(self._key("signals", file)) or b"")
        except (BadZipFile, EOFError, KeyError, ValueError):
            return self._run(file)[1]

    def _run(self, file: StudyFile) -> tuple[Analysis, Signals]:
        analysis, signals = analyse_file(self._root / file.path, self._settings)
        self._keep("signals", file, signals.to_bytes())
        self._keep("outcome", file, _OUTCOME.dump_json(analysis))
        return analysis, signals

    def _keep(self, part: str, file: StudyFile, value: bytes, expire_s: float | None = None) -> None:
        # If the file has changed since it was hashed, the result belongs to other content than the key names.
        if stamp_of(self._root / file.path) == file.stamp:
            self._cache.set(self._key(part, file), value, expire_s)

    def _key(self, part: str, file: StudyFile) -> str:
        return f"{part} {code_version()} {file.sha256} {self._settings.date_order}"


def _outcome_in_worker(root: Path, settings: Settings, file: StudyFile) -> Outcome:
    return Analyser(root, settings, Cache()).outcome(file)
