"""Agreement between the first and the second review, as they stand before any adjudication."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from sleepqc.clock import MINUTE, Span
from sleepqc.review.blinding import is_blind
from sleepqc.review.decisions import Trim
from sleepqc.review.nights import Night
from sleepqc.review.pairs import NightPair, night_pairs
from sleepqc.review.review import Review
from sleepqc.review.reviewers import reviewer_key
from sleepqc.stats.classification import cohens_kappa, confusion
from sleepqc.validation.reference_data import inside
from sleepqc.validation.reviewers.paired import Agreement, measure_rows, night_row, outcome
from sleepqc.validation.rows import ResultRow, column, grouped, people

SIDES = ("first", "second")
VERDICTS = ("sleep", "no_sleep", "excluded")
MINUTES = ("both_asleep_min", "only_first_asleep_min", "only_second_asleep_min", "both_awake_min")


def between_reviewers(reviews: Iterable[Review], tolerance_min: int) -> Agreement:
    """The agreement on the nights that a person decided in both reviews."""
    nights: list[ResultRow] = []
    bulk_accepted = trimmed = blind = excluded = 0
    for review in reviews:
        blind += is_blind(review)
        excluded += bool(review.mark("excluded"))
        if review.mark("excluded") or not night_pairs(review):
            continue
        episodes, recorded = _episodes(review), _recorded(review)
        for pair in night_pairs(review).values():
            if any(night.trimmed or night.unseen for night in (pair.first, pair.second)):
                trimmed += 1
            elif not (pair.first.reviewed and pair.second.reviewed):
                bulk_accepted += 1
            else:
                nights.append(_row(review, pair, tolerance_min) | _minutes(pair, episodes, recorded))
    groups = list(_groups(nights))
    measures = [names | row for names, own in groups for row in measure_rows(own, SIDES[0], tolerance_min)]
    summary = [names | _summary(own, tolerance_min) for names, own in groups]
    return Agreement("reviewers", SIDES, nights, measures, summary, bulk_accepted, trimmed, blind, excluded)


def _row(review: Review, pair: NightPair, tolerance_min: int) -> ResultRow:
    row = night_row(review, pair.first, {"first": pair.first.sleep, "second": pair.second.sleep})
    for side, night in zip(SIDES, (pair.first, pair.second), strict=True):
        row[f"{side}_reviewer"] = night.reviewer
        row[f"{side}_verdict"] = "sleep" if night.sleep else night.status
        row[f"{side}_outcome"] = outcome(night)
        row[f"{side}_nap_min"] = night.nap_s / MINUTE
    adjudicated = pair.first.date in review.history.adjudicated
    napless = NightPair(replace(pair.first, naps=()), replace(pair.second, naps=()))
    agree, but_for_naps = (int(not each.differs(tolerance_min * MINUTE)) for each in (pair, napless))
    return row | {"agree": agree, "only_naps_differ": but_for_naps - agree, "adjudicated": int(adjudicated)}


def _asleep(night: Night) -> list[Span]:
    return [span for span in (night.sleep, *night.naps) if span]


def _episodes(review: Review) -> dict[date, list[Span]]:
    """The sleeps and naps of both reviews, by night."""
    episodes: dict[date, list[Span]] = defaultdict(list)
    for night in (*review.in_view("primary").final_nights, *review.in_view("second").final_nights):
        episodes[night.date] += _asleep(night)
    return episodes


def _recorded(review: Review) -> Span | None:
    """The span that neither reviewer has trimmed. None if the file cannot be read just now."""
    if not review.analysis:
        return None
    start, end = review.analysis.whole.start, review.analysis.whole.end
    for trims in (review.history.layer("primary").of(Trim), review.history.layer("second").of(Trim)):
        start = max(start, trims["start"].time) if "start" in trims else start
        end = min(end, trims["end"].time) if "end" in trims else end
    return Span(start, end)


def _minutes(pair: NightPair, episodes: dict[date, list[Span]], recorded: Span | None) -> ResultRow:
    """The minutes that both, one or neither call sleep. An episode that crosses days counts whole with its own."""
    if "excluded" in (pair.first.status, pair.second.status):
        return dict.fromkeys(MINUTES)
    day, name = pair.first.day, pair.first.date
    reach = Span(min(span.start for span in (day, *episodes[name])), max(span.end for span in (day, *episodes[name])))
    reach = (reach.clipped(recorded) if recorded else reach).on_minutes()
    middles = np.arange(reach.start + MINUTE // 2, reach.end, MINUTE)
    first, second = inside(middles, _asleep(pair.first)), inside(middles, _asleep(pair.second))
    beside = inside(middles, (span for step in (-1, 1) for span in episodes[name + timedelta(days=step)]))
    counted = first | second | (inside(middles, [day]) & ~beside)
    return dict(zip(MINUTES, confusion(first[counted], second[counted]), strict=True))


def _groups(nights: list[ResultRow]) -> Iterator[tuple[ResultRow, list[ResultRow]]]:
    """All nights, under no names, and then those of each pair of reviewers if there are several."""
    columns = [f"{side}_reviewer" for side in SIDES]
    yield dict.fromkeys(columns), nights
    pairs = defaultdict(list)
    for night in nights:
        pairs[tuple(reviewer_key(night[name]) for name in columns)].append(night)
    for _, own in sorted(pairs.items()) if len(pairs) > 1 else ():
        yield {name: own[0][name] for name in columns}, own


def _summary(nights: list[ResultRow], tolerance_min: int) -> ResultRow:
    verdicts = np.zeros((len(VERDICTS), len(VERDICTS)), np.int64)
    for night in nights:
        verdicts[VERDICTS.index(night["first_verdict"]), VERDICTS.index(night["second_verdict"])] += 1
    minutes = np.array([np.nansum(column(nights, name)) for name in MINUTES], np.int64).reshape(2, 2)
    changed = [night for night in nights if any(night[f"{side}_outcome"] != "unchanged" for side in SIDES)]
    agree, verdict_kappa, minute_kappa = sum(n["agree"] for n in nights), cohens_kappa(verdicts), cohens_kappa(minutes)
    nap_gaps_min = np.abs(column(nights, "second_nap_min") - column(nights, "first_nap_min"))
    reasons = [
        "Kappa on verdicts needs more than one kind of verdict." if verdict_kappa is None else "",
        "Kappa on minutes needs both sleep and wake, on days that neither excluded." if minute_kappa is None else "",
    ]
    return {
        "recordings": len(grouped(nights, "recording")),
        "people": people(nights),
        "nights": len(nights),
        "tolerance_min": tolerance_min,
        "agree": agree,
        "agree_share": agree / len(nights) if nights else None,
        "only_naps_differ": sum(night["only_naps_differ"] for night in nights),
        "same_naps": int(np.sum(nap_gaps_min <= tolerance_min)),
        "changed": len(changed),
        "changed_agree": sum(night["agree"] for night in changed),
        "same_verdict": int(verdicts.trace()),
        "verdict_kappa": verdict_kappa,
        "minutes": int(minutes.sum()),
        "same_minutes": int(minutes.trace()),
        "minute_kappa": minute_kappa,
        "reason": " ".join(filter(None, reasons)),
    }
