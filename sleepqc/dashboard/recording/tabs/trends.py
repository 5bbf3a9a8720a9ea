"""The Trends tab: a table of the nights, their course over weeks to years, and daily values beside them."""

from statistics import fmean
from typing import Any

import numpy as np
from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from sleepqc.clock import day_text
from sleepqc.dashboard.recording.results import result_text
from sleepqc.dashboard.recording.tabs import trends_table
from sleepqc.dashboard.recording.tabs.finding import Finding, bar, without_sleep
from sleepqc.dashboard.recording.tabs.shown import SHOWN_NIGHT, OpenTab, Shown, open_tab
from sleepqc.dashboard.widgets import graph, plot_key, term
from sleepqc.dashboard.words import dated
from sleepqc.figures import style, trends
from sleepqc.figures.style import BLANK, Figure
from sleepqc.figures.trends import LONG_NIGHTS
from sleepqc.stats.trends import (
    FEWEST_PAIRS,
    MOST_MISSING,
    WINDOW_DAYS,
    Slope,
    autocorrelation,
    backward_average,
    weekday_adjusted_slope,
)
from sleepqc.study.study import Study
from sleepqc.text import counted
from sleepqc.variables import measure
from sleepqc.variables.trends import NightlySeries, Pairing
from sleepqc.variables.validity import night_result
from sleepqc.zone import LocalClock

MEASURES = {"results": "Sleep", "timing": "Regularity"}
PAIRINGS = {"before": "with the night before", "after": "with the night after"}
AVERAGE_NEEDS = f"needs {WINDOW_DAYS - MOST_MISSING} valid nights among {WINDOW_DAYS} in a row"
NO_VALID_NIGHT = "No night is valid. The table says why."
UNUSUAL_MIN = 90  # of sleep time, from the other nights' mean
HINTS = {
    "Night by night": "Each valid night's results. Regularity has STRI, how well a night matches the usual one, and "
    "immobility, the share of it without movement",
    "By weekday": "A clock face with a ring for each evening's weekday, and each night's onset and offset on it",
    "Autocorrelation of duration": "Whether a long night tends to be followed by a long or a short one, days later",
}
NO_DAILY_VALUES = (
    "To plot ratings, caffeine or clinical scores beside the nights, add a table to the study's folder with the "
    "columns participant and date, and one column of numbers for each. No table has values for {} yet."
)


def layout(opened: OpenTab) -> list[Component]:
    """The tab with empty plots. The callbacks draw them, since the browser remembers the chosen column."""
    kept: dict[str, Any] = {"persistence": True, "persistence_type": "memory"}
    series_keys: list[Component] = [dcc.RadioItems(MEASURES, "results", id="trends-measures", inline=True, **kept)]
    if long := _is_long(opened):
        meaning = f"Of a night and those before it; {AVERAGE_NEEDS}"
        series_keys.append(plot_key(f"{WINDOW_DAYS}-day average", style.ACCENT, meaning, "line"))
    clock_keys = [
        plot_key("Onset", trends.ONSET, "When the sleep starts", "dot"),
        plot_key("Offset", trends.OFFSET, "When it ends", "diamond"),
    ]
    series = _card("Night by night", "", series_keys, graph("trends-series", BLANK, doubleClick=False), "trends-count")
    weekdays = _card("By weekday", "Large = median", clock_keys, html.Div(id="trends-weekdays"), hidden=not long)
    lags = _card("Autocorrelation of duration", "Band: within chance", [], html.Div(id="trends-lags"), hidden=not long)
    cards, look = [series, weekdays, _daily_card(opened), lags], "trends long" if long else "trends"
    table = html.Section(id="trends-table", className="card")
    return [bar(), table, html.Div(cards, className=look, hidden=len(opened.nights) < 2)]


