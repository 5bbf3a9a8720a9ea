"""What a job does, in its own process."""

import time
from collections.abc import Iterator

from sleepqc.analysis.analyser import Computed
from sleepqc.analysis.task import Task
from sleepqc.dashboard.jobs.messages import CURRENT, FATAL, WANTED, Messages
from sleepqc.folder.settings import load_settings
from sleepqc.study.study import Study

PROGRESS_EVERY_S = 0.6  # each report redraws the study's grid
DIED = (
    "Its analysis stopped unexpectedly twice, perhaps for lack of memory. Close other programs. "
    "It is tried again when you open it an hour or more later."
)


def analyse_files(study: Study, keys: list[str], messages: Messages) -> Iterator[int]:
    """Analyses the tasks, and yields the number done now and then. One that a reviewer waits for jumps the queue."""
    tasks = {task.key: task for task in study.pending()}
    for task in filter(None, map(tasks.get, messages.get(FATAL, []))):
        study.analyser.keep(task, Computed.failure(DIED))
    reported = 0.0
    for done, key in enumerate(keys, 1):
        for task in filter(None, (tasks.get(messages.pop(WANTED)), tasks.get(key))):
            _analyse(study, task, messages)
            if study.analyser.is_pending(task) and study.analyser.problem():
                return  # the rest would be lost too
        if time.monotonic() - reported > PROGRESS_EVERY_S:
            yield done
            if load_settings(study.root) != study.settings:
                return  # the page then asks for a job with the new ones
            reported = time.monotonic()


def _analyse(study: Study, task: Task, messages: Messages) -> None:
    messages.set(CURRENT, task.key)
    study.analyser.outcome(task)
    messages.delete(CURRENT)
