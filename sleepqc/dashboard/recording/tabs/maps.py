"""The Maps tab: the whole recording at a glance, with the sleep as it now stands."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.dashboard.recording.opened import OpenRecording, open_recording
from sleepqc.dashboard.widgets import attributes, graph
from sleepqc.figures import maps, style
from sleepqc.figures.scale import activity_ceiling
from sleepqc.figures.scores import CLASS_NAMES, DEFAULT_PALETTE, palette_called
from sleepqc.figures.strips import Strip, strips
from sleepqc.figures.style import BLANK, Figure
from sleepqc.minutes import Minutes
from sleepqc.study.study import Study

ACTIVITY = -1  # among the layers, which are otherwise the numbers of strips
SAFE_PALETTE = "colour-blind"
CLASS_HINTS = (
    "The watch was not worn, or recorded nothing",
    "Up to the 10th percentile of this person's activity",
    "10th to 25th percentile",
    "25th to 50th percentile",
    "50th to 75th percentile",
    "Above the 75th percentile",
)


def layout(opened: OpenRecording) -> list[Component]:
    return [html.Div([_score_card(opened), _double_card(opened)], className="maps")]


def register(app: Dash, study: Study) -> None:
    # The browser keeps the palette, so the score map is first drawn here and not in `layout`.
    @app.callback(
        Output("score-map", "figure"),
        Output("score-classes", "children"),
        Output("palette-switch", "aria-checked"),
        Input("revision", "data"),
        Input("palette", "data"),
        State("shown-tab", "data"),
    )
    def draw_score_map(_: int, chosen: str | None, shown: dict[str, str]) -> tuple[Figure, list[Component], str]:
        opened = open_recording(study, shown["recording"])
        if not (intermediates := opened.intermediates("dpsleep")):
            raise PreventUpdate
        palette = palette_called(chosen)
        classes = Minutes(opened.signals.activity.start, intermediates["classes"])
        keys = [map_key(*each) for each in zip(CLASS_NAMES, palette, CLASS_HINTS, strict=True)]
        figure = maps.score_map(classes, opened.review.nights, palette, opened.review.clock)
        return figure, [*keys[1:], keys[0]], str(chosen == SAFE_PALETTE).lower()

    @app.callback(
        Output("double-plot", "figure"),
        Output("double-keys", "children"),
        Input("revision", "data"),
        Input("map-layer", "value"),
        State("shown-tab", "data"),
        prevent_initial_call=True,
    )
    def redraw_double_plot(_: int, layer: int, shown: dict[str, str]) -> tuple[Figure, list[Component]]:
        opened = open_recording(study, shown["recording"])
        return _double_plot(opened, strips(opened.review), layer)

    @app.callback(
        Output("palette", "data"),
        Input("palette-switch", "n_clicks"),
        State("palette", "data"),
        prevent_initial_call=True,
    )
    def switch_palette(clicks: int | None, chosen: str | None) -> str:
        if not clicks:
            raise PreventUpdate
        return DEFAULT_PALETTE if chosen == SAFE_PALETTE else SAFE_PALETTE


def _score_card(opened: OpenRecording) -> Component:
    title = html.H2("Activity score")
    if not opened.intermediates("dpsleep"):
        why = [
            html.Strong("There is no score map for this recording"),
            html.P(opened.analysis.results["dpsleep"].reason),
        ]
        return html.Section([html.Header(title), html.Div(why, id="no-score-map")], className="card")
    switch = html.Button("Colour-blind safe", id="palette-switch", role="switch", **attributes(aria_checked="false"))
    marks = [
        map_key("Automatic sleep", maps.AUTOMATIC, "As the detector found it", "beam"),
        map_key("Corrected sleep", maps.CORRECTED, "As a reviewer left it", "diamond"),
        map_key("No sleep, or excluded", maps.CORRECTED, "A reviewer removed the detector's sleep", "cross"),
    ]
    return html.Section(
        [
            html.Header([title, html.Span("DPSleep’s percentiles, a column a day", className="muted"), switch]),
            html.Div(id="score-classes", className="map-keys"),
            html.Div(marks, className="map-keys"),
            graph("score-map", BLANK, doubleClick=False),
        ],
        className="card",
    )


def _double_card(opened: OpenRecording) -> Component:
    extra = strips(opened.review)
    figure, keys = _double_plot(opened, extra, ACTIVITY)
    sleep = [
        map_key("Automatic sleep", maps.GROUNDS["automatic"], "As the detector found it"),
        map_key("Corrected sleep", maps.CORRECTED, "As a reviewer left it", "diamond"),
    ]
    names = ["Activity", *(strip.name for strip in extra)]
    layers: Any = [{"label": name, "value": number} for number, name in enumerate(names, ACTIVITY)]
    head = [
        html.H2("Double plot"),
        html.Span("48 hours a row", className="muted"),
        html.Span("Click to open a night. Scroll to zoom.", className="muted map-hint", hidden=bool(extra)),
        dcc.RadioItems(layers, ACTIVITY, id="map-layer", inline=True, style=None if extra else {"display": "none"}),
    ]
    return html.Section(
        [
            html.Header(head),
            html.Div(keys, id="double-keys", className="map-keys"),
            html.Div(sleep, className="map-keys"),
            graph("double-plot", figure, doubleClick=False),
        ],
        className="card",
    )


def _double_plot(opened: OpenRecording, extra: list[Strip], layer: int) -> tuple[Figure, list[Component]]:
    """The double plot, and the keys to its colours."""
    activity, review = opened.signals.activity, opened.review
    alone = extra[layer] if 0 <= layer < len(extra) else None
    lanes = extra if not alone and maps.has_room_for_lanes(activity) else []
    ceiling = f"{activity_ceiling(activity):,.0f} {opened.analysis.unit}"
    keys = [
        map_key(f"Activity, 0 to {ceiling}", style.ACTIVITY, f"Means of {maps.BIN_MIN} minutes"),
        map_key(CLASS_NAMES[0], maps.GROUNDS["off"], CLASS_HINTS[0], "hatch"),
    ]
    own = [map_key(*key, strip.name) for strip in ([alone] if alone else lanes) for key in strip.keys]
    figure = maps.double_plot(activity, opened.analysis.wear, review.nights, review.clock, lanes, alone)
    return figure, [*own, html.Span("(darker in sleep)")] if alone else keys + own


def map_key(label: str, colour: str, hint: str, shape: str = "swatch") -> Component:
    return html.Span([html.I(className=f"map-{shape}", style={"color": colour}), label], title=hint)