def finding(opened: OpenTab) -> Finding:
    """Whether the night counts, and how its sleep time stands to the person's other nights."""
    if not opened.night.sleep:
        return without_sleep(opened.night)
    results = {night.date: night_result(opened.review, night, opened.signals) for night in opened.nights}
    scored, reason = results.pop(opened.night.date)
    if reason:
        return Finding(
            f"This night is not in the means. {reason}", "Open it to see whether its edges are right.", judges=False
        )
    others = [each.scored.tst_min for each in results.values() if not each.invalid_reason and each.scored.tst_min]
    if scored.tst_min is None or not others:
        return Finding("This night is valid, but there is no other sleep time to compare it with.", judges=False)
    own, usual = (result_text("tst_min", minutes) for minutes in (scored.tst_min, fmean(others)))
    more = scored.tst_min - fmean(others)
    within = f"within {UNUSUAL_MIN} min of"
    how = within if abs(more) <= UNUSUAL_MIN else "far above" if more > 0 else "far below"
    text = f"This night's sleep time of {own} is {how} the mean of the other valid nights, {usual}."
    return Finding(text, "" if how == within else "Open it and check both edges.", judges=False)


def register(app: Dash, study: Study) -> None:
    @app.callback(
        Output("trends-series", "figure"),
        Output("trends-finding", "children"),
        Output("trends-scatter", "figure"),
        Output("trends-table", "children"),
        Output("trends-count", "children"),
        Output("trends-weekdays", "children"),
        Output("trends-lags", "children"),
        SHOWN_NIGHT,
        Input("trends-column", "value"),
        Input("trends-pairing", "value"),
        Input("trends-measures", "value"),
    )
    def draw(shown: Shown, column: str | None, pairing: Pairing, measures: trends.Measures) -> tuple[object, ...]:
        opened = open_tab(study, shown)
        review, measured = opened.review, measure(study, opened.review)
        nightly = NightlySeries(measured.nights)
        words: list[Component] = []
        daily, scatter = None, BLANK
        if column and (values := review.daily_values.get(column)):
            daily = trends.Daily(column, nightly.paired(values, pairing), nightly.days_to_value(pairing))
            words, scatter = _model(nightly, daily, _pairing_example(nightly, daily, review.clock))
        series = trends.series_figure(nightly, daily, measures, opened.night.date)
        table = trends_table.table(measured, opened.night, whole=not _is_long(opened))
        months = (_weekdays(nightly), _lags(nightly)) if _is_long(opened) else (None, None)
        return series, words, scatter, table, _count(nightly), *months


def _is_long(opened: OpenTab) -> bool:
    return len(opened.nights) >= LONG_NIGHTS


def _card(
    title: str, about: str, keys: list[Component], body: Component, about_id: str = "", hidden: bool = False
) -> Component:
    named: dict[str, Any] = {"id": about_id} if about_id else {}
    head = [
        html.H2(term(title, HINTS[title])),
        html.Span(about, className="muted", **named),
        html.Div(keys, className="plot-keys"),
    ]
    return html.Section([html.Header(head), body], className="card", hidden=hidden)


def _daily_card(opened: OpenTab) -> Component:
    names = list(opened.review.daily_values)
    kept: dict[str, Any] = {"persistence_type": "memory", "persistence": repr(names)}
    first = names[0] if names else None
    choices = [
        html.H2(term("Daily values", "Your own ratings or scores for each day, against the length of sleep")),
        dcc.Dropdown(names, first, id="trends-column", clearable=False, searchable=False, maxHeight=160, **kept),
        dcc.RadioItems(PAIRINGS, "before", id="trends-pairing", inline=True, **kept),
    ]
    parts = [
        html.Header(choices),
        html.Div(id="trends-finding", role="status"),
        graph("trends-scatter", BLANK, scrollZoom=False),
        None if names else _needs(NO_DAILY_VALUES.format(opened.review.participant)),
    ]
    look = "card daily-values" if names else "card daily-values none"
    return html.Section(parts, className=look, hidden=not (names or _is_long(opened)))


