"""Analysis on a Dask cluster that shares the study's folder. Its workers only read; results return to the client."""

import logging
from collections.abc import Generator, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from sleepqc.analysis.analyser import Computed, compute
from sleepqc.analysis.task import Task
from sleepqc.disk.hashes import code_version, sha256_of
from sleepqc.errors import SleepQCError

if TYPE_CHECKING:
    from distributed import Client

CONNECT_S = 15
FEWEST_IN_FLIGHT = 64  # so that an adaptive cluster sees a reason to grow
IN_FLIGHT_PER_THREAD = 3  # results wait in the workers' memory until the client has them

logger = logging.getLogger(__name__)


def on_cluster(root: Path, tasks: Iterable[Task], address: str) -> Generator[tuple[Task, Computed | None]]:
    """Each task with its result, as they finish. That is None for a recording on which workers keep dying."""
    try:
        from distributed import Client
    except ImportError as error:
        advice = 'Run pip install ".[cluster]" in the folder that sleepqc was installed from.'
        raise SleepQCError(f"--scheduler needs Dask. {advice}") from error
    try:
        client = Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise SleepQCError(f"{address}: No Dask scheduler answers there ({_first_line(error)}).") from error
    with client:
        try:
            if not client.nthreads():
                logger.warning("The cluster has no workers yet. The analysis starts when the first one joins.")
            suspects = []
            for task, computed in _gather(client, root, iter(tasks)):
                if computed:
                    yield task, computed
                else:
                    suspects.append(task)
            for task in suspects:  # Dask blames all that a dying worker held, so each is tried again on its own
                yield from _gather(client, root, iter([task]))
        except SleepQCError:
            raise
        except Exception as error:
            raise SleepQCError(
                f"{address}: The cluster failed ({type(error).__name__}: {_first_line(error)}). Check that it runs, "
                "and that it has this sleepqc installed. Then run this again: what is finished is kept."
            ) from error


def _gather(client: "Client", root: Path, tasks: Iterator[Task]) -> Iterator[tuple[Task, Computed | None]]:
    from distributed import KilledWorker, as_completed

    finished = as_completed(loop=client.loop)
    sent: dict[object, Task] = {}

    def send_more() -> None:
        room = max(FEWEST_IN_FLIGHT, IN_FLIGHT_PER_THREAD * sum(client.nthreads().values())) - len(sent)
        for task in islice(tasks, max(room, 0)):
            future = client.submit(_compute_there, root, task, code_version(), pure=False)
            sent[future] = task
            finished.add(future)

    send_more()
    for future in finished:
        try:
            computed = future.result()
        except KilledWorker:
            computed = None
        future.release()
        yield sent.pop(future), computed
        send_more()


def _compute_there(root: Path, task: Task, version: str) -> Computed:
    """Computes a task on a worker, whose code and files must be the client's, since those key the cache."""
    if code_version() != version:
        raise SleepQCError("The cluster's workers run another version of sleepqc. Install this one there.")
    if not root.is_dir():
        raise SleepQCError(f"{root}: The cluster's workers cannot see this folder. Share it under the same path.")
    try:
        if all(sha256_of(root / file.path) == file.sha256 for file in task.files):
            return compute(root, task)
    except OSError as error:
        return Computed.failure(f"The cluster's workers cannot open the file ({error.strerror}).")
    return Computed.failure("The cluster's workers see other content in this file than this computer does.")


def _first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")
