"""The Rhythm tab: the nights against the daily rhythm, and the average day. rhythm_checks.py has the rest."""

from dataclasses import replace

from dash import Dash, Input, Output, ctx, html
from dash.development.base_component import Component

from sleepqc.clock import MINUTE, Span, clock_text, duration_text, length_text
from sleepqc.dashboard.recording.results import UNKNOWN
from sleepqc.dashboard.recording.tabs import rhythm_checks
from sleepqc.dashboard.recording.tabs.finding import Finding, bar, edit_button, refusal, shifts_text, without_sleep
from sleepqc.dashboard.recording.tabs.keys import night_keys
from sleepqc.dashboard.recording.tabs.shown import SHOWN_NIGHT, OpenTab, Shown, open_tab
from sleepqc.dashboard.widgets import callback_button, graph, plot_key, term
from sleepqc.dashboard.words import percent
from sleepqc.detectors.stc.fits import from_intermediates
from sleepqc.figures import rhythm as figures
from sleepqc.figures.rhythm_states import states_of
from sleepqc.figures.style import BLANK, INK, Figure
from sleepqc.quality.flags import FLAGS
from sleepqc.review.nights import ranked_sleep
from sleepqc.study.study import Study
from sleepqc.variables.rhythm import Rhythm, average_day, rhythm, usable_activity

AGREES_S = 60 * MINUTE
UNLIKELY = 0.15  # a night of CircaCP's with less confidence is not offered
COSINOR = "The 24-hour wave that fits the activity of the worn minutes best"
MEANINGS = {
    "Mesor": "The mean level of the cosinor, the 24-hour wave that fits the longest worn stretch best",
    "Amplitude": "The height of the cosinor from its mean to its peak",
    "Acrophase": "The time of day at which the cosinor peaks",
    "L5": "The mean activity of the least active 5 hours of the average day, and when they begin",
    "M10": "The mean activity of the most active 10 hours of the average day, and when they begin",
    "RA": "Relative amplitude: the contrast of M10 with L5, from 0 to 1. Near 1, nights are far quieter than days",
    "IS": "Interdaily stability, from 0 to 1. Near 1, every day is like the average day",
    "IV": "Intradaily variability, from 0 to about 2. The higher, the more often rest and activity take turns",
}


def layout(opened: OpenTab) -> list[Component]:
    longer = opened.analysis.span.seconds > figures.FIRST_VIEW_S
    head = [
        html.Div(id="rhythm-keys", className="plot-keys"),
        html.Span(f"{length_text(opened.analysis.span.seconds)} in all: drag to see more", hidden=not longer),
        callback_button("Whole recording", "small", id="rhythm-whole"),
    ]
    plot = html.Section(
        [html.Header(head), graph("rhythm-graph", BLANK, doubleClick=False)], className="card rhythm-plot"
    )
    title = html.H2(
        term("Average day", "The mean activity at each time of day, without unworn time and excluded nights")
    )
    day = [html.Header(title), graph("rhythm-day", BLANK, scrollZoom=False), html.Div(id="rhythm-figures")]
    average, (ch, *others) = html.Section(day, className="card rhythm-day"), rhythm_checks.layout(opened)
    return [bar(), plot, *([ch, average] if opened.review.ch_flag else [average, ch]), *others]


def finding(opened: OpenTab) -> Finding:
    """Whether CircaCP, which follows the rhythm, finds the same night or, if these are its edges, the cosinor does."""
    night, clock, analysis = opened.night, opened.review.clock, opened.analysis
    proposals = ranked_sleep(each for each in analysis.results["circacp"].sleep if night.day.holds(each.span.midpoint))
    found = proposals[0].span.on_minutes() if proposals else None
    if not found or (found == night.sleep and analysis.detector == "circacp") or (night.decided and not night.sleep):
        return _against_cosinor(opened, night.sleep) if night.sleep else without_sleep(night)
    text = f"Following the daily rhythm, CircaCP finds sleep from {clock.range_text(found)}"
    use = edit_button("Use CircaCP’s night", night, found, "CircaCP")
    remedy = None if refusal(opened, night, found) else use
    if not night.sleep:
        return Finding(f"{text}.", "Use it if the activity there is low, or else open the night.", remedy=remedy)
    if shifts := shifts_text(found, night.sleep, AGREES_S):
        estimate = proposals[0].estimate
        if estimate and estimate.confidence < UNLIKELY and (night.confidence or 0) > estimate.confidence:
            return Finding(f"{text}: {shifts}, but that has only {percent(estimate.confidence)} confidence.")
        return Finding(f"{text}: {shifts}.", "Open the night to see which is right.", remedy=remedy)
    return Finding(f"{text}, within an hour of both edges.")


