"""One row for each night and method, so that the methods can be compared in other software."""

from collections.abc import Callable, Iterator
from functools import partial

from sleepqc.analysis.result import Analysis
from sleepqc.clock import MINUTE, Span
from sleepqc.detectors import DETECTORS
from sleepqc.detectors.nights import longest_of_each_day
from sleepqc.exports.source import ExportLabel, ExportSource
from sleepqc.exports.table import NAMES, ExportRow, ExportTable
from sleepqc.quality.flags import flag_empty_night
from sleepqc.review.labels import NIGHT_STATUS
from sleepqc.review.nights import TRIMMED, Night, core_of, ranked_sleep
from sleepqc.review.review import Review
from sleepqc.text import listed
from sleepqc.variables.definition import DATE, TEXT, TIME, Variable

Finder = Callable[[Night], ExportRow]  # what one method says of each night of one recording

VARIABLES = (
    *NAMES,
    Variable("night", DATE, "The date of the evening on which the night begins, as in the nights table"),
    Variable(
        "method",
        TEXT,
        f"The source of the row's times: a detector ({listed([f'`{name}`' for name in DETECTORS])}), the intervals "
        "that the device's software marked (`vendor-rest` and `vendor-sleep`), the `diary`, or the final decision "
        "of a person (`reviewed`). The vendor and the diary have rows only if some recording of the study has them",
    ),
    Variable(
        "onset",
        TIME,
        "The start of the night's main sleep or rest by the method. A detector's is what it proposes now, and may "
        "rest on presses and the diary. A diary's is its time of falling asleep, or else of going to bed",
    ),
    Variable(
        "offset",
        TIME,
        "The end of the night's main sleep or rest by the method. A diary's is its time of waking, or else of "
        "getting up",
    ),
    Variable("duration_min", "min", "The elapsed time from the method's onset to its offset, including any wake"),
    Variable(
        "wear_percent",
        "%",
        "The share of the time from the method's onset to its offset that is not off wrist, missing or trimmed",
    ),
    Variable(
        "confidence",
        "0 to 1",
        "The estimated chance that a detector's onset and offset are both right to within an hour, as the "
        "consensus detector judges it. Empty for other methods, and without times",
    ),
    Variable("in_use", "1 or 0", "Whether the method is the detector that now proposes the recording's nights"),
    Variable(
        "result",
        TEXT,
        "The method's result for the night: `found`, `one_edge` (a diary gives only one time), `not_found` (the "
        "method gives no sleep) or `unavailable` (it has nothing to go on, such as no raw data, no diary entry or "
        "no review, or the night is trimmed or, for `reviewed`, excluded)",
    ),
    Variable("reason", TEXT, "The reason in words why the method's onset or offset is empty", private=True),
    Variable(
        "status",
        TEXT,
        "The review status of the night, as in the nights table. Only `accepted` and `edited` give `reviewed` its "
        "times. The other methods keep theirs in an excluded night",
    ),
)


def _rows(source: ExportSource) -> Iterator[tuple[ExportLabel, ExportRow]]:
    methods = _methods(source.reviews)
    for label in source.sampled_labels():
        review = label.review
        finders = {name: finder_for(review) for name, finder_for in methods.items()}
        in_use = review.analysis.detector if review.analysis else None
        for night in review.final_nights:
            if night.settled or not source.options.reviewed_only:
                for name, find in finders.items():
                    keys = {"night": night.date, "method": name, "in_use": name == in_use, "status": night.status}
                    yield label, keys | find(night)


def _methods(reviews: list[Review]) -> dict[str, Callable[[Review], Finder]]:
    """The study's methods, by the names that `sleepqc validate` gives them. Every night has a row for each."""
    methods: dict[str, Callable[[Review], Finder]] = {name: partial(_detector, name) for name in DETECTORS}
    for kind in ("rest", "sleep"):
        if any(_marked(review.analysis, kind) for review in reviews):
            methods[f"vendor-{kind}"] = partial(_vendor, kind)
    if any(review.diary_nights for review in reviews):
        methods["diary"] = lambda review: partial(_diary, review)
    return methods | {"reviewed": lambda review: partial(_reviewed, review)}


def _detector(name: str, review: Review) -> Finder:
    if not (analysis := review.analysis):
        return lambda _: _unavailable(review.problem)
    result, days = analysis.results[name], review.days
    if DETECTORS[name].raw_only and not analysis.is_raw:
        return lambda _: _unavailable(result.reason)
    by_day = {days.name(sleep.span.midpoint): sleep for sleep in reversed(ranked_sleep(result.sleep))}

    def find(night: Night) -> ExportRow:
        if sleep := by_day.get(night.date):
            return _found(review, sleep.span) | {"confidence": sleep.estimate.confidence if sleep.estimate else None}
        flags = flag_empty_night(night.day, core_of(night.day), analysis.span, analysis.wear, result.reason)
        return _not_found(night, " ".join(flag.text for flag in flags))

    return find


def _vendor(kind: str, review: Review) -> Finder:
    if not (marked := _marked(review.analysis, kind)):
        return lambda _: _unavailable(review.problem or f"The file has no {kind} intervals.")
    days = review.days
    by_day = {days.name(span.midpoint): span for span in longest_of_each_day(marked, days)[0]}

    def find(night: Night) -> ExportRow:
        span = by_day.get(night.date)
        return _found(review, span) if span else _not_found(night, f"The file marks no {kind} in this day.")

    return find


def _marked(analysis: Analysis | None, kind: str) -> tuple[Span, ...]:
    return getattr(analysis.intervals, kind) if analysis and analysis.intervals else ()


def _diary(review: Review, night: Night) -> ExportRow:
    if not (entry := review.diary_nights.get(night.date)):
        return _unavailable("The diary has no usable entry for this night." if review.diary else "There is no diary.")
    onset, offset = entry.edges
    if onset is not None and offset is not None:
        return _found(review, Span(onset, offset))
    reason = f"The diary gives no {'onset' if onset is None else 'offset'}."
    return {"onset": onset, "offset": offset, "result": "one_edge", "reason": reason}


def _reviewed(review: Review, night: Night) -> ExportRow:
    if night.reviewed and night.sleep:
        return _found(review, night.sleep)
    reason = ": ".join(filter(None, [NIGHT_STATUS[night.status], night.reason if night.settled else ""]))
    return _not_found(night, reason) if night.reviewed and night.status != "excluded" else _unavailable(reason)


def _found(review: Review, sleep: Span) -> ExportRow:
    row = {"onset": sleep.start, "offset": sleep.end, "duration_min": sleep.seconds / MINUTE, "result": "found"}
    if not ((analysis := review.analysis) and sleep.seconds):
        return row
    return row | {"wear_percent": round(100 * analysis.worn_s(sleep) / sleep.seconds, 1)}


def _not_found(night: Night, reason: str) -> ExportRow:
    return _unavailable(TRIMMED) if night.trimmed else {"result": "not_found", "reason": reason}


def _unavailable(reason: str) -> ExportRow:
    return {"result": "unavailable", "reason": reason}


TABLE = ExportTable(
    "detections",
    "One row for each row of the nights table and each method. Join the two on `recording` and `night`.",
    VARIABLES,
    _rows,
)
