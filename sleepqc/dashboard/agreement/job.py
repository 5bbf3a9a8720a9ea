"""A comparison in a process of its own, which goes on while the reviewer is on other pages.

It is no background callback, because the job manager ends every other one when an analysis starts. The process comes
from `multiprocessing`, whose children that manager does not see among those of `multiprocess`.
"""

import multiprocessing
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from uuid import uuid4

from sleepqc.errors import SleepQCError
from sleepqc.review.blinding import is_blind
from sleepqc.review.review import Review
from sleepqc.review.reviewers import reviewer_key
from sleepqc.study.second_review import assigned
from sleepqc.study.study import Study
from sleepqc.validation.methods.run import Validation, validate
from sleepqc.validation.references.choices import source_of

DIED = "The comparison stopped unexpectedly. Press Compare again: the recordings that were analysed are kept."
CANCELLED = "The comparison was cancelled. Press Compare to start it again."
NOW_BLIND = "You have been made the second reviewer of more recordings since this comparison. Press Compare again."


@dataclass(frozen=True)
class ComparisonStatus:
    mark: str = ""  # changes whenever a comparison starts or ends
    running: bool = False
    done: int = 0
    total: int = 0
    result: Validation | None = None
    failure: str = ""


class Comparisons:
    """A comparison for each viewer, since any may rest on nights, marks and trims that another must not see."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._by_viewer: dict[str, Comparison] = {}

    @property
    def own(self) -> "Comparison":
        viewer = self._study.viewer
        return self._by_viewer.setdefault(reviewer_key(viewer), Comparison(self._study, viewer))

    @property
    def status(self) -> ComparisonStatus:
        status = self.own.status
        if status.result and {each.name for each in assigned(self._study) if is_blind(each)} - status.result.blind_to:
            return ComparisonStatus(f"{status.mark} withheld", failure=NOW_BLIND)
        return status


class Comparison:
    """One viewer's latest comparison. Starting another ends it."""

    def __init__(self, study: Study, viewer: str) -> None:
        self._opening = study.root, study.state, viewer
        self._lock = threading.Lock()
        self._process: BaseProcess | None = None
        self.status = ComparisonStatus()

    def start(self, key: str, detectors: list[str] | None, scorers: list[str], collapse: bool = False) -> None:
        """Starts a comparison with the study's reference that has this `key`."""
        context = multiprocessing.get_context("spawn")
        reports, sender = context.Pipe(duplex=False)
        choices = key, detectors, scorers, collapse
        process = context.Process(target=_work, args=(sender, *self._opening, *choices), daemon=True)
        with self._lock, sender:
            self._end()
            process.start()
            self._process, self.status = process, ComparisonStatus(uuid4().hex, running=True)
        threading.Thread(target=self._follow, args=(process, reports), daemon=True).start()

    def cancel(self) -> None:
        with self._lock:
            if self.status.running:
                self._end()
                self.status = ComparisonStatus(uuid4().hex, failure=CANCELLED)

    def _end(self) -> None:
        if self._process:
            self._process.terminate()
        self._process = None

    def _follow(self, process: BaseProcess, reports: "Connection[object, ComparisonStatus]") -> None:
        running = True
        with reports:
            while running:
                try:
                    status = reports.recv()
                except (EOFError, OSError):
                    status = ComparisonStatus(failure=DIED)
                running = status.running
                with self._lock:
                    if self._process is process:
                        self.status = replace(status, mark=self.status.mark if running else uuid4().hex)


def _work(
    sender: "Connection[ComparisonStatus, object]",
    root: Path,
    state: Path,
    viewer: str,
    key: str,
    detectors: list[str] | None,
    scorers: list[str],
    collapse: bool,
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends this process

    def reporting(reviews: Sequence[Review]) -> Iterator[Review]:
        for done, review in enumerate(reviews):
            sender.send(ComparisonStatus(running=True, done=done, total=len(reviews)))
            yield review

    with suppress(BrokenPipeError):  # the server has gone
        try:
            study = Study(root, state).seen_by(viewer)
            result = validate(study, source_of(study, key), detectors, scorers, reporting, collapse=collapse)
            sender.send(ComparisonStatus(result=result))
        except SleepQCError as error:
            sender.send(ComparisonStatus(failure=str(error)))
