"""The Wasserstein tab: where movement changes, by WACSAW or, for counts, by a diagnostic made in the same way."""

from dataclasses import asdict
from functools import lru_cache
from typing import Any
from uuid import uuid4

import numpy as np
from dash import Dash, Input, Output, Patch, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.clock import EDGES, HOUR, Edge, Span, duration_text, nearest_minute
from sleepqc.dashboard.recording.tabs import wasserstein_pick
from sleepqc.dashboard.recording.tabs.finding import Finding, bar, edit_button, refusal, without_sleep
from sleepqc.dashboard.recording.tabs.keys import night_keys
from sleepqc.dashboard.recording.tabs.shown import SHOWN_NIGHT, OpenTab, Shown, open_tab, span_of
from sleepqc.dashboard.widgets import callback_button, graph, plot_key, term
from sleepqc.detectors.wacsaw.diagnostic import DIAGNOSTIC, diagnose
from sleepqc.detectors.wacsaw.steps import Classified, Segmentation
from sleepqc.figures import style
from sleepqc.figures.sleeps import within
from sleepqc.figures.style import Figure
from sleepqc.figures.wasserstein.segments import characteristic_figure, energy_figure
from sleepqc.figures.wasserstein.series import PANELS, THRESHOLD, series_figure
from sleepqc.figures.wasserstein.states import PICKED, SLEEP, WAKE
from sleepqc.figures.wasserstein.view import TimeWindow
from sleepqc.minutes import Minutes
from sleepqc.quality.stillness import NEAR_S, Stillness
from sleepqc.review.flags import recording_flags
from sleepqc.review.nights import Night
from sleepqc.study.study import Study

BUTTONS = {
    "previous": ("‹ Previous", "Pick the cut or segment before"),
    "next": ("Next ›", "Pick the cut or segment after"),
    "closer": ("Zoom to it", "Zoom to what is picked. You can also scroll to zoom, and drag to pan"),
    "whole": ("Whole recording", "Show all the days"),
}
CHANGE = (
    "The Wasserstein distance: how much the movement in the {} before a moment differs from that in the {} after it"
)
NOT_WACSAW = (
    "WACSAW is a detector for raw acceleration, which this file lacks. Its steps are applied to the logarithm of the "
    f"counts instead, across gaps of up to {DIAGNOSTIC.bridged_min} min, and score no sleep"
)
MOVEMENT = (  # of counts, and of raw data
    "The watch's activity in each minute. Change is measured on its logarithm, so that small movements count",
    "How far the wrist tilts from one second to the next, in radians (rad)",
)


def layout(opened: OpenTab) -> list[Component]:
    steps = _steps(opened)
    if not steps:
        return [bar()]
    view = _first_view(opened, steps)
    figure = _figure(opened, steps, view)
    figure["layout"]["uirevision"] = uuid4().hex
    window = duration_text(steps.window * steps.step_s)
    tools = [
        html.H2(term("Change in movement", CHANGE.format(window, window))),
        html.Span("" if opened.analysis.is_raw else term("A diagnostic, not WACSAW", NOT_WACSAW), className="muted"),
        *(
            callback_button(label, "small", id=f"wasserstein-{name}", title=hint)
            for name, (label, hint) in BUTTONS.items()
        ),
    ]
    plot = graph("wasserstein-series", figure, doubleClick=False)
    keys = html.Div(id="wasserstein-keys", className="plot-keys")
    series = html.Section([html.Header(tools), keys, plot], className="card")
    return [
        dcc.Store(id="wasserstein-view", data=_kept(opened, view, dict.fromkeys(BUTTONS, 0))),
        dcc.Store(id="wasserstein-picked", data=asdict(view)["picked"]),
        dcc.Store(id="wasserstein-click"),
        bar(),
        *_notes(opened),
        html.Div([series, wasserstein_pick.layout(steps)], className="wasserstein"),
    ]


def finding(opened: OpenTab) -> Finding:
    """Whether the night's edges lie where movement changes most clearly."""
    night = opened.night
    if not (steps := _steps(opened)):
        why = opened.analysis.results["wacsaw"].reason if opened.analysis.is_raw else "There is no worn time to draw."
        return Finding(why, judges=False)
    if not (sleep := night.sleep):
        empty, add = without_sleep(night), "If a still segment is its sleep, click it and press Use as the night."
        return empty if night.decided or night.unscorable else Finding(empty.text, add)
    stillness = _stillness(opened, steps)
    if rival := _rival(night, stillness):
        return _of_rival(opened, stillness, sleep, *rival)
    if blurred := [edge for edge in EDGES if steps.cut_near(sleep.edge(edge), NEAR_S) is None]:
        edges = "either edge" if blurred[1:] else f"the {blurred[0]}"
        return Finding(
            f"Movement shows no clear change near {edges}.", "Open the night to check it against the other signs."
        )
    return Finding(
        f"Movement changes within {duration_text(NEAR_S)} of both edges, and no cut nearby fits clearly better."
    )


