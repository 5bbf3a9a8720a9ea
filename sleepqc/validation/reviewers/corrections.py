"""The automatic nights against the final ones: how often reviewers change them, and by how much."""

from collections import Counter
from collections.abc import Iterable
from typing import get_args

from sleepqc.review.blinding import is_blind
from sleepqc.review.review import Review
from sleepqc.validation.reviewers.paired import Agreement, NightOutcome, measure_rows, night_row, outcome
from sleepqc.validation.rows import ResultRow, grouped, having, people

SIDES = ("auto", "final")
OUTCOMES: tuple[NightOutcome, ...] = get_args(NightOutcome)


def corrections(reviews: Iterable[Review], tolerance_min: int) -> Agreement:
    """The agreement of the nights that a person decided with the automatic times that they were shown."""
    nights: list[ResultRow] = []
    bulk_accepted = trimmed = blind = 0
    excluded: set[str] = set()
    for review in reviews:
        if is_blind(review):
            blind += 1
            continue
        if review.mark("excluded"):
            excluded.add(review.name)
        for night in review.final_nights:
            if night.trimmed or night.unseen:
                trimmed += 1
            elif night.reviewed:
                row = night_row(review, night, {"auto": night.auto, "final": night.sleep})
                nights.append(row | {"detector": night.detector, "reviewer": night.reviewer, "outcome": outcome(night)})
            elif night.decided:
                bulk_accepted += 1
    groups = {"all": nights, "edited": having(nights, outcome="edited")}
    measures = [
        {"among": name} | row for name, own in groups.items() for row in measure_rows(own, SIDES[0], tolerance_min)
    ]
    counts = bulk_accepted, trimmed, blind, len(excluded & grouped(nights, "recording").keys())
    return Agreement("corrections", SIDES, nights, measures, [_summary(nights)], *counts)


def _summary(nights: list[ResultRow]) -> ResultRow:
    n, counts = len(nights), Counter(night["outcome"] for night in nights)
    row: ResultRow = {"recordings": len(grouped(nights, "recording")), "people": people(nights), "nights": n}
    for name in OUTCOMES:
        row |= {name: counts[name], f"{name}_share": counts[name] / n if n else None}
    return row
