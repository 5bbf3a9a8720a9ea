"""What sleepqc works out from a recording before any review, or why it cannot. pipeline.py computes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from pydantic import TypeAdapter

from sleepqc.clock import Days, Span, clock_text
from sleepqc.detectors.circacp import Fit
from sleepqc.detectors.cosinor import Cosinor
from sleepqc.detectors.interface import Flag, Skipped
from sleepqc.quality.ch import CHScore
from sleepqc.quality.flags import FlaggedSleep
from sleepqc.quality.wear import Wear
from sleepqc.recording import VendorIntervals
from sleepqc.scorers.sleep_rule import RuleName
from sleepqc.zone import FileStart, LocalClock


@dataclass(frozen=True)
class DetectorResult:
    """One detector's findings."""

    sleep: tuple[FlaggedSleep, ...] = ()
    reason: str = ""  # why `sleep` is empty
    naps: tuple[Span, ...] = ()
    bars: dict[str, tuple[Span, ...]] = field(default_factory=dict)
    flags: tuple[Flag, ...] = ()
    labelled: tuple[Span, ...] = ()  # the time that the CH criterion takes as asleep
    ch: tuple[CHScore | None, ...] = ()  # for each of the analysis's fits


@dataclass(frozen=True)
class Analysis:
    """A recording's automatic results, small enough to hold for a whole study. The series are in `Signals`."""

    format: str
    device: str
    epoch_s: int
    is_raw: bool
    unit: str  # of activity
    span: Span  # of what was analysed
    whole: Span  # with what a reviewer has trimmed
    dated: bool
    starts: tuple[FileStart, ...]  # of its files, which fix how its clock stands to UTC; empty without dates
    intervals: VendorIntervals | None
    notices: tuple[str, ...]
    wear: Wear
    days: Days
    detector: str  # the one whose nights are reviewed
    results: Mapping[str, DetectorResult]
    scorer: str  # the name of the one that marked the epochs; empty if none suits
    scoring: str  # its description, or why no scorer suits
    usual_rule: RuleName  # the sleep rule that suits its device
    has_counts: bool  # which the rule `immobile` needs
    fits: tuple[Fit, ...]  # CircaCP's, one for each stretch on which it ran
    cosinors: tuple[Cosinor, ...]  # of the worn minutes of each of those stretches
    skipped: tuple[Skipped, ...]

    @property
    def result(self) -> DetectorResult:
        return self.results[self.detector]

    @property
    def sleep(self) -> tuple[FlaggedSleep, ...]:
        return self.result.sleep

    @property
    def reason(self) -> str:
        return self.result.reason

    @property
    def main_fit(self) -> Fit | None:
        """The fit of the longest stretch, which speaks for the recording."""
        return max(self.fits, key=lambda fit: fit.span.seconds, default=None)

    @property
    def cosinor(self) -> Cosinor | None:
        """The cosinor that is reported: that of the worn minutes of the longest stretch."""
        return self.cosinor_of(self.main_fit) if self.main_fit else None

    @property
    def ch(self) -> CHScore | None:
        return self.ch_of(self.main_fit) if self.main_fit else None

    @property
    def worn_share(self) -> float:
        return 1 - self.wear.not_worn_s(self.span) / self.span.seconds

    def worn_s(self, span: Span) -> int:
        """How much of a span was recorded, and is not trimmed, off wrist or missing."""
        return self.span.overlap(span) - self.wear.not_worn_s(span)

    def cosinor_of(self, fit: Fit) -> Cosinor:
        return self.cosinors[self.fits.index(fit)]

    def acrophase_text(self, fit: Fit, clock: LocalClock) -> str:
        return clock_text(self.cosinor_of(fit).local_peak_s(clock, fit.span))

    def ch_of(self, fit: Fit) -> CHScore | None:
        return self.result.ch[self.fits.index(fit)]


@dataclass(frozen=True)
class Failure:
    cause: str


Outcome = Analysis | Failure
_OUTCOME: TypeAdapter[Outcome] = TypeAdapter(Outcome)


def encode(outcome: Outcome) -> bytes:
    """The outcome as JSON, for the cache."""
    return _OUTCOME.dump_json(outcome)


@lru_cache(maxsize=8)  # every request about an open recording asks again
def decode(encoded: bytes) -> Outcome:
    return _OUTCOME.validate_json(encoded)
