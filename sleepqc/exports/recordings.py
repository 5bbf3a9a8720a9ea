"""One row for each file: screening, cosinor, CH, flags and the state of its review."""

from sleepqc.clock import MINUTE
from sleepqc.exports.table import Cell, to_csv
from sleepqc.review.review import Review
from sleepqc.review.study import Study
from sleepqc.study.analysis import Analysis
from sleepqc.zone import LocalClock

COLUMNS = (
    "recording",
    "participant",
    "file",
    "format",
    "device",
    "start",
    "end",
    "epoch_s",
    "detector",
    "wear_percent",
    "longest_stretch_min",
    "screening",
    "mesor",
    "amplitude",
    "acrophase",
    "ch_cosinor",
    "ch_detected",
    "ch_gain",
    "ch_gain_corrected",
    "ch_flag",
    "nights",
    "nights_flagged",
    "nights_reviewed",
    "nights_bulk_accepted",
    "nights_edited",
    "nights_excluded",
    "flags",
    "status",
    "reason",
    "note",
    "trimmed_min",
    "signed_off_by",
    "signed_off_at",
    "second_reviewer",
    "second_signed_off_at",
    "nights_to_adjudicate",
    "nights_adjudicated",
)


def export(study: Study) -> bytes:
    return to_csv(COLUMNS, (_row(study, review) for review in study.reviews(analyse=True, viewer="")))


def _row(study: Study, review: Review) -> dict[str, Cell]:
    nights, analysis = review.final_nights, review.analysis
    excluded, flagged = review.mark("excluded"), review.mark("flagged")
    return {
        "recording": review.name,
        "participant": review.participant,
        "file": ";".join(review.parts) or review.path,
        **(_measured(analysis, review.clock) if analysis else {}),
        "ch_gain_corrected": _corrected_gain(study, review),
        "ch_flag": review.ch_flag,
        "nights": len(nights),
        "nights_flagged": sum(bool(night.flags) for night in nights),
        "nights_reviewed": review.nights_seen,
        "nights_bulk_accepted": review.nights_bulk_accepted,
        "nights_edited": sum(night.status == "edited" for night in nights),
        "nights_excluded": sum(night.status == "excluded" for night in nights),
        "flags": ";".join(flag.code for flag in review.flags),
        "status": review.status,
        "reason": excluded.text if excluded else analysis.reason if analysis else review.problem,
        "note": flagged.text if flagged else None,
        **_team(review),
    }


def _team(review: Review) -> dict[str, Cell]:
    signed, second = review.signed_off, review.history.signed_off("second")
    cells: dict[str, Cell] = {"signed_off_by": signed.reviewer, "signed_off_at": signed.at} if signed else {}
    if not (review.history.second_reviewer or review.history.adjudicated):
        return cells
    return cells | {
        "second_reviewer": review.history.second_reviewer,
        "second_signed_off_at": second.at if second else None,
        "nights_to_adjudicate": len(review.disputes),
        "nights_adjudicated": len(review.history.adjudicated),
    }


def _corrected_gain(study: Study, review: Review) -> float | None:
    main = review.analysis.main_fit if review.analysis else None
    signals = study.signals(review) if main else None
    score = review.corrected_ch(main, signals) if main and signals else None
    return round(score.gain, 1) if score else None


def _measured(analysis: Analysis, clock: LocalClock) -> dict[str, Cell]:
    cells: dict[str, Cell] = {
        "format": analysis.format,
        "device": analysis.device,
        "start": clock.iso(analysis.span.start),
        "end": clock.iso(analysis.span.end),
        "trimmed_min": (analysis.whole.seconds - analysis.span.seconds) // MINUTE,
        "epoch_s": analysis.epoch_s,
        "detector": analysis.detector,
        "wear_percent": round(100 * analysis.worn_share, 1),
        "longest_stretch_min": analysis.wear.longest_stretch_min,
        "screening": "pass" if analysis.wear.passes_screening else "fail",
    }
    if analysis.main_fit:
        cosinor = analysis.main_fit.cosinor
        cells |= {
            "mesor": round(cosinor.mesor, 3),
            "amplitude": round(cosinor.amplitude, 3),
            "acrophase": analysis.main_fit.acrophase_text(clock),
        }
    if ch := analysis.ch:
        cells |= {
            "ch_cosinor": round(ch.cosinor, 1),
            "ch_detected": round(ch.detected, 1),
            "ch_gain": round(ch.gain, 1),
        }
    return cells