def _against_cosinor(opened: OpenTab, sleep: Span) -> Finding:
    rests = figures.expected_rest(opened.analysis.fits, opened.signals.activity)
    if not (rest := next((rest.on_minutes() for rest in rests if opened.night.day.holds(rest.midpoint)), None)):
        return _without_rhythm(opened)
    text = f"The daily rhythm expects rest from {opened.review.clock.range_text(rest)}"
    if shifts := shifts_text(sleep, rest, FLAGS.unusual_s):
        return Finding(f"{text}, and this night strays from that: {shifts}.", "Open the night and check it.")
    return Finding(f"{text}, within {duration_text(FLAGS.unusual_s)} of both edges.")


def _without_rhythm(opened: OpenTab) -> Finding:
    text, wear, activity = "The wear is too short to show a daily rhythm", opened.analysis.wear, opened.signals.activity
    (asleep, _), (_, awake) = (states_of(nights, wear, activity) for nights in ([opened.night], opened.nights))
    if not (len(asleep) and awake.any()):
        return Finding(f"{text}.", judges=False)
    share = asleep.mean() / awake.mean()
    doubt = "That is restless: open the night and check it." if share > FLAGS.active_share else ""
    return Finding(f"{text}, but the activity in this sleep is {share:.0%} of that awake.", doubt)


def register(app: Dash, study: Study) -> None:
    rhythm_checks.register(app, study)

    @app.callback(
        Output("rhythm-graph", "figure"),
        Output("rhythm-keys", "children"),
        SHOWN_NIGHT,
        Input("rhythm-whole", "n_clicks"),
    )
    def draw_series(shown: Shown, clicks: int | None) -> tuple[Figure, list[Component]]:
        opened = open_tab(study, shown)
        analysis, sigmoids = opened.analysis, from_intermediates(opened.intermediates("stc"))
        zoom = analysis.span if clicks and ctx.triggered_id == "rhythm-whole" else opened.zooms.get("rhythm-graph")
        figure = figures.rhythm_figure(
            analysis, opened.signals, sigmoids, opened.nights, opened.night, opened.review.clock, zoom
        )
        figure["layout"]["uirevision"] = clicks or "as first drawn"  # a new one lets go of the reviewer's zoom
        activity = f"How much the wrist moved, in the watch's own unit, {analysis.unit}"
        keys = [plot_key("Activity", figures.MEANS, activity), *night_keys(opened)]
        if analysis.fits:
            keys += [
                plot_key("Cosinor", INK, COSINOR, "line"),
                plot_key(
                    "Expected rest",
                    figures.EXPECTED,
                    "The cosinor's trough: a fixed schedule, where CircaCP starts its search",
                    "line",
                ),
                plot_key("Change point", INK, "Where CircaCP finds that activity drops (▼) or rises (▲)", "press"),
            ]
        if sigmoids:
            meaning = "A cosinor that is flattened to fit days and nights, which the detector of that name follows"
            keys.append(plot_key("Sigmoid cosine", figures.SIGMOID["color"], meaning, "dashes"))
        return figure, keys

    @app.callback(Output("rhythm-day", "figure"), Output("rhythm-figures", "children"), SHOWN_NIGHT)
    def draw_average_day(shown: Shown) -> tuple[Figure, list[Component]]:
        opened = open_tab(study, shown)
        analysis, review = opened.analysis, opened.review
        usable = usable_activity(review, opened.signals.activity)
        found, cosinor = rhythm(*usable), analysis.cosinor
        if cosinor and analysis.main_fit:
            cosinor = replace(cosinor, acrophase_s=cosinor.local_peak_s(review.clock, analysis.main_fit.span))
        figure = figures.average_day_figure(average_day(*usable), review.days.boundary_s, cosinor, found, analysis.unit)
        values = _values(found)
        if cosinor:
            peak = clock_text(int(cosinor.acrophase_s))
            values |= {"Mesor": f"{cosinor.mesor:,.1f}", "Amplitude": f"{cosinor.amplitude:,.1f}", "Acrophase": peak}
        tiles = [
            html.Div([term(name, meaning), html.Strong(values.get(name, UNKNOWN))])
            for name, meaning in MEANINGS.items()
        ]
        reasons = ["The cosinor needs two worn days in a row."] * (not cosinor) + [found.rhythm_reason or ""]
        return figure, [*tiles, html.P(" ".join(reasons).strip() or f"Levels are in {analysis.unit}.")]


def _values(found: Rhythm) -> dict[str, str]:
    windows = {"L5": (found.l5, found.l5_start), "M10": (found.m10, found.m10_start)}
    ratios = {"RA": found.relative_amplitude, "IS": found.interdaily_stability, "IV": found.intradaily_variability}
    return {
        name: f"{level:,.1f} from {clock_text(int(start) * MINUTE)}"
        for name, (level, start) in windows.items()
        if level is not None and start is not None
    } | {name: f"{value:.2f}" for name, value in ratios.items() if value is not None}