def _model(nightly: NightlySeries, daily: trends.Daily, example: str) -> tuple[list[Component], Figure]:
    fit = weekday_adjusted_slope(daily.values, nightly.duration_min, nightly.weekdays)
    pairs = int(np.count_nonzero(~np.isnan(daily.values + nightly.duration_min)))
    headline, detail = model_words(daily.name, fit, pairs)
    words: list[Component] = [html.Strong(headline), html.P(detail), html.P(example, className="muted")]
    return words, trends.scatter_figure(nightly, daily, fit.slope if fit else None) if pairs else BLANK


def model_words(name: str, fit: Slope | None, pairs: int) -> tuple[str, str]:
    """A headline, and the figures behind it."""
    if not fit and pairs < FEWEST_PAIRS:
        return "Too few nights for a model.", f"It needs {FEWEST_PAIRS} valid nights with a value, and has {pairs}."
    if not fit:
        return "No model can be fitted.", f"Either {name} or the sleep's duration does not vary within weekdays."
    way = "longer" if fit.slope > 0 else "shorter"
    headline = (
        f"Sleep was {_minutes(abs(fit.slope), fit)} min {way} for each unit by which {name} was higher."
        if fit.p < 0.05
        else f"No clear link between {name} and the length of sleep."
    )
    slope, low, high = (_minutes(each, fit, "+") for each in (fit.slope, fit.low, fit.high))
    p = "p < 0.001" if fit.p < 0.001 else f"p = {fit.p:.3f}"
    return headline, (
        f"Slope {slope} min, 95% interval {low} to {high}, {p}, n = {fit.n} nights. "
        "Within this person, adjusted for weekday. A link is not a cause."
    )


def _pairing_example(nightly: NightlySeries, daily: trends.Daily, clock: LocalClock) -> str:
    """The first pair, with real dates, which cannot be misunderstood as a rule can."""
    for day, value in zip(nightly.dates, daily.values, strict=True):
        if not np.isnan(value) and day in nightly.valid and (sleep := nightly.valid[day].night.sleep):
            start, end = dated(sleep.start, clock), dated(sleep.end, clock)
            return f"So {day_text(day + daily.shift)}’s value goes with the sleep from {start} to {end}."
    return ""


def _minutes(value: float, fit: Slope, sign: str = "") -> str:
    """Minutes to three digits of the interval's far end, so that a slope for each step or milligram is not 0."""
    decimals = max(0, 2 - int(np.floor(np.log10(max(abs(fit.low), abs(fit.high))))))
    return f"{value:{sign},.{decimals}f}".replace("-", "−")


def _count(nightly: NightlySeries) -> str:
    count = f"{len(nightly.valid):,} of {counted(len(nightly.nights), 'night')} valid."
    if len(nightly.nights) >= LONG_NIGHTS and np.isnan(backward_average(nightly.duration_min)).all():
        return f"{count} An average {AVERAGE_NEEDS}."
    return f"{count} Click to open a night. Scroll to zoom."


def _weekdays(nightly: NightlySeries) -> Component:
    if not nightly.valid:
        return _needs(NO_VALID_NIGHT)
    return graph("trends-clock", trends.clock_figure(nightly), scrollZoom=False)


def _lags(nightly: NightlySeries) -> Component:
    r, pairs = autocorrelation(nightly.duration_min)
    if not np.isnan(r).all():
        return graph("trends-autocorrelation", trends.autocorrelation_figure(nightly), scrollZoom=False)
    if pairs.max() >= FEWEST_PAIRS:
        return _needs("The valid nights are all equally long, so there is nothing to correlate.")
    return _needs(
        f"This needs {FEWEST_PAIRS + 1} valid nights in a row, and {FEWEST_PAIRS + 7} to show a weekly pattern. "
        f"The recording has {counted(len(nightly.valid), 'valid night')}."
    )


def _needs(text: str) -> Component:
    return html.P(text, className="trends-needs")
