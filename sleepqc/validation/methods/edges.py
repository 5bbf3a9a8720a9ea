"""Detected edges against the reference's: the pairs, and their summaries."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from sleepqc.clock import DAY, EDGES, MINUTE, Span
from sleepqc.detectors.nights import best_overlaps
from sleepqc.recording import FloatArray
from sleepqc.review.review import Review
from sleepqc.stats.bland_altman import bland_altman
from sleepqc.stats.circular import unwrap_clock
from sleepqc.stats.variance import variance_shares
from sleepqc.validation.reference_data import ReferenceData, ReferenceEdges
from sleepqc.validation.references import presses
from sleepqc.validation.rows import ResultRow, column, grouped, having, people

CLOSE_MIN = 30
WRONG_MIN = 60


class EdgeComparison:
    def __init__(self) -> None:
        self.pairs: list[ResultRow] = []
        self._nights: dict[str, list[ResultRow]] = {}
        self._presses: dict[str, Counter[str]] = {}

    def add(self, review: Review, method: str, detected: list[Span], expected: ReferenceData) -> None:
        matches: list[tuple[ReferenceEdges, Span | None]]
        if expected.presses is None:
            found = best_overlaps([night.span for night in expected.nights], detected)
            matches = list(zip(expected.nights, found, strict=True))
        else:
            matches = [(presses.matching(sleep, expected.presses), sleep) for sleep in detected]
            times = [time for night, _ in matches for time in (night.onset, night.offset)]
            self._presses.setdefault(method, Counter()).update(
                presses=len(expected.presses),
                presses_unmatched=len(set(expected.presses.tolist()) - set(times)),
                edges=len(times),
                edges_unmatched=times.count(None),
            )
        nights = self._nights.setdefault(method, [])
        for reference, sleep in matches:
            named_by = sleep if sleep and expected.presses is not None else reference.span
            night = {
                "recording": review.name,
                "participant": review.participant,
                "night": review.days.name(named_by.midpoint).isoformat(),
                "method": method,
            }
            outcome = _outcome(reference, sleep)
            self.pairs += [night | pair | {"outcome": outcome} for pair in _pairs(review, reference, sleep)]
            if outcome:
                nights.append(night | {"outcome": outcome})

    def night_summary(self) -> list[ResultRow]:
        """A row for each method with its close and wrong nights, the best first."""
        rows = []
        for method, nights in self._nights.items():
            n, outcomes = len(nights), Counter(night["outcome"] for night in nights)
            wrong = outcomes["wrong"] + outcomes["not_found"]
            rows.append(
                {"method": method, "nights": n, "people": people(nights)}
                | {"close": outcomes["close"], "wrong": wrong, "not_found": outcomes["not_found"]}
                | {"close_share": outcomes["close"] / n if n else None, "wrong_share": wrong / n if n else None}
                | dict(self._presses.get(method, {}))
                | {"reason": "" if n else "No night has both edges in the reference."}
            )
        return sorted(rows, key=lambda row: (not row["nights"], -(row["close_share"] or 0), row["wrong_share"] or 0))

    def edge_summary(self) -> Iterator[ResultRow]:
        for method, edge, pairs in self._by_edge():
            yield {"method": method, "edge": edge, "people": people(pairs), **asdict(bland_altman(*clock_times(pairs)))}

    def variance(self) -> Iterator[ResultRow]:
        for method, edge, pairs in self._by_edge():
            shares = asdict(variance_shares(np.column_stack(clock_times(pairs)), [row["participant"] for row in pairs]))
            named = {
                name if name in ("nights", "people", "reason") else f"{name}_share": x for name, x in shares.items()
            }
            yield {"method": method, "edge": edge, **named}

    def _by_edge(self) -> Iterator[tuple[str, str, list[ResultRow]]]:
        by_method = grouped(self.pairs, "method")
        for method in (row["method"] for row in self.night_summary()):
            for edge in EDGES:
                yield method, edge, matched(by_method.get(method, []), edge)


def matched(pairs: list[ResultRow], edge: str) -> list[ResultRow]:
    return [pair for pair in having(pairs, edge=edge) if pair["error_min"] is not None]


def clock_times(pairs: list[ResultRow]) -> tuple[FloatArray, FloatArray]:
    """The detected and the reference's times, in minutes since a midnight. They differ by the elapsed time."""
    reference = unwrap_clock(column(pairs, "reference_clock_min"))
    return reference + column(pairs, "error_min"), reference


def _outcome(reference: ReferenceEdges, sleep: Span | None) -> str:
    """How close a detected sleep is. It is empty for half a reference night, which can be neither close nor wrong."""
    if reference.onset is None or reference.offset is None:
        return ""
    if not sleep:
        return "not_found"
    error_min = max(abs(sleep.start - reference.onset), abs(sleep.end - reference.offset)) / MINUTE
    return "close" if error_min <= CLOSE_MIN else "wrong" if error_min > WRONG_MIN else "between"


def _pairs(review: Review, reference: ReferenceEdges, sleep: Span | None) -> Iterator[ResultRow]:
    clock, detected = review.clock, (sleep.start, sleep.end) if sleep else (None, None)
    for edge, wanted, found in zip(EDGES, (reference.onset, reference.offset), detected, strict=True):
        yield {
            "edge": edge,
            "reference": None if wanted is None else clock.iso(wanted),
            "detected": None if found is None else clock.iso(found),
            "error_min": None if wanted is None or found is None else (found - wanted) / MINUTE,
            "reference_clock_min": None if wanted is None else clock.local(wanted) % DAY / MINUTE,
        }
