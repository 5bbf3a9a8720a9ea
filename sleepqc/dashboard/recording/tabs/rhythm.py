"""The Rhythm tab: the daily curves that guide CircaCP and the sigmoid cosine, and how well nights fit the data."""

from dash import Dash, Input, Output, State, html
from dash.development.base_component import Component

from sleepqc.analysis.result import Analysis
from sleepqc.clock import DAY, HOUR, Span, length_text
from sleepqc.dashboard import words
from sleepqc.dashboard.recording.opened import OpenRecording, open_recording
from sleepqc.dashboard.widgets import attributes, graph
from sleepqc.detectors.circacp import Fit
from sleepqc.detectors.stc.fits import RScore, StretchFit, from_intermediates, main_fit, r_text
from sleepqc.detectors.stc.settings import PAPER_MIN_DAYS
from sleepqc.figures.rhythm import rhythm_figure
from sleepqc.figures.rhythm_states import states_figure, states_of
from sleepqc.quality.ch import CHScore
from sleepqc.study.study import Study
from sleepqc.zone import LocalClock

COLUMNS = {
    "Worn stretch": "CircaCP runs on each stretch between gaps of two hours or more",
    "Length": "",
    "Mesor": "The curve's mean, in {unit}",
    "Amplitude": "From the curve's mean to its peak, in {unit}",
    "Acrophase": "The time of the curve's peak, by the local clock in the middle of the stretch",
    "Change points": "",
    "CH, cosinor": "How well the rough nights separate rest from activity",
    "CH, detected": "How well the detected nights do",
    "CH gain": "The difference; 100 or more passes",
}
EXPLANATION = (
    "CircaCP fits a 24-hour curve (the cosinor) to the activity and takes its troughs as rough nights. It then moves "
    "each edge to the minute where activity changes most. Scroll to zoom, drag to pan."
)
R_HINT = "The variance of activity awake over that asleep. Higher means that the nights separate the two better."


def register(app: Dash, study: Study) -> None:
    @app.callback(
        Output("rhythm-states", "children"),
        Input("revision", "data"),
        State("shown-tab", "data"),
        prevent_initial_call=True,
    )
    def follow_edits(_: int, shown: dict[str, str]) -> list[Component]:
        return _states(open_recording(study, shown["recording"]))


def layout(opened: OpenRecording) -> list[Component]:
    analysis, signals, clock = opened.analysis, opened.signals, opened.review.clock
    scored = zip(analysis.fits, analysis.results["circacp"].ch, strict=True)
    rows = {fit.span: _fit_row(fit, ch, clock) for fit, ch in scored}
    for skipped in analysis.skipped:
        if skipped.span.seconds >= HOUR:
            why = html.Td(f"No fit: {skipped.reason}.", colSpan=len(COLUMNS) - 2, className="muted")
            rows[skipped.span] = html.Tr([*map(html.Td, _stretch(skipped.span, clock)), why])
    table = [
        html.Thead(html.Tr([html.Th(name, title=hint.format(unit=analysis.unit)) for name, hint in COLUMNS.items()])),
        html.Tbody([rows[span] for span in sorted(rows)]),
    ]
    sigmoids = from_intermediates(opened.intermediates("stc"))
    day = clock.showing(opened.night.day) if opened.night else None
    plot = graph("rhythm-graph", rhythm_figure(analysis, signals, clock, sigmoids, day))
    checks = [
        html.Section(_sigmoid(analysis, sigmoids), id="rhythm-sigmoid", className="card"),
        html.Section(_states(opened), id="rhythm-states", className="card"),
    ]
    return [
        html.Section([_figures(analysis, clock), plot], className="card rhythm-plot"),
        html.Div(checks, className="rhythm-checks"),
        html.Section(html.Table(table), className="card stretches", tabIndex=0, hidden=not rows),
    ]


