"""The dialog in which a reviewer chooses the detector and its main settings, for a recording or the study."""

from collections import defaultdict
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.analysis.method import DEFAULTS, Method
from sleepqc.dashboard.auth.identity import current_reviewer
from sleepqc.dashboard.recording.opened import OpenRecording, open_recording
from sleepqc.dashboard.widgets import callback_button, close_button, dialog, option, text_input
from sleepqc.detectors import DEFAULT_DETECTORS, DETECTORS
from sleepqc.detectors.settings import Setting, SettingValue, adjustable
from sleepqc.errors import SleepQCError
from sleepqc.scorers.panesar import PANESAR
from sleepqc.study.study import Study

AUTOMATIC = "automatic"
FIELDS = {"group": ALL, "setting": ALL}
OWN = "This recording has settings of its own, apart from the study's. "
PROMISE = "Nights that are decided stay as they are. The others are detected again. The epoch scorer is in Settings."


def layout() -> Component:
    return dialog(
        "method",
        "Detector and settings",
        dcc.Store(id="method-asked"),
        html.P([html.Span(OWN, id="method-own", hidden=True), PROMISE], className="muted"),
        html.Div(id="method-form"),
        aside=[
            callback_button("Restore defaults", "quiet", id="method-defaults"),
            callback_button("Follow the study", "quiet", id="method-follow", hidden=True),
        ],
        buttons=[
            close_button("Cancel"),
            callback_button("Use for the whole study", id="method-study"),
            callback_button("Use for this recording", "primary", id="method-recording"),
        ],
    )


def register(app: Dash, study: Study) -> None:
    @app.callback(
        Output("method-form", "children"),
        Output("method-error", "children"),
        Input("method-asked", "data"),
        Input("method-defaults", "n_clicks"),
        prevent_initial_call=True,
    )
    def show_form(asked: dict[str, str] | None, _: object) -> tuple[list[Component], str]:
        if not asked:
            raise PreventUpdate
        opened = open_recording(study, asked["recording"])
        return _form(opened, Method() if ctx.triggered_id == "method-defaults" else opened.review.method), ""

    @app.callback(
        Output("page-ready", "data", allow_duplicate=True),
        Output("method-error", "children", allow_duplicate=True),
        Input("method-recording", "n_clicks"),
        Input("method-study", "n_clicks"),
        Input("method-follow", "n_clicks"),
        State("method-asked", "data"),
        State("method-detector", "value", allow_optional=True),
        State(FIELDS, "id"),
        State(FIELDS, "value"),
        prevent_initial_call=True,
    )
    def use_method(*arguments: Any) -> tuple[Any, str]:
        *_, asked, detector, ids, given = arguments
        if not ctx.triggered[0]["value"] or asked["recording"] not in study.entries:
            raise PreventUpdate
        values: dict[str, dict[str, object]] = defaultdict(dict)
        for field, value in zip(ids, given, strict=True):
            values[field["group"]][field["setting"]] = bool(value) if isinstance(value, list) else value
        try:
            follow = ctx.triggered_id == "method-follow"
            method = None if follow else Method.checked(None if detector == AUTOMATIC else detector, values)
            entry = study.entries[asked["recording"]]
            study.set_method(method, current_reviewer(), entry, whole_study=ctx.triggered_id == "method-study")
        except SleepQCError as error:
            return no_update, str(error)
        return asked["recording"], ""

    @app.callback(
        Output({"settings-of": ALL}, "hidden"), Input("method-detector", "value"), State("method-in-use", "data")
    )
    def show_settings(detector: str, in_use: str) -> list[bool]:
        return [name != (in_use if detector == AUTOMATIC else detector) for name in DETECTORS]


def _form(opened: OpenRecording, method: Method) -> list[Component]:
    first, *others = (DETECTORS[name].label for name in DEFAULT_DETECTORS)
    options = [option(AUTOMATIC, "Let sleepqc choose", f"{first}; if it finds nothing, {', then '.join(others)}.")]
    for name, detector in DETECTORS.items():
        about = opened.analysis.results[name].reason or f"Works on: {detector.needs}"
        options.append(
            option(name, detector.label, about) | {"disabled": detector.raw_only and not opened.analysis.is_raw}
        )
    settings = [
        html.Section(_fields(f"{detector.label} settings", name, method), id={"settings-of": name}, hidden=True)
        for name, detector in DETECTORS.items()
    ]
    return [
        html.Section(
            [
                html.H3("Detector"),
                dcc.RadioItems(options, method.detector or AUTOMATIC, id="method-detector", className="described"),
            ]
        ),
        html.Div([dcc.Store(id="method-in-use", data=opened.analysis.detector), *settings]),
    ]


def _fields(title: str, group: str, method: Method) -> list[Component]:
    current = vars(method.settings(group))
    fields = [
        _field({"group": group, "setting": name}, setting, current[name])
        for name, setting in adjustable(DEFAULTS[group]).items()
    ]
    return [html.H3(title), *fields]


def _field(field_id: dict[str, str], setting: Setting, value: SettingValue) -> Component:
    if isinstance(value, bool):
        return html.Div(
            dcc.Checklist([setting.label], [setting.label] if value else [], id=field_id), className="field"
        )
    if setting.choices:
        offered = {key: label for key, label in setting.choices.items() if key == value or key not in PANESAR}
        options: Any = [{"value": choice, "label": label} for choice, label in offered.items()]
        choices = dcc.RadioItems(options, str(value), id=field_id, inline=True)
        return html.Fieldset([html.Legend(setting.label, className="label"), choices], className="field")
    if setting.ranked:
        ranks = text_input(field_id, str(value))
        return html.Label([html.Span(setting.label), ranks], className="field ranks")
    number = text_input(field_id, f"{value:.10g}")
    default = html.Span(f"Default {setting.default:g}", className="default")
    return html.Label([html.Span(setting.label), number, default], className="field number")
