"""The Maps tab: the whole recording at a glance, with the sleep as it now stands."""

import json
from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.clock import HOUR, Span, day_text
from sleepqc.dashboard.recording.tabs.finding import Finding, bar, shifts_text, without_sleep
from sleepqc.dashboard.recording.tabs.shown import SHOWN_NIGHT, OpenTab, Shown, open_tab
from sleepqc.dashboard.widgets import attributes, button, graph, plot_key, term
from sleepqc.detectors.nights import median_shift_s
from sleepqc.figures import style
from sleepqc.figures.maps.common import ACCEPTED, CORRECTED, MARKS, Overlay
from sleepqc.figures.maps.double import BIN_MIN, GROUNDS, double_plot, has_room_for_lanes
from sleepqc.figures.maps.score import score_map
from sleepqc.figures.scale import activity_ceiling
from sleepqc.figures.scores import CLASS_NAMES, DEFAULT_PALETTE, palette_called
from sleepqc.figures.strips import Strip, strips
from sleepqc.figures.style import BLANK, Figure
from sleepqc.minutes import Minutes
from sleepqc.quality.flags import FLAGS
from sleepqc.review.queue import nights_left
from sleepqc.study.study import Study
from sleepqc.text import counted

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
SCORE_HINT = "Each minute is ranked among this person's minutes, as DPSleep does. Sleep is a block of the lowest two"
DOUBLE_HINT = "Each row has a day and the day after it, so that every night shows whole. Scroll to zoom, drag to pan"
MARK_KEYS = {
    "flagged": ("Needs a look", "The night has a flag, and is not decided. Point at it to see why"),
    "no_sleep": ("No sleep", "A reviewer found that the person was awake all night"),
    "excluded": ("Excluded", "The night does not count, and is faded"),
    "accepted": ("Accepted", "By a reviewer, or in bulk. It is marked only in a recording of up to a month"),
}
LINED_UP_S = 3 * HOUR // 2  # from the usual clock time
FEWEST_OTHERS = 2
LOW_CLASS = CLASS_NAMES.index("Low")
MOST_NAMED = 8


def layout(opened: OpenTab) -> list[Component]:
    """The tab with empty plots. The callbacks draw them, since the browser remembers the palette."""
    keys = [
        plot_key("Sleep", GROUNDS["automatic"], "As the detector found it", "beam"),
        plot_key("Corrected", CORRECTED, "A sleep as a reviewer left it", "diamond"),
        plot_key("Nap", style.NAP, "A sleep beside the night's main one"),
        plot_key("Press", style.PRESS, "The wearer pressed the watch's button", "press"),
        *(
            plot_key(MARK_KEYS[name][0], colour, MARK_KEYS[name][1], "disc", sign)
            for name, (sign, colour) in (MARKS | {"accepted": ACCEPTED}).items()
        ),
        plot_key("Selected", style.INK, "The night that the bar above speaks of", "frame"),
    ]
    foot = [html.Div(keys, className="plot-keys"), html.Span("Click a night to open it."), html.Span(id="maps-rest")]
    return [
        bar(),
        html.Div([_score_card(opened), _double_card(opened)], className="maps"),
        html.Div(foot, className="maps-foot"),
    ]


def finding(opened: OpenTab) -> Finding:
    """Whether the night lines up with those around it, which is what the eye checks on a map."""
    night, clock = opened.night, opened.review.clock
    if not (sleep := night.sleep):
        return without_sleep(night)
    others = [
        other.sleep
        for other in opened.nights
        if other.sleep and 0 < abs((other.date - night.date).days) <= FLAGS.usual_nights
    ]
    if len(others) < FEWEST_OTHERS:
        return _alone(opened, sleep)
    usual = Span(
        sleep.start - median_shift_s(clock.local(sleep.start) - clock.local(other.start) for other in others),
        sleep.end - median_shift_s(clock.local(sleep.end) - clock.local(other.end) for other in others),
    )
    if shifts := shifts_text(sleep, usual, LINED_UP_S):
        text = f"This night stands out from the usual {clock.range_text(usual)}: {shifts}."
        return Finding(text, "Open the night and check it.")
    return Finding(f"This night lines up with those around it, which usually last from {clock.range_text(usual)}.")


def register(app: Dash, study: Study) -> None:
    @app.callback(
        Output("score-map", "figure"),
        Output("score-classes", "children"),
        Output("palette-switch", "aria-checked"),
        SHOWN_NIGHT,
        Input("palette", "data"),
    )
    def draw_score_map(shown: Shown, chosen: str | None) -> tuple[Figure, list[Component], str]:
        opened = open_tab(study, shown)
        if not (classes := _classes(opened)):
            raise PreventUpdate
        palette = palette_called(chosen)
        keys = [plot_key(*each) for each in zip(("Not worn", *CLASS_NAMES[1:]), palette, CLASS_HINTS, strict=True)]
        figure = score_map(classes, _overlay(opened), palette, opened.zooms.get("score-map"))
        return figure, [*keys[1:], keys[0]], str(chosen == SAFE_PALETTE).lower()

    @app.callback(
        Output("double-plot", "figure"),
        Output("double-keys", "children"),
        Output("maps-rest", "children"),
        SHOWN_NIGHT,
        Input("map-layer", "value"),
    )
    def draw_double_plot(shown: Shown, layer: int) -> tuple[Figure, list[Component], Component | None]:
        opened = open_tab(study, shown)
        return *_double_plot(opened, strips(opened.review), layer), _rest_button(opened)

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


