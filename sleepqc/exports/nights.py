"""One row for each night, with the automatic and the corrected times side by side."""

from collections.abc import Iterable

from sleepqc.clock import MINUTE, Span
from sleepqc.diaries import Reported
from sleepqc.exports.table import Cell, to_csv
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
)


def export(study: Study) -> bytes:
    return nights_csv(study.reviews(analyse=True))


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
    return {column: clock.iso(time) for column, time in times.items() if time is not None}
