"""The columns and rows of the study's grid. assets/shared/grid.js draws its links and badges."""

from typing import Any

from sleepqc.analysis.signals import Signals
from sleepqc.clock import MINUTE, length_text
from sleepqc.dashboard import words
from sleepqc.dashboard.addresses import recording_url
from sleepqc.dashboard.recording.results import result_text
from sleepqc.dashboard.study.column_picker import needs_columns, needs_date_order
from sleepqc.dashboard.widgets import WRAPPED
from sleepqc.review.blinding import is_blind
from sleepqc.review.flags import recording_flags
from sleepqc.review.labels import gain_text, recording_status
from sleepqc.review.pairs import disputes
from sleepqc.review.queue import nights_to_look_at
from sleepqc.review.review import Review
from sleepqc.text import counted
from sleepqc.variables.summary import means_of
from sleepqc.variables.validity import valid_results

SHORT_NAME = 24  # characters
REMARKS = {
    "flagged_by_reviewer": "Flagged by reviewer",
    "no_sleep_found": "No night found",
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


def _figure(field: str, name: str, width: int, hint: str, **settings: object) -> dict[str, object]:
    return _column(field, name, width, type="rightAligned", headerTooltip=hint, wrapHeaderText=True, **settings)


GRID: dict[str, Any] = {
    "columnDefs": [
        _column(
            "participant",
            "Participant",
            110,
            flex=1,
            minWidth=110,
            cellRenderer="Link",
            tooltipField="about",
            **WRAPPED,
        ),
        _column("dates", "Dates", 170, colSpan={"function": "params.data.problem ? 7 : 1"}, **WRAPPED),
        _figure("wear", "Wear", 54, "Share of the recording with the watch worn"),
        _figure("ch", "CH gain", 104, "Under 100, the nights may be wrong", cellRenderer="Badge"),
        _figure("look", "Need a look", 66, "Undecided nights that are flagged or doubtful", cellRenderer="Badge"),
        _figure(
            "decided", "Nights decided", 94, "By a person or in bulk. Nights that were left out unseen do not count"
        ),
        _figure("valid", "Valid nights", 60, "The nights that count in its means"),
        _figure("sleep", "Mean sleep time", 96, "The mean total sleep time of its valid nights"),
        _column("status", "Status", 104, **WRAPPED),
        _column("device", "Device", 180, **WRAPPED),
        _column("remarks", "Remarks", 150, flex=2, minWidth=150, cellRenderer="Remarks", **WRAPPED),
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
        "gridSizeChanged": ["fitColumns(params)"],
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
    if review.analysis and not review.analysis.wear.passes_screening:
        remarks.append(f"Longest wear {length_text(review.analysis.wear.longest_stretch_min * MINUTE)}")
    if review.nights_bulk_accepted:
        remarks.append(f"{review.nights_bulk_accepted} accepted in bulk")
    if judged := review.mark("ch_flag"):
        remarks.insert(0, "CH now passes: look again" if review.ch_to_decide else f"CH flag {judged.text}")
    if is_blind(review):
        remarks.insert(0, "Your second review")
    elif disputes(review):
        remarks.insert(0, f"{counted(len(disputes(review)), 'night')} to adjudicate")
    elif review.history.second_reviewer:
        remarks.append(f"Second review: {review.history.second_reviewer}")
    if review.parts:
        remarks.append(f"{len(review.parts)} files joined")
    if not review.only_recording:
        remarks.append(review.name if len(review.name) <= SHORT_NAME else "One of several recordings")
    row: dict[str, Any] = {
        "url": recording_url(review),
        "participant": review.participant,
        "recording": review.name,
        "about": review.path,
        "status": "✓ " * (review.status == "reviewed") + recording_status(review),
        "remarks": "; ".join(remarks),
    }
    if not (analysis := review.analysis):
        if needs_columns(review.problem):
            row |= {"remedy": True, "remarks": "Pick its columns"}
        elif needs_date_order(review.problem):
            row |= {"remedy": True, "remarks": "Set the date order"}
        return row | {"problem": bool(review.problem), "dates_text": review.problem}
    to_look_at = nights_to_look_at(review)
    row |= {
        "device": analysis.device or analysis.format,
        "dates": analysis.span.start,
        "dates_text": words.dates_of(review),
        "wear": analysis.worn_share,
        "wear_text": f"{analysis.worn_share:.0%}",
        "look": to_look_at,
        "look_text": str(to_look_at or ""),
        "look_tone": "flagged",
        "decided": review.nights_decided / len(review.nights),
        "decided_text": f"{review.nights_reviewed + review.nights_bulk_accepted} of {review.nights_to_review}",
    }
    if ch := analysis.ch:
        text = gain_text(ch.gain) + ": fails" * (not ch.passes)
        row |= {"ch": ch.gain, "ch_text": text, "ch_tone": words.ch_tone(review)}
    return row


def result_cells(review: Review, signals: Signals | None) -> dict[str, Any]:
    """The cells of a row that need the recording's series."""
    valid = valid_results(review, signals, review.sleep_rule)
    mean = means_of(valid)["tst_min"]
    return {"valid": len(valid), "sleep": mean, "sleep_text": result_text("tst_min", mean)}