def register(app: Dash, study: Study) -> None:
    def load(shown: Shown) -> tuple[OpenTab, Segmentation]:
        opened = open_tab(study, shown)
        if not (steps := _steps(opened)):
            raise PreventUpdate
        return opened, steps

    @app.callback(
        Output("wasserstein-view", "data"),
        Output("wasserstein-series", "figure"),
        Output("wasserstein-picked", "data"),
        Output("wasserstein-series", "relayoutData"),
        Output("wasserstein-click", "data"),
        SHOWN_NIGHT,
        Input("wasserstein-series", "relayoutData"),
        Input("wasserstein-click", "data"),
        *(Input(f"wasserstein-{name}", "n_clicks") for name in BUTTONS),
        State("wasserstein-view", "data"),
    )
    def move(shown: Shown, relayout: Figure | None, click: dict[str, int] | None, *rest: Any) -> tuple[object, ...]:
        """Acts on every gesture not yet cleared or counted: Dash drops the answer to one that another overtakes."""
        *clicks, kept = rest
        totals = {name: count or 0 for name, count in zip(BUTTONS, clicks, strict=True)}
        pressed = {name: total - kept["presses"][name] for name, total in totals.items()}
        dragged = _dragged_to(relayout or {})
        opened, same_night = open_tab(study, shown), kept["night"] == shown["night"]
        unchanged = same_night and kept["revision"] == opened.review.revision
        if (unchanged and not (dragged or click or any(pressed.values()))) or not (steps := _steps(opened)):
            raise PreventUpdate
        before = TimeWindow(Span(**kept["shown"]), kept["picked"] and Span(**kept["picked"]))
        on_screen = before.showing(steps, dragged) if dragged else before
        view = _after(on_screen if same_night else _first_view(opened, steps), steps, click, pressed)
        return (
            _kept(opened, view, totals),
            _redrawn(_figure(opened, steps, view), moved=view.shown != on_screen.shown),
            no_update if view.picked == before.picked else asdict(view)["picked"],
            None,
            None,
        )

    on_pick = (SHOWN_NIGHT, Input("wasserstein-picked", "data"))

    @app.callback(
        Output("wasserstein-words", "children"),
        Output("wasserstein-likeness", "children"),
        Output("wasserstein-histograms", "figure"),
        Output("wasserstein-closer", "disabled"),
        Output("wasserstein-keys", "children"),
        *on_pick,
    )
    def describe(shown: Shown, picked: dict[str, int] | None) -> tuple[object, ...]:
        opened, steps = load(shown)
        span, stillness = Span(**picked) if picked else None, _stillness(opened, steps)
        stretch, sentence = wasserstein_pick.compared(opened, stillness, span)
        histograms = energy_figure(stillness, stretch, _unit(opened))
        return wasserstein_pick.offer(opened, steps, span), sentence, histograms, not span, _keys(opened, steps)

    @app.callback(Output("wasserstein-curves", "figure"), *on_pick)
    def draw_curves(shown: Shown, picked: dict[str, int] | None) -> Figure:
        _, steps = load(shown)
        if not isinstance(steps, Classified):
            raise PreventUpdate
        segment = steps.segment_at(picked["start"]) if picked and Span(**picked).seconds else None
        return characteristic_figure(steps, segment)


def _steps(opened: OpenTab) -> Segmentation | None:
    steps: Segmentation | None
    if opened.analysis.is_raw:
        intermediates = opened.intermediates("wacsaw")
        steps = Classified.from_arrays(intermediates) if intermediates else None
    else:
        activity = opened.signals.activity
        worn = np.where(activity.mask(opened.analysis.wear.not_worn), np.nan, activity.values)
        steps = _diagnosis(activity.start, worn.astype(np.float64).tobytes())
    return steps if steps and len(steps.segments) else None


@lru_cache(maxsize=2)
def _diagnosis(start: int, counts: bytes) -> Segmentation:
    """The segments of counts, cached by the whole input because every zoom needs them again."""
    return diagnose(Minutes(start, np.frombuffer(counts)))


def _unit(opened: OpenTab) -> str:
    return "rad" if opened.analysis.is_raw else opened.analysis.unit


def _stillness(opened: OpenTab, steps: Segmentation) -> Stillness:
    """The person's sleep and waking, by the nights as they stand. A day with no known sleep is neither."""
    asleep = [span for night in opened.nights for span in (night.sleep, *night.naps) if span]
    unknown = [night.day for night in opened.nights if not night.sleep and night.status != "no_sleep"]
    return Stillness.of(steps, asleep, unknown)


