"""What the method keeps of each stretch: its curve, and the R criterion."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from sleepqc.clock import Span
from sleepqc.detectors.interface import Intermediates
from sleepqc.detectors.stc.curve import SigmoidCosine
from sleepqc.recording import BoolArray, FloatArray


@dataclass(frozen=True)
class RScore:
    rough: float
    detected: float
    limit: float

    @property
    def passes(self) -> bool:
        """Whether R reaches the limit. The paper fails a low R with a low gain, but a low R implies a low gain."""
        return self.detected >= self.limit


@dataclass(frozen=True)
class StretchFit:
    span: Span
    curve: SigmoidCosine
    r: RScore


def variance_ratio(counts: FloatArray, asleep: BoolArray) -> float:
    """R: the variance of the counts with sleep set to zero, over that with wake set to zero."""
    in_sleep = float(np.var(counts * asleep))
    return float(np.var(counts * ~asleep)) / in_sleep if in_sleep else math.inf


def r_text(r: float) -> str:
    """R as text, rounded down, so that a failing 9.96 never reads as 10."""
    return "infinite" if math.isinf(r) else f"{math.floor(10 * r) / 10:,.1f}"


def main_fit(fits: Sequence[StretchFit]) -> StretchFit | None:
    """The fit of the longest stretch, which speaks for the recording."""
    return max(fits, key=lambda fit: fit.span.seconds, default=None)


def to_intermediates(fits: Sequence[StretchFit]) -> Intermediates:
    return {part: np.array([astuple(getattr(fit, part)) for fit in fits]) for part in ("span", "curve", "r")}


def from_intermediates(intermediates: Intermediates) -> list[StretchFit]:
    if not intermediates:
        return []
    rows = zip(*(intermediates[part].tolist() for part in ("span", "curve", "r")), strict=True)
    return [StretchFit(Span(*span), SigmoidCosine(*curve), RScore(*r)) for span, curve, r in rows]
