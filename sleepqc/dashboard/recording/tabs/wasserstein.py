"""The Wasserstein tab: how WACSAW came to its segments or, for counts, a diagnostic made in the same way."""

from dataclasses import asdict, replace
from datetime import datetime
from functools import lru_cache
from typing import Any
from uuid import uuid4

import numpy as np
from dash import Dash, Input, Output, Patch, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.clock import MINUTE, Span, day_text, duration_text, from_datetime
from sleepqc.dashboard.recording.opened import OpenRecording, open_recording
from sleepqc.dashboard.widgets import attributes, callback_button, graph
from sleepqc.detectors.wacsaw.diagnostic import DIAGNOSTIC, diagnose
from sleepqc.detectors.wacsaw.steps import Classified, Segmentation
from sleepqc.figures.style import Figure
from sleepqc.figures.wasserstein.segments import characteristic_figure, histograms_figure, pooled_figure, sampled
from sleepqc.figures.wasserstein.series import PANELS, series_figure
from sleepqc.figures.wasserstein.states import WAKE, by_state, state_of
from sleepqc.figures.wasserstein.view import TimeWindow
from sleepqc.minutes import Minutes
from sleepqc.review.flags import recording_flags
from sleepqc.study.study import Study
from sleepqc.text import counted
from sleepqc.zone import LocalClock

HINT = "Click the plot to select a segment. Scroll to zoom, drag to pan."
BUTTONS = {
    "previous": "‹ Previous segment",
    "next": "Next segment ›",
    "closer": "Zoom to segment",
    "whole": "Whole recording",
}
DIAGNOSTIC_NOTE = f"The plots compare the {DIAGNOSTIC.window_min} min before and after each minute, and score no sleep."
OVERLAP_BADGE = "Overlap near the line"


def layout(opened: OpenRecording) -> list[Component]:
    steps = _steps(opened)
    if not (steps and len(steps.segments)):
        why = opened.analysis.results["wacsaw"].reason
        nothing = "There is no worn time to draw." if steps else ""
        return [html.P(f"{why} {nothing}", className="message")]
    day = opened.review.clock.showing(opened.night.day) if opened.night else None
    view, unit = TimeWindow.first(steps, day), _unit(opened)
    figure = series_figure(steps, opened.analysis.wear, unit, view.shown)
    figure["layout"]["uirevision"] = uuid4().hex
    tools = [
        html.P(HINT, id="wasserstein-words", role="status"),
        *(
            callback_button(label, "small", id=f"wasserstein-{name}", disabled=name == "closer")
            for name, label in BUTTONS.items()
        ),
    ]
    plot = graph("wasserstein-series", figure, doubleClick=False)
    return [
        dcc.Store(id="wasserstein-view", data={"view": asdict(view), "presses": dict.fromkeys(BUTTONS, 0)}),
        dcc.Store(id="wasserstein-selected"),
        dcc.Store(id="wasserstein-click"),
        *_notes(opened),
        html.Section([html.Div(tools, className="toolbar"), plot], className="card wasserstein-time"),
        html.Div(_segment_cards(opened, steps), className="wasserstein-segments"),
    ]


def register(app: Dash, study: Study) -> None:
    def load(shown: dict[str, str]) -> tuple[OpenRecording, Segmentation]:
        opened = open_recording(study, shown["recording"])
        if not (steps := _steps(opened)):
            raise PreventUpdate
        return opened, steps

    @app.callback(
        Output("wasserstein-view", "data"),
        Output("wasserstein-series", "figure"),
        Output("wasserstein-selected", "data"),
        Output("wasserstein-series", "relayoutData"),
        Output("wasserstein-click", "data"),
        Input("wasserstein-series", "relayoutData"),
        Input("wasserstein-click", "data"),
        *(Input(f"wasserstein-{name}", "n_clicks") for name in BUTTONS),
        State("wasserstein-view", "data"),
        State("shown-tab", "data"),
        prevent_initial_call=True,
    )
    def move(relayout: Figure | None, click: int | None, *rest: Any) -> tuple[object, ...]:
        """Acts on every gesture not yet cleared or counted: Dash drops the answer to one that another overtakes."""
        *clicks, kept, shown = rest
        totals = {name: count or 0 for name, count in zip(BUTTONS, clicks, strict=True)}
        pressed = {name: total - kept["presses"][name] for name, total in totals.items()}
        dragged = _dragged_to(relayout or {})
        if not (dragged or click is not None or any(pressed.values())):
            raise PreventUpdate
        opened, steps = load(shown)
        before = TimeWindow(**kept["view"])
        on_screen = before.showing(steps, dragged.start, dragged.seconds) if dragged else before
        view = _after(on_screen, steps, click, pressed)
        figure = series_figure(steps, opened.analysis.wear, _unit(opened), view.shown, view.selected)
        return (
            {"view": asdict(view), "presses": totals},
            _redrawn(figure, moved=view.shown != on_screen.shown),
            no_update if view.selected == before.selected else view.selected,
            None,
            None,
        )

    on_selection = (Input("wasserstein-selected", "data"), State("shown-tab", "data"))

    @app.callback(
        Output("wasserstein-words", "children"),
        Output("wasserstein-closer", "disabled"),
        Output("wasserstein-histograms", "figure"),
        Output("wasserstein-pooled", "figure"),
        *on_selection,
        prevent_initial_call=True,
    )
    def highlight(selected: int | None, shown: dict[str, str]) -> tuple[object, bool, Figure, Figure]:
        opened, steps = load(shown)
        unit = _unit(opened)
        words = HINT if selected is None else _words(steps, unit, selected, opened.review.clock)
        return words, selected is None, histograms_figure(steps, unit, selected), pooled_figure(steps, unit, selected)

    @app.callback(Output("wasserstein-curves", "figure"), *on_selection, prevent_initial_call=True)
    def highlight_curve(selected: int | None, shown: dict[str, str]) -> Figure:
        _, steps = load(shown)
        if not isinstance(steps, Classified):
            raise PreventUpdate
        return characteristic_figure(steps, selected)


