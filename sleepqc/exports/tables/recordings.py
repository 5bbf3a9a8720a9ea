"""One row for each file: screening, cosinor, CH, the state of its review, and its sleep and rhythm variables."""

from collections.abc import Iterator

from sleepqc.analysis.result import Analysis
from sleepqc.clock import MINUTE
from sleepqc.exports.source import ExportLabel, ExportSource
from sleepqc.exports.table import NAMES, ExportRow, ExportTable
from sleepqc.review.ch import corrected_ch
from sleepqc.review.flags import recording_flags
from sleepqc.review.pairs import disputes
from sleepqc.review.review import Review
from sleepqc.variables import Measured
from sleepqc.variables.definition import CLOCK, TEXT, TIME, Variable
from sleepqc.variables.summary import SUMMARY
from sleepqc.zone import LocalClock

VARIABLES = (
    *NAMES,
    Variable("file", TEXT, "Its path within the study; those of joined files with `;` between", private=True),
    Variable("format", TEXT, "The file's"),
    Variable("device", TEXT, "The model, if the file tells"),
    Variable("start", TIME, "Of the data, after any trim"),
    Variable("end", TIME, "Likewise"),
    Variable("epoch_s", "s", "The length of an epoch"),
    Variable("detector", TEXT, "The one whose nights are reviewed"),
    Variable("wear_percent", "%", "The share that is neither off wrist nor missing"),
    Variable("longest_stretch_min", "min", "The longest stretch without a gap"),
    Variable("screening", TEXT, "`pass` if that is 5760 min or more, else `fail`"),
    Variable("mesor", "activity", "The mean level of that stretch's cosinor"),
    Variable("amplitude", "activity", "From there to its peak"),
    Variable("acrophase", CLOCK, "When it peaks"),
    Variable("ch_cosinor", "CH", "That stretch's Calinski-Harabasz score with the cosinor's fixed nights"),
    Variable("ch_detected", "CH", "With the detected nights"),
    Variable("ch_gain", "CH", "The difference. Under 100 raises a flag"),
    Variable("ch_gain_corrected", "CH", "The same with the reviewers' corrections"),
    Variable("ch_flag", TEXT, "`open`, `confirmed`, `dismissed`, or empty if none was raised"),
    Variable("nights", "count", "All its nights, whichever are exported"),
    Variable("nights_flagged", "count", "Those with a flag"),
    Variable("nights_reviewed", "count", "Those that a person decided"),
    Variable("nights_bulk_accepted", "count", "Those accepted in bulk"),
    Variable("nights_edited", "count", "Those whose times were changed"),
    Variable("nights_excluded", "count", "Those excluded"),
    Variable("flags", TEXT, "The recording's flags, joined by `;`"),
    Variable(
        "status",
        TEXT,
        "`not_started`, `in_progress`, `reviewed` (every night and any CH flag), `excluded` or `unreadable`",
    ),
    Variable("reason", TEXT, "Why it is excluded or unreadable, or why no night was found", private=True),
    Variable("note", TEXT, "Why a reviewer flagged it", private=True),
    Variable("trimmed_min", "min", "Data left out at its ends"),
    Variable("signed_off_by", TEXT, "Who signed it off", private=True),
    Variable("signed_off_at", TEXT, "When, in UTC", private=True),
    Variable("second_reviewer", TEXT, "Who reviews it a second time", private=True),
    Variable("second_signed_off_at", TEXT, "When they signed off, in UTC", private=True),
    Variable("nights_to_adjudicate", "count", "Nights on which the two differ, and that nobody has settled"),
    Variable("nights_adjudicated", "count", "Those that are settled"),
    Variable("scorer", TEXT, "What scored its epochs as asleep or awake, or why nothing did"),
    Variable("activity_unit", TEXT, "Of the columns whose unit is activity"),
    *SUMMARY,
)


def _rows(source: ExportSource) -> Iterator[tuple[ExportLabel, ExportRow]]:
    return ((label, _row(label.review, measured)) for label, measured in source.recordings())


def _row(review: Review, measured: Measured) -> ExportRow:
    nights, analysis = review.final_nights, review.analysis
    excluded, flagged = review.mark("excluded"), review.mark("flagged")
    return {
        "file": ";".join(review.parts) or review.path,
        **(_analysed(analysis, review.clock) if analysis else {}),
        "ch_gain_corrected": _corrected_gain(measured),
        "ch_flag": review.ch_flag,
        "nights": len(nights),
        "nights_flagged": sum(bool(night.flags) for night in nights),
        "nights_reviewed": review.nights_reviewed,
        "nights_bulk_accepted": review.nights_bulk_accepted,
        "nights_edited": sum(night.status == "edited" for night in nights),
        "nights_excluded": sum(night.status == "excluded" for night in nights),
        "flags": ";".join(flag.code for flag in recording_flags(review)),
        "status": review.status,
        "reason": excluded.text if excluded else analysis.reason if analysis else review.problem,
        "note": flagged.text if flagged else None,
        **_team(review),
        **measured.summary,
    }


def _team(review: Review) -> ExportRow:
    signed, second = review.signed_off, review.history.signed_off("second")
    row: ExportRow = {"signed_off_by": signed.reviewer, "signed_off_at": signed.at} if signed else {}
    if not (review.history.second_reviewer or review.history.adjudicated):
        return row
    return row | {
        "second_reviewer": review.history.second_reviewer,
        "second_signed_off_at": second.at if second else None,
        "nights_to_adjudicate": len(disputes(review)),
        "nights_adjudicated": len(review.history.adjudicated),
    }


def _corrected_gain(measured: Measured) -> float | None:
    main = measured.review.analysis.main_fit if measured.review.analysis else None
    score = corrected_ch(measured.review, main, measured.series.signals) if main and measured.series else None
    return round(score.gain, 1) if score else None


def _analysed(analysis: Analysis, clock: LocalClock) -> ExportRow:
    row: ExportRow = {
        "format": analysis.format,
        "device": analysis.device,
        **vars(analysis.span),
        "trimmed_min": (analysis.whole.seconds - analysis.span.seconds) // MINUTE,
        "epoch_s": analysis.epoch_s,
        "detector": analysis.detector,
        "scorer": analysis.scoring,
        "activity_unit": analysis.unit,
        "wear_percent": round(100 * analysis.worn_share, 1),
        "longest_stretch_min": analysis.wear.longest_stretch_min,
        "screening": "pass" if analysis.wear.passes_screening else "fail",
    }
    if fit := analysis.main_fit:
        row |= {name: round(getattr(fit.cosinor, name), 3) for name in ("mesor", "amplitude")}
        row["acrophase"] = fit.acrophase_text(clock)
    if ch := analysis.ch:
        row |= {f"ch_{name}": round(getattr(ch, name), 1) for name in ("cosinor", "detected", "gain")}
    return row


TABLE = ExportTable(
    "recordings", "One row a file or joined set of files, including those that cannot be read.", VARIABLES, _rows
)
