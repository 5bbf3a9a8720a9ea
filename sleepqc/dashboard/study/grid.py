"""The columns and rows of the study's grid. assets/shared/grid.js draws its links and badges."""

from typing import Any

from sleepqc.dashboard import words
from sleepqc.dashboard.addresses import recording_url
from sleepqc.dashboard.study.column_picker import needs_columns, needs_date_order
from sleepqc.review.blinding import is_blind
from sleepqc.review.flags import recording_flags
from sleepqc.review.labels import recording_status
from sleepqc.review.pairs import disputes
from sleepqc.review.review import Review
from sleepqc.text import counted

REMARKS = {
    "flagged_by_reviewer": "Flagged by reviewer",
    "no_sleep_found": "No night found",
    "short_wear": "Short wear",
    "low_r": "Low R",
    "energy_overlap": "Energies overlap",
    "no_dates": "No dates",
    "part_missing": "A joined file is missing",
    "file_changed": "File changed",
}


def _column(field: str, name: str, width: int, **settings: object) -> dict[str, object]:
    """A column that sorts by `field`, and shows `field_text` where a row has one."""
    shown = {"function": "cellText(params)"}
    return {"field": field, "headerName": name, "width": width, "valueFormatter": shown, **settings}


GRID: dict[str, Any] = {
    "columnDefs": [
        _column("participant", "Participant", 96, cellRenderer="Link", tooltipField="recording"),
        _column("recording", "Recording", 150, flex=1, minWidth=150, tooltipField="recording", cellClass="muted"),
        _column("device", "Device", 136, tooltipField="device", colSpan={"function": "params.data.problem ? 8 : 1"}),
        _column("dates", "Dates", 160),
        _column("wear", "Wear", 56, type="rightAligned", headerTooltip="Share of the recording with the watch worn"),
        _column("ch", "CH gain", 128, cellRenderer="Badge", headerTooltip="Under 100, the nights may be wrong"),
        _column(
            "confidence", "Confidence", 102, type="rightAligned", headerTooltip="The lowest of the undecided nights"
        ),
        _column("flagged", "Flagged", 82, cellRenderer="Badge", headerTooltip="Flagged nights still to decide"),
        _column("reviewed", "Reviewed", 90, type="rightAligned", headerTooltip="Nights that a person has decided"),
        _column("bulk", "In bulk", 72, type="rightAligned", headerTooltip="Nights accepted in bulk, unseen"),
        _column("status", "Status", 120),
        _column("remarks", "Remarks", 170, flex=1, minWidth=138, tooltipField="remarks", cellRenderer="Remarks"),
    ],
    # A row that turns out unreadable gets a new ID, because a cell's span is fixed when its row is made.
    "getRowId": "params.data.recording + (params.data.problem ? '/!' : '')",
    "persistence": True,
    "persistence_type": "session",
    "persisted_props": ["columnState"],
    "style": {"height": "100%"},
    "eventListeners": {
        "cellClicked": ["openRow(params)"],
        "cellKeyDown": ["openRow(params)"],
        "firstDataRendered": ["loadPlotly()"],
    },
    "dashGridOptions": {
        "theme": {"function": "gridTheme(themeQuartz)"},
        "animateRows": False,
        "tooltipShowDelay": 400,
        "localeText": {"noRowsToShow": "No recording matches. Choose All, or clear the search."},
    },
}


def grid_row(review: Review) -> dict[str, Any]:
    remarks = [REMARKS[flag.code] for flag in recording_flags(review) if flag.code in REMARKS]
    if judged := review.mark("ch_flag"):
        remarks.insert(0, f"CH flag {judged.text}")
    if is_blind(review):
        remarks.insert(0, "Your second review")
    elif disputes(review):
        remarks.insert(0, f"{counted(len(disputes(review)), 'night')} to adjudicate")
    elif review.history.second_reviewer:
        remarks.append(f"Second review: {review.history.second_reviewer}")
    if review.parts:
        remarks.append(f"{len(review.parts)} files joined")
    row: dict[str, Any] = {
        "url": recording_url(review),
        "participant": review.participant,
        "recording": review.name,
        "status": "✓ " * (review.status == "reviewed") + recording_status(review),
        "remarks": "; ".join(remarks),
    }
    if not (analysis := review.analysis):
        if needs_columns(review.problem):
            row |= {"remedy": True, "remarks": "Pick its columns"}
        elif needs_date_order(review.problem):
            row |= {"remedy": True, "remarks": "Set the date order"}
        return row | {"problem": bool(review.problem), "device": review.problem.removeprefix(f"{review.path}: ")}
    row |= {
        "device": analysis.device or analysis.format,
        "dates": analysis.span.start,
        "dates_text": words.dates_of(review),
        "wear": analysis.worn_share,
        "wear_text": f"{analysis.worn_share:.0%}",
        "flagged": review.nights_needing_look,
        "flagged_text": counted(review.nights_needing_look, "night") if review.nights_needing_look else "",
        "flagged_tone": "flagged",
        "reviewed": review.nights_reviewed / len(review.nights),
        "reviewed_text": f"{review.nights_reviewed} of {len(review.nights)}",
        "bulk": review.nights_bulk_accepted or None,
    }
    left = [night for night in review.final_nights if not (night.decided or night.unscorable)]
    if confidences := [night.confidence for night in left if night.confidence is not None]:
        row |= {"confidence": min(confidences), "confidence_text": words.percent(min(confidences))}
    if ch := analysis.ch:
        row |= {"ch": ch.gain, "ch_text": words.ch_gain(ch), "ch_tone": words.ch_tone(review)}
    return row
