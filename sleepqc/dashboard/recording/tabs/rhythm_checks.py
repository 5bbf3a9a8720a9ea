"""The folded parts of the Rhythm tab: what is behind the CH gain, the R criterion, and the gamma fits."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.analysis.method import SCORING, Method
from sleepqc.analysis.result import Analysis
from sleepqc.clock import DAY, HOUR, Span, day_text, length_text
from sleepqc.dashboard import words
from sleepqc.dashboard.auth.identity import current_reviewer
from sleepqc.dashboard.recording.tabs.shown import SHOWN_NIGHT, OpenTab, Shown, open_tab
from sleepqc.dashboard.widgets import attributes, button, callback_button, graph, term
from sleepqc.detectors import DETECTORS
from sleepqc.detectors.circacp import Fit
from sleepqc.detectors.stc.fits import from_intermediates, main_fit, r_text
from sleepqc.detectors.stc.settings import PAPER_MIN_DAYS
from sleepqc.errors import SleepQCError
from sleepqc.figures.rhythm_states import states_figure, states_of
from sleepqc.quality.ch import MIN_GAIN
from sleepqc.review.blinding import is_blind
from sleepqc.review.ch import gain_by_night
from sleepqc.study.study import Study
from sleepqc.zone import LocalClock

CH = "The Calinski-Harabasz score: how well a set of nights separates rest from activity"
GAIN = f"The CH score of a detector's nights, less that of a fixed schedule, the expected rest. {MIN_GAIN:.0f} passes"
ADDS = "How much lower the gain would be if this night kept the fixed schedule. A night that adds little may be right"
R = "The variance of activity awake over that asleep, in the sigmoid cosine's own nights. Higher is clearer"
GAMMA = "CircaCP assumes that activity follows one gamma distribution in sleep and another in waking"
CHOOSING = "A higher gain does not prove better nights. Undo does not take a choice back: choose again."
MOST_NIGHTS = 3


def layout(opened: OpenTab) -> list[Component]:
    """The three folds. That of the CH gain is open if the recording has a CH flag, or a detector of its own."""

    def fold(summary: list[Component | str], *content: Component, **more: Any) -> Component:
        return html.Details([html.Summary(summary), *content], className="card folded", **more)

    why = html.P(id="ch-error", role="alert", className="error")
    return [
        fold(
            ["What is behind the ", term("CH gain", GAIN)],
            html.Div(id="rhythm-ch"),
            why,
            open=bool(opened.review.ch_flag or opened.review.history.method),
        ),
        fold(["Each worn stretch, and the ", term("R criterion", R)], _stretches(opened), _r_criterion(opened)),
        fold(["Activity asleep and awake, with its ", term("gamma fits", GAMMA)], html.Div(id="rhythm-states")),
    ]


def register(app: Dash, study: Study) -> None:
    @app.callback(Output("rhythm-ch", "children"), Output("rhythm-states", "children"), SHOWN_NIGHT)
    def follow_edits(shown: Shown) -> tuple[list[Component], Component]:
        opened = open_tab(study, shown)
        return _ch(opened), _states(opened)

    @app.callback(
        Output("page-ready", "data", allow_duplicate=True),
        Output("ch-error", "children"),
        Output("said", "data"),
        Input({"use-detector": ALL}, "n_clicks"),
        State("shown-night", "data"),
        prevent_initial_call=True,
    )
    def use_detector(clicks: list[int | None], shown: Shown) -> tuple[object, str, object]:
        if not (any(clicks) and ctx.triggered_id):
            raise PreventUpdate
        review = open_tab(study, shown).review
        settings = {group: values for group, values in review.method.changed.items() if group != SCORING}
        try:
            method = Method.checked(ctx.triggered_id["use-detector"], settings)
            study.set_method(method, current_reviewer(), study.entries[review.name], whole_study=False)
        except SleepQCError as error:
            return no_update, str(error), no_update
        label = DETECTORS[ctx.triggered_id["use-detector"]].label
        return review.name, "", f"{label} now proposes this recording's undecided nights. Look through them."


def _ch(opened: OpenTab) -> list[Component]:
    analysis = opened.analysis
    if not (analysis.main_fit and (score := analysis.ch)):
        return [html.P("There is no CH gain: it needs two worn days in a row, with a night found in them.")]
    label = DETECTORS[analysis.detector].label
    verdict = "clearly" if score.passes else "hardly"
    lead: list[Component | str] = [
        html.Strong(f"The nights of {label} are {verdict} quieter than a fixed schedule. "),
        "Their ",
        term("CH", CH),
        f" is {score.detected:,.1f} and the schedule's {score.cosinor:,.1f}. A gain of {MIN_GAIN:.0f} passes.",
    ]
    weights = gain_by_night(opened.review, analysis.main_fit, opened.signals)
    if not score.passes and weights and weights[0][1] >= 0:
        lead.append(
            " No night does worse than the schedule, as with a very regular sleeper."
            " If the nights look right, dismiss the flag."
        )
    rows = [
        [
            button(day_text(night.date), "link", data_command="open_night", data_night=night.date.isoformat()),
            opened.review.clock.range_text(night.sleep) if night.sleep else "No sleep",
            f"{gain:+,.0f}".replace("-", "−"),
        ]
        for night, gain in weights[:MOST_NIGHTS]
    ]
    nights = _table(
        ["Adds least" if score.passes else "Weighs most against it", "Sleep", term("Adds", ADDS)], rows, id="ch-nights"
    )
    return [
        html.Div([html.P(lead), nights]),
        html.Div([_detectors(opened, analysis.main_fit), html.P(CHOOSING, className="muted")]),
    ]


def _detectors(opened: OpenTab, fit: Fit) -> Component:
    analysis = opened.analysis
    rows: list[list[Any]] = []
    may_change = not (opened.review.signed_off or is_blind(opened.review))
    for name, result in analysis.results.items():
        label = DETECTORS[name].label
        named = term(label, f"A way to find each night's sleep: {DETECTORS[name].citation}")
        if not (score := result.ch[analysis.fits.index(fit)]):
            rows += [[named, "Finds no night", ""]] * (analysis.is_raw or not DETECTORS[name].raw_only)
            continue
        hint = f"Use {label} for this recording. Decided nights stay as they are"
        use = callback_button("Use", "small", id={"use-detector": name}, title=hint, aria_label=f"Use {label}")
        rows.append([named, words.ch_gain(score), "In use" if name == analysis.detector else use if may_change else ""])
    return _table(["Detector", term("CH gain", GAIN), html.Span("Choice", className="spoken")], rows, id="ch-detectors")


def _stretches(opened: OpenTab) -> Component:
    analysis, clock = opened.analysis, opened.review.clock
    columns = {
        "Worn stretch": "The time between gaps of two hours or more. Each is fitted on its own",
        "Length": "The longest stretch gives the recording's cosinor and CH gain",
        "Mesor": f"The cosinor's mean, in {analysis.unit}",
        "Amplitude": f"From the cosinor's mean to its peak, in {analysis.unit}",
        "Acrophase": "The time of the cosinor's peak, by the local clock in the middle of the stretch",
        f"CH gain of {DETECTORS[analysis.detector].label}": GAIN,
    }
    rows: dict[Span, list[Any]] = {fit.span: _fit_cells(analysis, fit, clock) for fit in analysis.fits}
    rows |= {each.span: [f"No fit: {each.reason}."] for each in analysis.skipped if each.span.seconds >= HOUR}
    cells = [
        [f"{words.dated(span.start, clock)} – {words.dated(span.end, clock)}", length_text(span.seconds), *rows[span]]
        for span in sorted(rows)
    ]
    return _table([term(*column) for column in columns.items()], cells, id="rhythm-stretches", hidden=not rows)


def _fit_cells(analysis: Analysis, fit: Fit, clock: LocalClock) -> list[str]:
    cosinor, score = analysis.cosinor_of(fit), analysis.ch_of(fit)
    levels = [f"{cosinor.mesor:,.1f}", f"{cosinor.amplitude:,.1f}"]
    return [*levels, analysis.acrophase_text(fit, clock), words.ch_gain(score) if score else "Not defined"]


def _r_criterion(opened: OpenTab) -> Component:
    if not (fit := main_fit(from_intermediates(opened.intermediates("stc")))):
        return html.P(f"There is no R. {opened.analysis.results['stc'].reason}", id="rhythm-sigmoid")
    r, chosen = fit.r, opened.analysis.detector == "stc"
    word, tone = ("passes", "pass") if r.passes else ("fails", "fail" if chosen else "flagged")
    sentences = [
        f"The sigmoid cosine's nights are {'clearly' if r.passes else 'not clearly'} quieter than its days.",
        f"R is {r_text(r.detected)} for them, and {r.limit:g} passes.",
        f"It was {r_text(r.rough)} before their edges were refined.",
        "" if chosen else "The nights under review are another detector's.",
    ]
    if fit.span.seconds < PAPER_MIN_DAYS * DAY:
        sentences.append(f"This rests on {length_text(fit.span.seconds)}, and {PAPER_MIN_DAYS} days are advised.")
    badge = html.Span(f"R criterion: {word}", className="badge", **attributes(data_tone=tone))
    return html.P([badge, " ", " ".join(sentences)], id="rhythm-sigmoid")


def _states(opened: OpenTab) -> Component:
    asleep, awake = states_of(opened.nights, opened.analysis.wear, opened.signals.activity)
    if not len(asleep):
        return html.P("No night has any worn sleep to compare with waking time. You can add sleep in the Nights tab.")
    return graph("rhythm-histograms", states_figure(asleep, awake, opened.analysis.unit), scrollZoom=False)


def _table(names: list[Any], rows: list[list[Any]], **more: Any) -> Component:
    """A table whose short rows end in one wide cell."""
    body = [
        html.Tr([*map(html.Td, cells[:-1]), html.Td(cells[-1], colSpan=len(names) - len(cells) + 1)]) for cells in rows
    ]
    return html.Table(
        [html.Thead(html.Tr([html.Th(name) for name in names])), html.Tbody(body)], className="figures", **more
    )
