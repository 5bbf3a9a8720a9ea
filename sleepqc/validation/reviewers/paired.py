"""Nights that have two sets of times, whether from two reviewers or from the detector and a reviewer."""

from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np

from sleepqc.clock import DAY, MINUTE, Span
from sleepqc.recording import FloatArray
from sleepqc.review.nights import Night
from sleepqc.review.review import Review
from sleepqc.stats.bland_altman import bland_altman
from sleepqc.stats.circular import unwrap_clock
from sleepqc.stats.icc import icc
from sleepqc.validation.rows import ResultRow, column, people

MEASURES = ("onset", "offset", "duration")
NightOutcome = Literal["unchanged", "edited", "added", "no_sleep", "excluded"]


@dataclass(frozen=True, eq=False)
class Agreement:
    """Two sets of nights compared, in the tables of docs/second-review.md. Summaries begin with all nights."""

    name: Literal["reviewers", "corrections"]
    sides: tuple[str, str]  # a difference is the second less the first
    nights: list[ResultRow]
    measures: list[ResultRow]
    summary: list[ResultRow]
    bulk_accepted: int  # nights left out, since nobody saw them
    trimmed: int
    blind: int  # recordings left out, since the viewer may not see their first review
    excluded: int = 0  # excluded recordings. Between reviewers they are left out; of corrections, exclusion is one


def outcome(night: Night) -> NightOutcome:
    """What a reviewer made of the automatic night."""
    if night.status == "excluded":
        return "excluded"
    if night.sleep == night.auto:
        return "unchanged"
    return "no_sleep" if not night.sleep else "edited" if night.auto else "added"


def night_row(review: Review, night: Night, sleeps: dict[str, Span | None]) -> ResultRow:
    """A night's row for the two sides in `sleeps`. Differences and durations are elapsed time."""
    row: ResultRow = {"recording": review.name, "participant": review.participant, "night": night.date.isoformat()}
    for side, sleep in sleeps.items():
        row[f"{side}_onset"] = sleep and review.clock.iso(sleep.start)
        row[f"{side}_offset"] = sleep and review.clock.iso(sleep.end)
        row[f"{side}_duration_min"] = sleep and sleep.seconds / MINUTE
    (base, one), (_, other) = sleeps.items()
    for measure, part in zip(MEASURES, ("start", "end", "seconds"), strict=True):
        row[f"{measure}_difference_min"] = one and other and (getattr(other, part) - getattr(one, part)) / MINUTE
    row[f"{base}_onset_clock_min"] = one and review.clock.local(one.start) % DAY / MINUTE
    row[f"{base}_offset_clock_min"] = one and review.clock.local(one.end) % DAY / MINUTE
    return row


def measured(nights: list[ResultRow]) -> list[ResultRow]:
    """The nights that have a sleep on both sides."""
    return [night for night in nights if night["duration_difference_min"] is not None]


def values(nights: list[ResultRow], base: str, measure: str) -> tuple[FloatArray, FloatArray]:
    """A measure on both sides of measured nights, in minutes. `base` names the first side."""
    if measure == "duration":
        first = column(nights, f"{base}_duration_min")
    else:
        first = unwrap_clock(column(nights, f"{base}_{measure}_clock_min"))
    return first, first + column(nights, f"{measure}_difference_min")


def measure_rows(nights: list[ResultRow], base: str, tolerance_min: int) -> list[ResultRow]:
    nights, rows = measured(nights), []
    for measure in MEASURES:
        first, second = values(nights, base, measure)
        correlation, limits = icc(np.column_stack([first, second])), bland_altman(second, first)
        within = np.abs(column(nights, f"{measure}_difference_min")) <= tolerance_min
        rows.append(
            {"measure": measure, "people": people(nights), "n": limits.n}
            | {"icc": correlation.value, "icc_low": correlation.low, "icc_high": correlation.high}
            | {"icc_reason": correlation.reason}
            | {"tolerance_min": tolerance_min, "within_share": float(within.mean()) if nights else None}
            | asdict(limits)
        )
    return rows
