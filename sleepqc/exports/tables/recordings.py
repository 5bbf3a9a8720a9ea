"""One row for each file: screening, cosinor, CH, the state of its review, and its sleep and rhythm variables."""

import math
from collections.abc import Iterator

from sleepqc.analysis.result import Analysis
from sleepqc.clock import MINUTE
from sleepqc.detectors.interface import Intermediates
from sleepqc.detectors.stc.fits import from_intermediates, main_fit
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

R = (
    "The sigmoid cosine's R in the longest worn stretch, whichever detector is in use: the variance of activity with "
    "sleep set to zero, over its variance with wake set to zero"
)
NO_R = "Empty without a fit, and where nights with no movement at all make R infinite"
VARIABLES = (
    *NAMES,
    Variable("file", TEXT, "The file's path in the study. Joined files' paths have `;` between them", private=True),
    Variable("format", TEXT, "The name of the format in which the file is written"),
    Variable("device", TEXT, "The model of the device, if the file names it"),
    Variable("start", TIME, "The time at which the recording's data start, after any trim"),
    Variable("end", TIME, "The time at which the recording's data end, after any trim"),
    Variable("epoch_s", "s", "The length of one epoch of the recording"),
    Variable("detector", TEXT, "The name of the detector that proposes the recording's nights"),
    Variable("wear_percent", "%", "The share of the recording, after any trim, that is neither off wrist nor missing"),
    Variable(
        "longest_stretch_min",
        "min",
        "The length of the longest worn stretch, which only 120 minutes or more without wear or data interrupt",
    ),
    Variable(
        "screening",
        TEXT,
        "The result of screening: `pass` if the longest worn stretch lasts four days (5760 min) or more, else `fail`",
    ),
    Variable(
        "mesor", "activity", "The mean level of a 24-hour cosine fitted to the worn minutes of the longest stretch"
    ),
    Variable(
        "amplitude",
        "activity",
        "The height from mean to peak of a 24-hour cosine fitted to the worn minutes of the longest stretch",
    ),
    Variable(
        "acrophase", CLOCK, "The local peak time of a 24-hour cosine fitted to the worn minutes of the longest stretch"
    ),
    Variable(
        "ch_cosinor",
        "CH",
        "The Calinski-Harabasz score, of how well nights separate rest from activity in the longest worn stretch, for "
        "the fixed nights that a fitted 24-hour cosine gives",
    ),
    Variable(
        "ch_detected",
        "CH",
        "The Calinski-Harabasz score, of how well nights separate rest from activity in the longest worn stretch, for "
        "the detected nights",
    ),
    Variable(
        "ch_gain",
        "CH",
        "The Calinski-Harabasz score of the detected nights less that of a 24-hour cosine's fixed nights. A gain "
        "under 100 raises a flag",
    ),
    Variable(
        "ch_gain_corrected",
        "CH",
        "The Calinski-Harabasz score of the corrected nights less that of a 24-hour cosine's fixed nights, without "
        "the days of excluded nights",
    ),
    Variable(
        "ch_flag",
        TEXT,
        "The state of the flag for a low Calinski-Harabasz gain: `open`, or `confirmed` or `dismissed` by a reviewer. "
        "Empty if none was raised",
    ),
    Variable("r_rough", "ratio", f"{R}, for the fixed nights that the fitted curve gives. {NO_R}"),
    Variable("r_detected", "ratio", f"{R}, for the nights that this method detects. It should reach 10. {NO_R}"),
    Variable(
        "r_gain",
        "ratio",
        "The rise in the sigmoid cosine's R from its fixed nights to its detected ones, `r_detected` less `r_rough`. "
        "Empty if either is",
    ),
    Variable("nights", "count", "The number of nights in the recording, whether or not they are exported"),
    Variable("nights_flagged", "count", "The number of nights with an automatic warning, whether decided or not"),
    Variable(
        "nights_reviewed",
        "count",
        "The number of nights that a person decided one by one. Nights that were only accepted in bulk, trimmed or "
        "excluded with the recording do not count",
    ),
    Variable("nights_bulk_accepted", "count", "The number of nights accepted in bulk, without being looked at"),
    Variable("nights_edited", "count", "The number of nights whose onset or offset a reviewer changed"),
    Variable("nights_excluded", "count", "The number of nights excluded singly, by a trim or with the recording"),
    Variable("flags", TEXT, "The codes of the warnings on the recording as a whole, joined by `;`"),
    Variable(
        "status",
        TEXT,
        "The state of the recording's review: `not_started`, `in_progress`, `reviewed` (every night is decided and "
        "no CH flag waits for a decision), `excluded` or `unreadable`",
    ),
    Variable("reason", TEXT, "The reason why the recording is excluded, unreadable or without sleep", private=True),
    Variable("note", TEXT, "The reason that a reviewer gave for flagging the recording", private=True),
    Variable("trimmed_min", "min", "The length of the data that a reviewer cut from the recording's start and end"),
    Variable("signed_off_by", TEXT, "The name of the reviewer who signed off the recording", private=True),
    Variable("signed_off_at", TEXT, "The date and time at which the recording was signed off, in UTC", private=True),
    Variable("second_reviewer", TEXT, "The name of the recording's second reviewer, if it has one", private=True),
    Variable("second_signed_off_at", TEXT, "The time at which the second review was signed off, in UTC", private=True),
    Variable(
        "nights_to_adjudicate",
        "count",
        "The number of nights on which the two reviews differ and that nobody has settled. Empty without a second "
        "review",
    ),
    Variable(
        "nights_adjudicated",
        "count",
        "The number of nights that were settled between the two reviews. Empty without a second review",
    ),
    Variable("scorer", TEXT, "The algorithm and settings that scored epochs as asleep or awake, or why none did"),
    Variable("activity_unit", TEXT, "The unit of `mesor`, `amplitude`, `l5` and `m10`, such as counts/min or mg"),
    *SUMMARY,
)


def _rows(source: ExportSource) -> Iterator[tuple[ExportLabel, ExportRow]]:
    for label, measured in source.recordings():
        yield label, _row(label.review, measured) | _r_scores(source.study.intermediates(label.review, "stc"))


def _r_scores(intermediates: Intermediates) -> ExportRow:
    """The sigmoid cosine's R. An infinite one is left out, since many programs would take its column for text."""
    if not (fit := main_fit(from_intermediates(intermediates))):
        return {}
    scores = {"r_rough": fit.r.rough, "r_detected": fit.r.detected, "r_gain": fit.r.detected - fit.r.rough}
    return {name: score for name, score in scores.items() if math.isfinite(score)}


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
        row |= {name: round(getattr(analysis.cosinor, name), 3) for name in ("mesor", "amplitude")}
        row["acrophase"] = analysis.acrophase_text(fit, clock)
    if ch := analysis.ch:
        row |= {f"ch_{name}": round(getattr(ch, name), 1) for name in ("cosinor", "detected", "gain")}
    return row


TABLE = ExportTable(
    "recordings", "One row a file or joined set of files, including those that cannot be read.", VARIABLES, _rows
)