def _classes(opened: OpenTab) -> Minutes | None:
    intermediates = opened.intermediates("dpsleep")
    return Minutes(opened.signals.activity.start, intermediates["classes"]) if intermediates else None


def _overlay(opened: OpenTab) -> Overlay:
    return Overlay(opened.nights, opened.signals.presses, opened.night, opened.review.clock)


def _alone(opened: OpenTab, sleep: Span) -> Finding:
    """The finding for a night with too few beside it, from the activity scores inside its sleep."""
    classes = _classes(opened)
    inside = classes.within(sleep).values if classes else None
    if inside is None or not inside.any():
        return Finding("There are too few other nights to compare this one with.", judges=False)
    low = float((inside[inside > 0] <= LOW_CLASS).mean())
    text = f"With too few nights to compare, the map shows only that {low:.0%} of this sleep scores Low or Lowest."
    return Finding(text, "" if low >= 1 / 2 else "That is restless: open the night and check both edges.")


def _rest_button(opened: OpenTab) -> Component | None:
    """The button that accepts the undecided nights, with the question that the page asks first."""
    if not (left := nights_left(opened.review)):
        return None
    flagged = [day_text(night.date) for night in left if night.flags]
    staying = sum(not night.decided for night in opened.nights) - len(left)
    named = ", ".join(flagged[:MOST_NAMED]) + (" and more" if flagged[MOST_NAMED:] else "")
    lines = [
        "Do this only if you have scanned the whole recording. They are marked as accepted in bulk, not as reviewed.",
        flagged and f"This includes {counted(len(flagged), 'night')} with a flag: {named}.",
        staying and f"It leaves out {counted(staying, 'night')} without a sleep, or with one that overlaps another.",
    ]
    question = {
        "title": f"Accept the remaining {counted(len(left), 'night')}?",
        "lines": [line for line in lines if line],
        "yes": "Accept them",
        "counted": [vars(night.sleep) for night in left],
    }
    return button("Accept the rest", "small", data_command="accept_scanned", data_question=json.dumps(question))


def _score_card(opened: OpenTab) -> Component:
    title = html.H2(term("Activity score", SCORE_HINT))
    if not opened.intermediates("dpsleep"):
        why = [
            html.Strong("There is no score map for this recording"),
            html.P(opened.analysis.results["dpsleep"].reason),
        ]
        return html.Section([html.Header(title), html.Div(why, id="no-score-map")], className="card")
    switch = html.Button("Colour-blind safe", id="palette-switch", role="switch", **attributes(aria_checked="false"))
    return html.Section(
        [
            html.Header([title, html.Span("A column a night", className="muted"), switch]),
            html.Div(id="score-classes", className="plot-keys"),
            graph("score-map", BLANK, doubleClick=False),
        ],
        className="card",
    )


def _double_card(opened: OpenTab) -> Component:
    extra = strips(opened.review)
    names = ["Activity", *(strip.name for strip in extra)]
    layers: Any = [{"label": name, "value": number} for number, name in enumerate(names, ACTIVITY)]
    head = [
        html.H2(term("Double plot", DOUBLE_HINT)),
        html.Span("48 hours a row", className="muted"),
        dcc.RadioItems(layers, ACTIVITY, id="map-layer", inline=True, style=None if extra else {"display": "none"}),
    ]
    plot = graph("double-plot", BLANK, doubleClick=False)
    return html.Section([html.Header(head), html.Div(id="double-keys", className="plot-keys"), plot], className="card")


def _double_plot(opened: OpenTab, extra: list[Strip], layer: int) -> tuple[Figure, list[Component]]:
    """The double plot, and the keys to its colours."""
    activity = opened.signals.activity
    alone = extra[layer] if 0 <= layer < len(extra) else None
    lanes = extra if not alone and has_room_for_lanes(activity) else []
    ceiling = f"{activity_ceiling(activity):,.0f} {opened.analysis.unit}"
    keys = [
        plot_key(f"Activity, 0 to {ceiling}", style.ACTIVITY, f"Means of {BIN_MIN} minutes"),
        plot_key("Not worn", GROUNDS["off"], CLASS_HINTS[0], "hatch"),
    ]
    own = [plot_key(*key, strip.name) for strip in ([alone] if alone else lanes) for key in strip.keys]
    figure = double_plot(
        activity, opened.analysis.wear, _overlay(opened), lanes, alone, opened.zooms.get("double-plot")
    )
    return figure, [*own, html.Span("(darker in sleep)")] if alone else keys + own