def _steps(opened: OpenRecording) -> Segmentation | None:
    if opened.analysis.is_raw:
        intermediates = opened.intermediates("wacsaw")
        return Classified.from_arrays(intermediates) if intermediates else None
    activity = opened.signals.activity
    worn = np.where(activity.mask(opened.analysis.wear.not_worn), np.nan, activity.values)
    return _diagnosis(activity.start, worn.astype(np.float64).tobytes())


@lru_cache(maxsize=2)
def _diagnosis(start: int, counts: bytes) -> Segmentation:
    """The segments of counts, cached by the whole input because every zoom needs them again."""
    return diagnose(Minutes(start, np.frombuffer(counts)))


def _unit(opened: OpenRecording) -> str:
    return "rad" if opened.analysis.is_raw else opened.analysis.unit


def _notes(opened: OpenRecording) -> list[Component]:
    """The notes above the plot, without the flags that the page's own banner already spells out."""
    result = opened.analysis.results["wacsaw"]
    if not opened.analysis.is_raw:
        label = html.Strong("A diagnostic, not WACSAW.")
        return [html.P([label, f" {result.reason} {DIAGNOSTIC_NOTE}"], className="wasserstein-note")]
    shown_above = opened.analysis.detector == "wacsaw"
    texts = [
        "" if shown_above else result.reason,
        *(flag.text for flag in result.flags if flag not in recording_flags(opened.review)),
    ]
    text = " ".join(filter(None, texts))
    return [html.P(text, className="wasserstein-note", **attributes(data_tone="flagged"))] if text else []


def _segment_cards(opened: OpenRecording, steps: Segmentation) -> list[Component]:
    def card(name: str, title: str, aside: Component, figure: Figure) -> Component:
        heading = html.Div([html.H2(title), aside], className="spread")
        return html.Section([heading, graph(f"wasserstein-{name}", figure, staticPlot=True)], className="card")

    def muted(text: str) -> Component:
        return html.Span(text, className="muted")

    unit, drawn, count = _unit(opened), len(sampled(steps)), len(steps.segments)
    how_many = f"{drawn} of {count:,} drawn" if drawn < count else counted(count, "segment")
    pooled = muted("By length; wake is striped" if WAKE in by_state(steps) else "Weighted by length")
    for flag in opened.analysis.results["wacsaw"].flags:
        if flag.code == "energy_overlap":
            pooled = html.Span(OVERLAP_BADGE, className="badge", title=flag.text, **attributes(data_tone="flagged"))
    cards = [
        card("histograms", "Energy of each segment", muted(how_many), histograms_figure(steps, unit)),
        card("pooled", "Energy, pooled", pooled, pooled_figure(steps, unit)),
    ]
    if isinstance(steps, Classified):
        centres = muted("Thick: centres; wake is dotted" if steps.scorable else "No sleep centre")
        cards.append(card("curves", "Characteristic functions", centres, characteristic_figure(steps)))
    return cards


def _words(steps: Segmentation, unit: str, selected: int, clock: LocalClock) -> list[Component | str]:
    span, energy = steps.span_of(selected), steps.energy[selected]
    start, end = (clock.date(time) for time in (span.start, span.end))
    until = clock.text(span.end) if start == end else f"{day_text(end)} {clock.text(span.end)}"
    length = duration_text(span.seconds) if span.seconds >= MINUTE else f"{span.seconds} s"
    parts = [f"{day_text(start)} {clock.text(span.start)} – {until} ({length})"]
    if isinstance(steps, Classified):
        side = "below" if energy < steps.sleep_energy else "above"
        parts += [state_of(steps, selected).name, f"energy {energy:.3g} {unit}, {side} the line"]
    else:
        parts.append(f"energy {energy:,.0f} {unit}")
    return [html.Strong(f"Segment {selected + 1:,} of {len(steps.segments):,}"), " · " + " · ".join(parts)]


def _redrawn(figure: Figure, moved: bool) -> Patch:
    """A patch that leaves the time axis alone unless a button moved it: the reviewer may have scrolled on."""
    patch = Patch()
    patch["data"] = figure["data"]
    for axis in PANELS:
        patch["layout"][axis]["range"] = figure["layout"][axis]["range"]
    if moved:
        patch["layout"]["xaxis"]["range"] = figure["layout"]["xaxis"]["range"]
        patch["layout"]["uirevision"] = uuid4().hex
    return patch


def _after(view: TimeWindow, steps: Segmentation, click: int | None, pressed: dict[str, int]) -> TimeWindow:
    if click is not None:
        view = replace(view, selected=steps.segment_at(click))
    if by := pressed["next"] - pressed["previous"]:
        view = view.stepped(steps, by)
    if pressed["closer"]:
        view = view.on_selected(steps)
    return view.showing(steps, steps.start, steps.span.seconds) if pressed["whole"] else view


def _dragged_to(relayout: Figure) -> Span | None:
    start, end = relayout.get("xaxis.range") or (relayout.get(f"xaxis.range[{i}]") for i in (0, 1))
    return Span(*(from_datetime(datetime.fromisoformat(edge)) for edge in (start, end))) if start and end else None
