"""The processes of the jobs. One runs at a time, and one that dies is started again without the page noticing."""

import tempfile
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import diskcache
import multiprocess
import psutil
from dash import DiskcacheManager

from sleepqc.dashboard.jobs.messages import CURRENT, FATAL, Messages
from sleepqc.disk.cache import open_diskcache

TRIES = 2


@dataclass
class Job:
    result_key: str
    start: Callable[[], int]
    pid: int
    deaths: Counter[str | None] = field(default_factory=Counter)  # by the task that it was on, if any
    abandoned: bool = False

    @property
    def fatal_tasks(self) -> list[str]:
        return [key for key, deaths in self.deaths.items() if key and deaths >= TRIES]


_lock = threading.RLock()
_wanted: dict[int, Job] = {}  # until it ends or is cancelled, by its first process's ID, which is how its page knows it


class JobManager(DiskcacheManager):
    def __init__(self, cache: diskcache.Cache) -> None:
        DiskcacheManager.__init__(self, cache)
        self.handle = Messages(Path(cache.directory))
        self.latest: Job | None = None

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        return generate()  # Dash keeps it, and there is no second server process to share it with

    def call_job_fn(self, key: str, *arguments: Any) -> int:
        def start() -> int:
            self.handle.delete(CURRENT)
            return int(DiskcacheManager.call_job_fn(self, key, *arguments))

        with _lock:
            end_jobs()  # a page that was reloaded has left its job behind, and could no longer cancel it
            self.handle.delete(FATAL)
            job = self.latest = Job(key, start, start())
            _wanted[job.pid] = job
            return job.pid

    def terminate_job(self, job: int | str | None) -> None:
        with _lock, suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
            if job and (ended := _wanted.pop(int(job), None)):
                (process := psutil.Process(ended.pid)).kill()
                process.wait(1)

    def job_running(self, job: int | str) -> bool:
        with _lock:
            if not (wanted := _wanted.get(int(job))):
                return False
            if wanted.pid in (child.pid for child in multiprocess.active_children()):
                return True
            if self.handle.get(wanted.result_key) is not None or self._start_again(wanted):
                return True
            wanted.abandoned = True
            del _wanted[int(job)]
            return False

    def _start_again(self, job: Job) -> bool:
        """Restarts a dead job, and says whether it did. A task that has had its tries cannot stop the rest."""
        task = self.handle.get(CURRENT)
        job.deaths[task] += 1
        if job.deaths[task] > (TRIES if task else TRIES - 1):
            return False
        self.handle.set(FATAL, job.fatal_tasks)
        try:
            job.pid = job.start()
        except (OSError, EOFError):  # no memory for a process, or the fork server died too
            return False
        return True


@contextmanager
def job_manager() -> Iterator[JobManager]:
    """A manager whose jobs report through a folder of their own, so the cache can be deleted while it runs."""
    # A plain fork of a threaded server now and then inherits a held lock, and hangs.
    if "forkserver" in multiprocess.get_all_start_methods():
        multiprocess.set_start_method("forkserver", force=True)
        multiprocess.set_forkserver_preload([__name__, "scipy.ndimage", "scipy.optimize", "scipy.special"])
    else:
        multiprocess.set_start_method("spawn", force=True)
    with tempfile.TemporaryDirectory(prefix="sleepqc-jobs-", ignore_cleanup_errors=True) as folder:
        with open_diskcache(Path(folder)) as messages:
            manager = JobManager(messages)
        try:
            yield manager
        finally:
            end_jobs()


def end_jobs() -> None:
    with _lock:
        _wanted.clear()
        for job in multiprocess.active_children():
            job.terminate()


def any_job_runs() -> bool:
    with _lock:
        return bool(multiprocess.active_children())
