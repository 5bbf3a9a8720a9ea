"""The History tab: every decision on the recording, the newest first, and a way back to any state of a night."""

from datetime import date
from typing import Any

import dash_ag_grid
from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from sleepqc.clock import day_text
from sleepqc.dashboard import words
from sleepqc.dashboard.recording import history_words
from sleepqc.dashboard.recording.opened import OpenRecording, open_recording
from sleepqc.dashboard.recording.tabs.shown import SHOWN_NIGHT, Shown
from sleepqc.dashboard.widgets import WRAPPED
from sleepqc.review.audit import AuditStep, steps
from sleepqc.review.blinding import may_see
from sleepqc.review.pairs import open_pairs
from sleepqc.review.review import Review
from sleepqc.study.study import Study

ALL = "all"


def _column(field: str, name: str, width: int, **settings: object) -> dict[str, object]:
    return {"field": field, "headerName": name, "width": width, **WRAPPED, **settings}


GRID: dict[str, Any] = {
    "columnDefs": [
        _column("time", "When", 106),
        _column("reviewer", "Who", 100),
        _column("night_text", "Night", 96),
        _column("action", "Did", 96),
        _column("old", "Old", 130, flex=3),
        _column("new", "New", 130, flex=3),
        _column("reason", "Reason", 90, flex=2),
        _column("automatic", "Automatic", 150, flex=4, cellClass="muted"),
        {"field": "restore", "headerName": "Restore", "width": 86, "cellRenderer": "Restore"},
    ],
    "defaultColDef": {"sortable": False, "resizable": False},
    "getRowId": "params.data.id",
    "className": "history-grid",
    "style": {"height": "100%"},
    "eventListeners": {"cellKeyDown": ["pressButton(params)"]},
    "dashGridOptions": {
        "theme": {"function": "gridTheme(themeQuartz)"},
        "animateRows": False,
        "enableCellTextSelection": True,
        "localeText": {
            "noRowsToShow": "Nothing has been decided here yet. Each decision will be listed as it is made."
        },
    },
}


def layout(opened: OpenRecording) -> list[Component]:
    options = {ALL: "All nights"} | ({str(opened.night.date): day_text(opened.night.date)} if opened.night else {})
    hint = "Nothing is ever erased. Restore gives a night the state that it had after that entry."
    top = [dcc.RadioItems(options, ALL, id="history-scope", inline=True), html.Span(hint, className="muted")]
    return [html.Div(top, className="filters"), dash_ag_grid.AgGrid(id="history-grid", **GRID)]


def register(app: Dash, study: Study) -> None:
    @app.callback(
        Output("history-grid", "rowData"),
        SHOWN_NIGHT,
        Input("history-scope", "value"),
    )
    def list_steps(shown: Shown, scope: str) -> list[dict[str, Any]]:
        rows = history_rows(study, open_recording(study, shown["recording"]).review)
        return [row for row in rows if scope in (ALL, row["night"])]


def history_rows(study: Study, review: Review) -> list[dict[str, Any]]:
    actions = [action for action in study.actions(study.entries[review.name]) if may_see(review, action)]
    restorable = {action.token for action in review.history.visible}
    rows: list[dict[str, Any]] = []
    latest: dict[date, str] = {}
    for index, step in reversed(list(enumerate(steps(actions, review.days)))):
        open_to_change = not review.signed_off or step.night in open_pairs(review)
        token = step.action.token
        earlier = bool(step.night and token in restorable and latest.setdefault(step.night, token) != token)
        rows.append(_row(review, step) | {"id": str(index), "restore": earlier and open_to_change})
    return rows


def _row(review: Review, step: AuditStep) -> dict[str, Any]:
    differences, automatic = history_words.shown(step), history_words.provenance(step, review.clock)
    who = history_words.who(step.action)
    command = history_words.command_text(step.action)
    return {
        "entry": step.action.token,
        "night": str(step.night or ""),
        "night_text": day_text(step.night) if step.night else "",
        "time": words.moment(step.action.at, "\n"),
        "reviewer": who if step.action.layer == "primary" else who.replace(" (", "\n("),
        "action": command[0].upper() + command[1:],
        "old": "\n".join(history_words.item_text(each, each.old, review.clock) for each in differences),
        "new": "\n".join(history_words.item_text(each, each.new, review.clock) for each in differences),
        "reason": step.reason,
        "automatic": "\n".join(automatic),
    }
