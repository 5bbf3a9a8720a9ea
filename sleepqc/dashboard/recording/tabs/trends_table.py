"""The table with which the Trends tab leads: a row for each night, under the means of the valid ones."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from sleepqc.clock import MINUTE, clock_text, day_text, duration_text
from sleepqc.dashboard.recording.results import MEANINGS, UNKNOWN, result_text
from sleepqc.dashboard.recording.team_view import night_state
from sleepqc.dashboard.recording.view import STATES
from sleepqc.dashboard.widgets import attributes, button, term
from sleepqc.review.nights import Night
from sleepqc.review.review import Review
from sleepqc.text import counted
from sleepqc.variables import Measured, MeasuredNight
from sleepqc.variables.summary import RESULTS, summarise

AROUND = 3  # nights on each side of the selected one, where the table is not whole
COLUMNS = {
    "Onset": "When the night's sleep starts, as it stands now",
    "Offset": "When it ends",
    **{label: MEANINGS[name] for name, label in RESULTS.items()},
    "Naps": "The total length of the naps in the night's 24 hours",
    "Valid": "Whether the night is valid by the study's rules, and so counts in the means",
}


def table(measured: Measured, selected: Night, whole: bool) -> Component:
    """The table of all nights or, unless `whole`, of the week around the selected one."""
    nights = measured.nights
    summary = summarise(measured.review, None, nights)  # without the series, which only the SRI and the rhythm need
    index = [each.night.date for each in nights].index(selected.date)
    first = 0 if whole else min(max(index - AROUND, 0), len(nights) - 2 * AROUND - 1)
    shown = nights if whole else nights[first : first + 2 * AROUND + 1]
    name = "Night" if whole else f"Nights {first + 1} to {first + len(shown)} of {len(nights):,} (↑ ↓ for others)"
    head = [html.Th(name, colSpan=2), *(html.Th(term(*column)) for column in COLUMNS.items())]
    edges = [summary[f"{edge}_mean"] for edge in ("onset", "offset")]
    means = [
        *(UNKNOWN if minutes is None else clock_text(round(minutes) * MINUTE) for minutes in edges),
        *(result_text(name, summary[f"{name}_mean"]) for name in RESULTS),
        _naps(summary["nap_min_mean"]),
        "",
    ]
    label = html.Th(f"Mean of {counted(summary['nights_valid'], 'valid night')}", colSpan=2, scope="row")
    rows = [_row(measured.review, each, each.night.date == selected.date) for each in shown]
    body = [html.Tr([label, *map(html.Td, means)], className="means"), *rows]
    return html.Table([html.Thead(html.Tr(head)), html.Tbody(body)], className="figures")


def _row(review: Review, measured: MeasuredNight, selected: bool) -> Component:
    night, state = measured.night, night_state(review, measured.night)
    edges = [review.clock.text(time) for time in (night.sleep.start, night.sleep.end)] if night.sleep else [UNKNOWN] * 2
    cells: list[Any] = [
        button(day_text(night.date), "link", data_command="open_night", data_night=night.date.isoformat()),
        html.Span(STATES[state][1], className="badge", **attributes(data_tone=state)),
        *edges,
        *(result_text(name, measured.values[name]) for name in RESULTS),
        _naps(measured.day.nap_min),
        "Yes" if measured.day.valid else f"No. {measured.day.invalid_reason}",
    ]
    marks = attributes(aria_current=str(selected).lower())
    return html.Tr([html.Td(cell) for cell in cells], className="" if measured.day.valid else "left-out", **marks)


def _naps(minutes: float | None) -> str:
    return UNKNOWN if minutes is None else duration_text(round(minutes * MINUTE))
