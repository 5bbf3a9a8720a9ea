"""The running of a study's analyses, and their place in the cache."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sleepqc.analysis.join import file_starts, join
from sleepqc.analysis.method import Method
from sleepqc.analysis.pipeline import Analysed, analyse
from sleepqc.analysis.result import Failure, Outcome, decode, encode
from sleepqc.analysis.signals import Signals, pack, unpack
from sleepqc.analysis.task import Task
from sleepqc.detectors.interface import Intermediates
from sleepqc.disk.cache import Cache, SeriesCache
from sleepqc.disk.hashes import code_version, stamp_of
from sleepqc.errors import FileError, SleepQCError
from sleepqc.readers import ColumnChoice, DateOrder, read

RETRY_FAILURE_AFTER_S = 3600  # the cause may have been a network share or a lack of memory
LOCKED = Failure("The file cannot be opened. Close it in other programs, and check that you may read it.")
SIGNALS = "signals"
RECENT = 4

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Computed:
    """An analysis and its series as the cache keeps them: plain bytes, which can pass between processes."""

    outcome: bytes
    series: dict[str, bytes]  # the signals first, then `epochs` and each detector's intermediates; none after a failure

    @classmethod
    def failure(cls, cause: str) -> "Computed":
        return cls(encode(Failure(cause)), {})


@contextmanager
def faults_blamed_on(path: Path) -> Iterator[None]:
    """Turns any exception into a FileError on this path, so that one bad file never stops the others."""
    try:
        yield
    except FileError:
        raise
    except SleepQCError as error:
        raise FileError(path, str(error)) from error
    except Exception as error:
        logger.debug("analysis of %s failed", path, exc_info=True)
        raise FileError(path, f"A fault in sleepqc stopped the analysis ({type(error).__name__}: {error}).") from error


def analyse_files(
    paths: Sequence[Path], method: Method, date_order: DateOrder | None, columns: Sequence[ColumnChoice], **options: Any
) -> Analysed:
    """The analysis of one recording, read from its files and joined."""
    with faults_blamed_on(paths[0]):
        parts = [read(path, date_order, columns) for path in paths]
        return analyse(join(parts), method, starts=file_starts(parts), **options)


def compute(root: Path, task: Task) -> Computed:
    """All the work on one recording, wherever it runs. It reads the recording's files, and writes nothing."""
    paths = [root / file.path for file in task.files]
    try:
        analysis, signals, intermediates_of = analyse_files(
            paths, task.method, task.date_order, task.columns, markers=task.markers, diary=task.diary, edits=task.edits
        )
    except FileError as error:
        return Computed.failure(str(error) if paths[1:] else error.cause)
    parts = {SIGNALS: signals.to_arrays(), **intermediates_of}
    return Computed(encode(analysis), {part: pack(arrays) for part, arrays in parts.items()})


class Analyser:
    """Runs and caches analyses. Outcomes are kept apart, or the series, fifty times larger, would push them out."""

    def __init__(self, root: Path, cache: Cache) -> None:
        self._root = root
        self._outcomes = cache
        self.series = SeriesCache()
        self._recent_signals: dict[str, Signals] = {}  # every edit needs them, and a year's take 30 ms to unpack

    def cached(self, task: Task) -> Outcome | None:
        """The outcome if it is known without any work."""
        if not task.can_be_opened:
            return LOCKED
        encoded = self._outcomes.get(_key("outcome", task))
        return decode(encoded) if encoded else None

    def is_pending(self, task: Task) -> bool:
        return task.can_be_opened and not self._outcomes.get(_key("outcome", task))

    def has_series(self, task: Task) -> bool:
        """Whether the cache has a recording's series. It drops what it stored first, so the signals are first to go."""
        return _key(SIGNALS, task) in self.series

    def outcome(self, task: Task) -> Outcome:
        return self.cached(task) or decode(self._run(task).outcome)

    def signals(self, task: Task) -> Signals:
        if not (signals := self._recent_signals.get(task.key)):
            signals = Signals.from_arrays(self.arrays(task, SIGNALS))
            self._recent_signals = dict([*self._recent_signals.items(), (task.key, signals)][-RECENT:])
        return signals

    def arrays(self, task: Task, part: str) -> Intermediates:
        """The arrays of one `part`: `signals`, `epochs`, or a detector's name for its intermediates."""
        if packed := self.series.get(_key(part, task)):
            return unpack(packed)
        computed = self._run(task)
        if isinstance(failure := decode(computed.outcome), Failure):
            raise FileError(self._root / task.files[0].path, failure.cause)
        return unpack(computed.series[part])

    def keep(self, task: Task, computed: Computed) -> None:
        """Caches an analysis. The outcome goes last, so that one which is cut off is not taken for finished."""
        # If the file has changed since it was hashed, the result belongs to other content than the key names.
        if all(stamp_of(self._root / file.path) == file.stamp for file in task.files):
            for part, packed in computed.series.items():
                self.series.set(_key(part, task), packed)
            expire_s = None if computed.series else RETRY_FAILURE_AFTER_S
            self._outcomes.set(_key("outcome", task), computed.outcome, expire_s)

    def problem(self) -> str:
        """Why nothing can be kept just now, if so."""
        return self._outcomes.problem() or self.series.problem()

    def _run(self, task: Task) -> Computed:
        self.keep(task, computed := compute(self._root, task))
        return computed


def _key(part: str, task: Task) -> str:
    return f"{part} {code_version()} {task.key}"
