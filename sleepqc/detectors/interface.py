"""What every detector is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass

from sleepqc.clock import Span
from sleepqc.detectors.circacp import Fit
from sleepqc.minutes import Minutes


@dataclass(frozen=True, eq=False)
class WornActivity:
    """A recording's counts per minute, after wear detection and screening."""

    counts: Minutes  # the whole recording; NaN where off wrist or missing
    stretches: tuple[Minutes, ...]  # the parts between long gaps, in order; missing counts are 0


@dataclass(frozen=True)
class Proposal:
    """A sleep episode as a detector sees it, on whole clock minutes."""

    span: Span
    doubts: tuple[str, ...] = ()  # codes of the night flags that the method itself raises


@dataclass(frozen=True)
class Skipped:
    """A worn stretch on which the method could not run."""

    span: Span
    reason: str


@dataclass(frozen=True)
class Detection:
    proposals: tuple[Proposal, ...] = ()  # in order, never overlapping
    reason: str = ""  # why there is none
    fits: tuple[Fit, ...] = ()
    skipped: tuple[Skipped, ...] = ()


@dataclass(frozen=True)
class Detector:
    label: str
    detect: Callable[[WornActivity], Detection]
