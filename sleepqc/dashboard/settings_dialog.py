"""The dialog that changes sleepqc.toml, for people who would rather not open it in an editor."""

import time
from collections.abc import Sequence
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.dashboard import settings_form
from sleepqc.dashboard.actions import close_button, dialog
from sleepqc.dashboard.settings_form import TRAVEL_COLUMNS, Row
from sleepqc.dashboard.watch import Watch
from sleepqc.dashboard.widgets import call_script
from sleepqc.errors import FileError, SleepQCError
from sleepqc.review.study import Study

FIELDS = {"key": ALL}
TRAVEL = {"travel": ALL, "row": ALL}


def layout() -> Component:
    return dialog(
        "settings",
        "Settings",
        html.P("For the whole study, and kept in its sleepqc.toml. No setting moves a decision.", className="muted"),
        dcc.Store(id="settings-asked"),
        dcc.Store(id="settings-saved"),
        html.Div(id="settings-form"),
        buttons=[close_button("Cancel"), html.Button("Save", id="settings-save", className="button primary")],
    )


def changes(shown: dict[str, Any], typed: dict[str, Any], forgotten: Sequence[int]) -> dict[str, Any]:
    """Only what the user changed, so that what someone else has changed meanwhile stays."""
    typed = {key: value.strip() if isinstance(value, str) else value for key, value in typed.items()}
    typed["travel"] = [row for row in typed["travel"] if any(cell.strip() for cell in row.values())]
    typed["columns"] = [choice for number, choice in enumerate(shown["columns"]) if number not in forgotten]
    return {key: value for key, value in typed.items() if value != shown[key]}


def _rows(cells: Sequence[str | None]) -> list[Row]:
    width = len(TRAVEL_COLUMNS)
    texts = [cell or "" for cell in cells]
    return [dict(zip(TRAVEL_COLUMNS, texts[i : i + width], strict=True)) for i in range(0, len(texts), width)]


def register(app: Dash, study: Study, watch: Watch) -> None:
    call_script(app, "settingsSaved", Input("settings-saved", "data"), folder="study")

    @app.callback(
        Output("settings-form", "children"),
        Output("settings-error", "children"),
        Input("settings-asked", "data"),
        prevent_initial_call=True,
    )
    def show_form(asked: dict[str, str] | None) -> tuple[list[Component], str]:
        if not asked:
            return [], ""  # closed: the next opening must not start from what was typed in this one
        watch.look()
        return settings_form.form(study, asked["zone"]), watch.problem

    @app.callback(Output("id-preview", "children"), Input({"key": "id_pattern"}, "value"))
    def preview_ids(pattern: str | None) -> list[Component]:
        return settings_form.id_preview(study, (pattern or "").strip())

    @app.callback(
        Output({"key": "timezone"}, "value"),
        Input("zone-suggestion", "n_clicks"),
        State("zone-suggestion", "value"),
        prevent_initial_call=True,
    )
    def use_suggestion(_: int, zone: str) -> str:
        return zone

    @app.callback(
        Output("travel-rows", "children"),
        Input("travel-add", "n_clicks"),
        Input({"remove-travel": ALL}, "n_clicks"),
        State(TRAVEL, "value"),
        prevent_initial_call=True,
    )
    def add_or_remove_travel(_: object, __: object, cells: list[str | None]) -> list[Component]:
        if not (ctx.triggered_id and ctx.triggered[0]["value"]):
            raise PreventUpdate
        rows = _rows(cells)
        if ctx.triggered_id == "travel-add":
            rows.append(dict.fromkeys(TRAVEL_COLUMNS, ""))
        else:
            del rows[ctx.triggered_id["remove-travel"]]
        return settings_form.travel_rows(rows)

    @app.callback(
        Output("settings-saved", "data"),
        Output("settings-error", "children", allow_duplicate=True),
        Input("settings-save", "n_clicks"),
        State("settings-shown", "data", allow_optional=True),
        State(FIELDS, "id"),
        State(FIELDS, "value"),
        State(TRAVEL, "value"),
        State({"forget": ALL}, "value"),
        prevent_initial_call=True,
    )
    def save(*arguments: Any) -> tuple[Any, str]:
        _, shown, ids, values, cells, forget = arguments
        if not shown:
            raise PreventUpdate
        typed = {field["key"]: value or "" for field, value in zip(ids, values, strict=True)} | {"travel": _rows(cells)}
        try:
            if changed := changes(shown, typed, [number for number, ticked in enumerate(forget) if ticked]):
                study.change_settings(**changed)
        except SleepQCError as error:
            return no_update, error.cause if isinstance(error, FileError) else str(error)
        return time.time(), ""
