"""One row for each night, with the automatic and the corrected times side by side."""

from collections.abc import Iterable

from sleepqc.clock import MINUTE, Span
from sleepqc.diaries import Reported
from sleepqc.exports.table import Cell, intervals, to_csv
from sleepqc.review.nights import Night
from sleepqc.review.review import Review
from sleepqc.review.study import Study
from sleepqc.zone import LocalClock

COLUMNS = (
    "recording",
    "participant",
    "night",
    "onset",
    "offset",
    "duration_min",
    "auto_onset",
    "auto_offset",
    "auto_duration_min",
    "detector",
    "confidence",
    "flags",
    "status",
    "reason",
    "reviewer",
    "note",
    "in_bed",
    "out_of_bed",
    "diary_onset",
    "diary_offset",
    "bed_source",
    "naps",
    "nap_min",
    "nap_times",
    "final_decision",
    "first_reviewer",
    "first_status",
    "first_onset",
    "first_offset",
    "second_reviewer",
    "second_status",
    "second_onset",
    "second_offset",
    "reviewers_differ",
)


def export(study: Study) -> bytes:
    return nights_csv(study.reviews(analyse=True, viewer=""))


def nights_csv(reviews: Iterable[Review]) -> bytes:
    return to_csv(COLUMNS, (_row(review, night) for review in reviews for night in review.final_nights))


def _row(review: Review, night: Night) -> dict[str, Cell]:
    return {
        "recording": review.name,
        "participant": review.participant,
        "night": night.date.isoformat(),
        **_times("", night.sleep, review.clock),
        **_times("auto_", night.auto, review.clock),
        "detector": night.detector,
        "confidence": night.confidence,
        "flags": ";".join(dict.fromkeys(flag.code for flag in night.flags)),
        "status": night.status,
        "reason": night.reason,
        "reviewer": night.reviewer,
        "note": night.note,
        **_diary(review.diary_nights.get(night.date), review.clock),
        **_bed(night, review.clock),
        **_naps(night, review.clock),
        "final_decision": _whose(review, night),
        **_both_reviews(review, night),
    }


def _whose(review: Review, night: Night) -> str:
    if night.date in review.history.adjudicated and not (night.trimmed or review.mark("excluded")):
        return "adjudicated"
    return "primary" if night.decided else "automatic"


def _both_reviews(review: Review, night: Night) -> dict[str, Cell]:
    if not (pair := review.pairs.get(night.date)):
        return {}
    cells: dict[str, Cell] = {"reviewers_differ": int(pair.differs(review.paperwork.settings.tolerance_min * MINUTE))}
    for prefix, each in (("first", pair.first), ("second", pair.second)):
        cells |= {f"{prefix}_reviewer": each.reviewer, f"{prefix}_status": each.status}
        if each.sleep:
            cells |= {f"{prefix}_onset": review.clock.iso(each.sleep.start)}
            cells |= {f"{prefix}_offset": review.clock.iso(each.sleep.end)}
    return cells


def _bed(night: Night, clock: LocalClock) -> dict[str, Cell]:
    if not night.bed:
        return {}
    return {"in_bed": clock.iso(night.bed.start), "out_of_bed": clock.iso(night.bed.end), "bed_source": "reviewer"}


def _naps(night: Night, clock: LocalClock) -> dict[str, Cell]:
    if night.status == "excluded" or (night.unscorable and not night.naps):
        return {}
    return {
        "naps": len(night.naps),
        "nap_min": sum(nap.seconds for nap in night.naps) // MINUTE,
        "nap_times": intervals(night.naps, clock),
    }


def _times(prefix: str, sleep: Span | None, clock: LocalClock) -> dict[str, Cell]:
    if not sleep:
        return {}
    return {
        f"{prefix}onset": clock.iso(sleep.start),
        f"{prefix}offset": clock.iso(sleep.end),
        f"{prefix}duration_min": sleep.seconds // MINUTE,
    }


def _diary(entry: Reported | None, clock: LocalClock) -> dict[str, Cell]:
    if not entry:
        return {}
    times = {
        "in_bed": entry.in_bed,
        "out_of_bed": entry.out_of_bed,
        "diary_onset": entry.onset,
        "diary_offset": entry.offset,
    }
    cells: dict[str, Cell] = {column: clock.iso(time) for column, time in times.items() if time is not None}
    return cells | ({"bed_source": "diary"} if cells.keys() & {"in_bed", "out_of_bed"} else {})
