"""`sleepqc analyze`. It holds one recording at a time, so a cohort needs little more memory than a small study."""

import sys
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial

from tqdm import tqdm
from tqdm.contrib.logging import logging_redirect_tqdm

from sleepqc.analysis.analyser import Computed, compute
from sleepqc.analysis.cluster import on_cluster
from sleepqc.analysis.task import Task
from sleepqc.analysis.workers import in_processes
from sleepqc.commands.declaring import INTERRUPTED_STATUS, say
from sleepqc.errors import SleepQCError
from sleepqc.review.review import Review
from sleepqc.study.study import Study
from sleepqc.study.warnings import Outline
from sleepqc.text import counted

DIED = "The analysis died on this file again and again, perhaps for lack of memory. Try fewer jobs at a time."
CHANGED = "The file changed while it was analysed. Run this again."
CROWDED = "The cache is too small for this study, and drops its earlier series. To keep them, stop and give --cache-gb."
LOG_EVERY_S = 30  # where the progress bar goes to a file


@dataclass
class CohortTotals:
    study: Study
    outlines: list[Outline] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)
    without_nights: list[str] = field(default_factory=list)
    nights: int = 0
    flagged: int = 0

    def add(self, review: Review) -> None:
        self.outlines.append(self.study.outline(review))
        self.nights += len(review.nights)
        self.flagged += review.nights_needing_look
        if not review.analysis:
            self.failed.append(review.problem or f"{review.path}: {CHANGED}")
        elif not review.analysis.sleep:
            self.without_nights.append(f"{review.path}: No night was found. {review.analysis.reason}")

    def __str__(self) -> str:
        return (
            f"Recordings: {len(self.outlines) - len(self.failed):,} analysed, {len(self.failed):,} failed. "
            f"Nights: {self.nights:,}, {self.flagged:,} flagged and undecided."
        )


def run(study: Study, jobs: int, scheduler: str | None) -> None:
    tally, unfinished = CohortTotals(study), []
    tasks: dict[str, Task] = {}
    for review in study.reviews():
        # Unlike the dashboard, this tries failures again at once: whoever runs it may have put the cause right.
        missing = [task for task in study.tasks(review) if task.can_be_opened and not study.analyser.has_series(task)]
        if missing or not review.outcome:
            tasks |= {task.key: task for task in missing or study.tasks(review)}
            unfinished.append(study.entries[review.name])
        else:
            tally.add(review)
    if unfinished:
        if tally.outlines:
            say(f"Done before: {len(tally.outlines):,} of {counted(len(study.entries), 'recording')}.")
        _analyse(study, list(tasks.values()), jobs, scheduler)
        for review in study.reviews(*unfinished):
            tally.add(review)
    say(*study.warnings(tally.outlines), *sorted(tally.without_nights), *sorted(tally.failed), str(tally))
    sys.exit(1 if tally.failed else 0)


def _analyse(study: Study, tasks: list[Task], jobs: int, scheduler: str | None) -> None:
    analyser, work = study.analyser, partial(compute, study.root)
    results = on_cluster(study.root, tasks, scheduler) if scheduler else in_processes(work, tasks, jobs)
    first, warned, pace = None, False, 0.1 if sys.stderr.isatty() else LOG_EVERY_S
    bar = tqdm(desc="Analysing", total=len(tasks), unit=" files", mininterval=pace)
    try:
        with closing(results), bar, logging_redirect_tqdm():
            for task, computed in results:
                analyser.keep(task, computed or Computed.failure(DIED))
                if (analyser.series.outage or analyser.is_pending(task)) and (problem := analyser.problem()):
                    raise SleepQCError(f"{problem}. Put that right and run this again: what is finished is kept.")
                if first and not (warned or analyser.has_series(first)):
                    bar.write(CROWDED, sys.stderr)
                    warned = True
                first = first or (task if computed and computed.series else None)
                bar.update()
    except KeyboardInterrupt:
        left = sum(map(analyser.is_pending, tasks))
        say(f"Stopped with {left:,} to go. What is finished is kept: run the same command to go on.")
        sys.exit(INTERRUPTED_STATUS)