def _figures(analysis: Analysis, clock: LocalClock) -> Component:
    if not analysis.main_fit:
        return html.P("No worn stretch is long and varied enough for a cosinor.", className="rhythm-figures")
    cosinor = analysis.main_fit.cosinor
    figures = (
        ("Mesor (mean)", f"{cosinor.mesor:,.1f}", f" {analysis.unit}"),
        ("Amplitude", f"{cosinor.amplitude:,.1f}", f" {analysis.unit}"),
        ("Acrophase (peak)", analysis.main_fit.acrophase_text(clock), ""),
    )
    tiles = [_tile(*figure) for figure in figures]
    longest = " Figures: the longest stretch." if len(analysis.fits) > 1 else ""
    return html.Div([*tiles, html.P(EXPLANATION + longest, className="muted")], className="rhythm-figures")


def _sigmoid(analysis: Analysis, fits: list[StretchFit]) -> list[Component]:
    title = html.H2("Sigmoid cosine")
    if not (fit := main_fit(fits)):
        return [title, html.P(f"No fit. {analysis.results['stc'].reason}", className="muted")]
    chosen = analysis.detector == "stc"
    word, tone = ("passes", "pass") if fit.r.passes else ("fails", "fail" if chosen else "flagged")
    badge = html.Span(f"R criterion: {word}", className="badge", **attributes(data_tone=tone))
    tiles = [_tile("R, rough nights", r_text(fit.r.rough)), _tile("R, detected nights", r_text(fit.r.detected))]
    basis = f"Longest stretch: {length_text(fit.span.seconds)}" if len(fits) > 1 else ""
    if fit.span.seconds < PAPER_MIN_DAYS * DAY:
        basis = f"{basis or f'Based on {length_text(fit.span.seconds)}'}; {PAPER_MIN_DAYS} days are advised"
    return [
        html.Div([title, badge], className="spread"),
        html.Div(tiles, className="rhythm-figures", title=R_HINT),
        html.P(_verdict(fit.r, chosen)),
        html.P(basis and f"{basis}.", className="muted"),
    ]


def _verdict(r: RScore, chosen: bool) -> str:
    if r.passes:
        return f"Activity varies far less in this method's nights than in its days: R is {r.limit:g} or more."
    advice = "Check each night." if chosen else "The nights under review are another detector's."
    return f"This method's nights are not clearly quieter than its days: R is under {r.limit:g}. {advice}"


def _states(opened: OpenRecording) -> list[Component]:
    title = html.H2("Activity asleep and awake")
    asleep, awake = states_of(opened.review.nights, opened.analysis.wear, opened.signals.activity)
    if not len(asleep):
        why = "No night has any worn sleep to compare with waking time. You can add sleep in the Nights tab."
        return [title, html.P(why, className="muted")]
    hint = html.Span(
        "By the nights as they stand now. Excluded days and off-wrist time are left out.", className="muted"
    )
    plot = graph("rhythm-histograms", states_figure(asleep, awake, opened.analysis.unit), scrollZoom=False)
    return [html.Div([title, hint], className="spread"), plot]


def _tile(name: str, value: str, unit: str = "") -> Component:
    return html.Div([html.Span(name, className="label"), html.Strong(value), html.Span(unit, className="muted")])


def _fit_row(fit: Fit, ch: CHScore | None, clock: LocalClock) -> Component:
    cells = [*_stretch(fit.span, clock), f"{fit.cosinor.mesor:,.1f}", f"{fit.cosinor.amplitude:,.1f}"]
    cells += [fit.acrophase_text(clock), str(len(fit.points))]
    if ch:
        cells += [f"{ch.cosinor:,.1f}", f"{ch.detected:,.1f}", words.ch_gain(ch)]
    return html.Tr([html.Td(cell) for cell in cells])


def _stretch(span: Span, clock: LocalClock) -> list[str]:
    return [f"{words.dated(span.start, clock)} – {words.dated(span.end, clock)}", length_text(span.seconds)]
