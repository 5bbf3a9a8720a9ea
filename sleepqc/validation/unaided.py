"""A recording as the methods see it when presses, diaries and decided nights are all hidden from them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from sleepqc.analysis.join import join
from sleepqc.analysis.method import SCORING
from sleepqc.clock import Span
from sleepqc.detectors import DETECTORS
from sleepqc.detectors.nights import longest_of_each_day
from sleepqc.detectors.wacsaw.steps import Classified
from sleepqc.errors import NotApplicableError, SleepQCError
from sleepqc.readers import read
from sleepqc.recording import FloatArray, IntArray, Recording
from sleepqc.review.decisions import Decisions
from sleepqc.review.nights import derive_nights
from sleepqc.review.review import Review
from sleepqc.scorers import SCORERS
from sleepqc.scorers.interface import Scores
from sleepqc.study.study import Study
from sleepqc.validation.reference_data import inside

MethodKind = Literal["detector", "vendor", "scorer", "rescored"]


@dataclass(frozen=True)
class Candidate:
    """A method that is judged."""

    name: str
    label: str
    kind: MethodKind


@dataclass(frozen=True, eq=False)
class Findings:
    """What one method found in one recording."""

    method: Candidate
    nights: list[Span] | None = None  # one main sleep a day; a scorer has none
    sleep: tuple[Span, ...] = ()  # all that it calls sleep, unless it has `scores`
    scores: Scores | None = None

    def at(self, times: IntArray) -> tuple[FloatArray, FloatArray | None]:
        """The label at each time, as 1, 0 or NaN, and the margin behind it if the method has one."""
        if not (scores := self.scores):
            return inside(times, self.sleep).astype(np.float64), None
        epochs = (times - scores.start) // scores.epoch_s
        covered = (epochs >= 0) & (epochs < len(scores.asleep))
        asleep = np.where(covered, scores.asleep.take(epochs, mode="clip"), np.nan)
        return asleep, None if scores.index is None else scores.cutoff.margin(scores.index.take(epochs, mode="clip"))


class UnaidedAnalysis:
    def __init__(self, study: Study, review: Review) -> None:
        """Analyses the recording without presses or diary. Raises SleepQCError if that fails."""
        if not (task := study.task(review)):
            raise SleepQCError(review.problem)
        self._study, self._task = study, replace(task, markers=False)
        self.review = replace(review, outcome=study.analyser.outcome(self._task))
        if not self.review.analysis:
            raise SleepQCError(self.review.problem)
        self.analysis = self.review.analysis
        self.paths = [study.root / file.path for file in task.files]

    @cached_property
    def recording(self) -> Recording:
        """The recording as read, with its presses, which no scorer reads."""
        return join([read(path, self._task.date_order, self._task.columns) for path in self.paths])

    def detected(self, name: str) -> Findings:
        """A detector's findings, or NotApplicableError. One that applies and finds nothing has missed every night."""
        detector, result = DETECTORS[name], self.analysis.results[name]
        if detector.raw_only and not self.analysis.is_raw:
            raise NotApplicableError(result.reason)
        nights = derive_nights(replace(self.analysis, detector=name), Decisions(), self.review.clock)
        sleep = (*(sleep.span for sleep in result.sleep), *result.naps)
        if name == "wacsaw" and (intermediates := self._study.analyser.arrays(self._task, name)):
            # Its nights bridge the wake between its segments, which is what it is meant to find.
            steps = Classified.from_arrays(intermediates)
            sleep = tuple(map(steps.span_of, np.flatnonzero(steps.asleep).tolist()))
        return Findings(Candidate(name, detector.label, "detector"), [n.sleep for n in nights if n.sleep], sleep)

    def scored(self, name: str, minutes_from: int | None = None) -> list[Findings]:
        """A scorer's findings at the study's settings, without and with rescoring, or NotApplicableError."""
        label, settings = SCORERS[name].label, self.review.method.settings(SCORING)
        plain, rescored = (
            replace(settings, scorer=name, rescore=each).apply(self.recording, minutes_from) for each in (False, True)
        )
        return [
            Findings(Candidate(name, label, "scorer"), scores=plain),
            Findings(Candidate(f"{name}-rescored", f"{label}, rescored", "rescored"), scores=rescored),
        ]

    def vendors(self) -> list[Findings]:
        if not (marked := self.analysis.intervals):
            return []
        return [
            Findings(
                Candidate(f"vendor-{kind}", f"Vendor's {kind} intervals", "vendor"),
                longest_of_each_day(spans, self.analysis.days)[0],
                spans,
            )
            for kind, spans in (("rest", marked.rest), ("sleep", marked.sleep))
            if spans
        ]