def _rival(night: Night, stillness: Stillness) -> tuple[Edge, int] | None:
    flags = night.flags if night.needs_look else ()
    return stillness.rival_cut(night.sleep, flags) if night.sleep else None


def _of_rival(opened: OpenTab, stillness: Stillness, sleep: Span, edge: Edge, cut: int) -> Finding:
    own, looks, time = (
        sleep.edge(edge),
        stillness.looks_between(sleep, edge, cut),
        opened.review.clock.text(nearest_minute(cut)),
    )
    apart = f"{duration_text(abs(cut - own))} {'after' if cut > own else 'before'} the {edge}"
    between = f"looks like {looks}" if looks else "could be sleep or waking"
    text = f"Movement changes at {time}, {apart}, and the time between {between}."
    if not looks:
        return Finding(text, "Open the night to weigh the other signs.")
    if sleep.holds(cut) == (looks == "sleep"):
        only_flag = len(opened.night.flag_lines(opened.review.clock)) == 1
        return Finding(text, praise=f"That speaks for accepting the {edge} as it is." * only_flag)
    if looks == "sleep":
        return Finding(text, "But so does quiet waking: use that cut only if light, a press or a diary agrees.")
    moved = sleep.with_edge(edge, nearest_minute(cut))
    move = edit_button(f"Move it to {time}", opened.night, moved, wasserstein_pick.SOURCE, edge)
    return Finding(
        text, f"That speaks for moving the {edge}.", remedy=None if refusal(opened, opened.night, moved) else move
    )


def _first_view(opened: OpenTab, steps: Segmentation) -> TimeWindow:
    """The view of the selected night, with the cut picked that the finding speaks of."""
    day, sleep = opened.review.clock.showing(opened.night.day), opened.night.sleep
    rival = _rival(opened.night, _stillness(opened, steps))
    shown = within(day.hull(sleep.widened(HOUR)) if sleep else day, steps.span)
    return TimeWindow(shown, Span(rival[1], rival[1]) if rival else None)


def _figure(opened: OpenTab, steps: Segmentation, view: TimeWindow) -> Figure:
    return series_figure(
        steps, view, opened.analysis.wear, _unit(opened), opened.nights, opened.night, opened.review.clock
    )


def _kept(opened: OpenTab, view: TimeWindow, presses: dict[str, int]) -> dict[str, Any]:
    """What the page keeps between gestures."""
    return {
        **asdict(view),
        "presses": presses,
        "night": opened.night.date.isoformat(),
        "revision": opened.review.revision,
    }


def _keys(opened: OpenTab, steps: Segmentation) -> list[Component]:
    keys = [
        *night_keys(opened),
        plot_key("Movement", style.ACTIVITY, MOVEMENT[isinstance(steps, Classified)], "line"),
        plot_key(
            "Cut", style.INK, "A peak of change above the threshold. A segment runs from one cut to the next", "dot"
        ),
        plot_key("Threshold", THRESHOLD, "A peak counts as a cut if it rises above this", "dashes"),
        plot_key("Picked", PICKED, "The cut or segment that the buttons on the right act on", "frame"),
    ]
    if isinstance(steps, Classified):
        keys.append(
            plot_key("Merged cut", style.MUTED, "A cut that WACSAW dropped, since its two sides are alike", "ring")
        )
    if isinstance(steps, Classified) and steps.scorable:
        meaning = "What the detector WACSAW calls each segment, in the strip between the plots"
        keys += [plot_key("WACSAW: sleep", SLEEP.colour, meaning), plot_key("wake", WAKE.fill, meaning)]
    return keys


def _notes(opened: OpenTab) -> list[Component]:
    """WACSAW's own warnings, without those that the page's banner already spells out."""
    result = opened.analysis.results["wacsaw"]
    texts = [
        result.reason if opened.analysis.is_raw and opened.analysis.detector != "wacsaw" else "",
        *(flag.text for flag in result.flags if flag not in recording_flags(opened.review)),
    ]
    text = " ".join(filter(None, texts))
    return [html.P(text, className="wasserstein-note")] if text else []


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


def _after(view: TimeWindow, steps: Segmentation, click: dict[str, int] | None, pressed: dict[str, int]) -> TimeWindow:
    if click:
        view = view.clicked(steps, click["time"], click["reach_s"])
    if by := pressed["next"] - pressed["previous"]:
        view = view.stepped(steps, by)
    if pressed["closer"]:
        view = view.on_picked(steps)
    return view.showing(steps, steps.span) if pressed["whole"] else view


def _dragged_to(relayout: Figure) -> Span | None:
    edges = relayout.get("xaxis.range") or [relayout.get(f"xaxis.range[{i}]") for i in (0, 1)]
    return span_of(edges) if all(edges) else None
