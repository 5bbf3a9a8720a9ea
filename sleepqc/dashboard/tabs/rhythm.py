"""The Rhythm tab: how CircaCP came to its nights."""

from dash import Dash, html
from dash.development.base_component import Component

from sleepqc.clock import HOUR, Span, clock_text, day_text, length_text, to_datetime
from sleepqc.dashboard import words
from sleepqc.dashboard.opened import Opened
from sleepqc.dashboard.widgets import graph
from sleepqc.detectors.circacp import Fit
from sleepqc.figures.rhythm import rhythm_figure
from sleepqc.quality.ch import CHScore
from sleepqc.review.study import Study
from sleepqc.study.analysis import Analysis

COLUMNS = {
    "Worn stretch": "CircaCP runs on each stretch between gaps of two hours or more",
    "Length": "",
    "Mesor": "The curve's mean, in counts a minute",
    "Amplitude": "From the curve's mean to its peak, in counts a minute",
    "Acrophase": "The clock time of the curve's peak",
    "Change points": "",
    "CH, cosinor": "How well the rough nights separate rest from activity",
    "CH, detected": "How well the detected nights do",
    "CH gain": "The difference; 100 or more passes",
}
EXPLANATION = (
    "CircaCP fits a 24-hour curve (the cosinor) to the activity and takes its troughs as rough nights. It then moves "
    "each edge to the minute where activity changes most. Scroll to zoom, drag to pan."
)


def register(app: Dash, study: Study) -> None:
    """This tab has no callbacks."""


def layout(opened: Opened) -> list[Component]:
    analysis, signals = opened.analysis, opened.signals
    rows = {fit.span: _fit_row(fit, ch) for fit, ch in zip(analysis.fits, analysis.results["circacp"].ch, strict=True)}
    for skipped in analysis.skipped:
        if skipped.span.seconds >= HOUR:
            why = html.Td(f"No fit: {skipped.reason}.", colSpan=len(COLUMNS) - 2, className="muted")
            rows[skipped.span] = html.Tr([*map(html.Td, _stretch(skipped.span)), why])
    table = [
        html.Thead(html.Tr([html.Th(name, title=hint) for name, hint in COLUMNS.items()])),
        html.Tbody([rows[span] for span in sorted(rows)]),
    ]
    plot = graph("rhythm-graph", rhythm_figure(analysis, signals))
    return [
        html.Section([_figures(analysis), plot], className="card rhythm-plot"),
        html.Section(html.Table(table), className="card stretches", hidden=not rows),
    ]


def _figures(analysis: Analysis) -> Component:
    if not analysis.main_fit:
        return html.P("No worn stretch is long and varied enough for a cosinor.", className="rhythm-figures")
    cosinor = analysis.main_fit.cosinor
    figures = (
        ("Mesor (mean)", f"{cosinor.mesor:,.1f}", " counts/min"),
        ("Amplitude", f"{cosinor.amplitude:,.1f}", " counts/min"),
        ("Acrophase (peak)", cosinor.acrophase_clock, ""),
    )
    tiles = [
        html.Div([html.Span(name, className="label"), html.Strong(value), html.Span(unit, className="muted")])
        for name, value, unit in figures
    ]
    longest = " Figures: the longest stretch." if len(analysis.fits) > 1 else ""
    return html.Div([*tiles, html.P(EXPLANATION + longest, className="muted")], className="rhythm-figures")


def _fit_row(fit: Fit, ch: CHScore | None) -> Component:
    cells = [*_stretch(fit.span), f"{fit.cosinor.mesor:,.1f}", f"{fit.cosinor.amplitude:,.1f}"]
    cells += [fit.cosinor.acrophase_clock, str(len(fit.points))]
    if ch:
        cells += [f"{ch.cosinor:,.1f}", f"{ch.detected:,.1f}", words.ch_gain(ch)]
    return html.Tr([html.Td(cell) for cell in cells])


def _stretch(span: Span) -> list[str]:
    start, end = (f"{day_text(to_datetime(time).date())} {clock_text(time)}" for time in (span.start, span.end))
    return [f"{start} – {end}", length_text(span.seconds)]
