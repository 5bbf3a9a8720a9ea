"""The study's page: progress, and a grid of its recordings with the worst first."""

from collections.abc import Callable
from typing import Any

import dash_ag_grid
from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from sleepqc.dashboard.study_grid import GRID, grid_row
from sleepqc.dashboard.widgets import attributes, command_button
from sleepqc.plural import counted
from sleepqc.review.review import Review
from sleepqc.review.study import Study

FILTERS: dict[str, Callable[[Review], bool]] = {
    "All": lambda review: True,
    "Needs a look": lambda review: review.to_review and (review.nights_needing_look > 0 or review.ch_flag == "open"),
    "CH fails": lambda review: review.fails_ch,
    "To review": lambda review: review.to_review,
    "Reviewed": lambda review: review.status == "reviewed",
    "Flagged or excluded": lambda review: bool(review.mark("flagged") or review.mark("excluded")),
    "Cannot be read": lambda review: bool(review.problem),
}
EXPORTS = {
    "nights": ("Nights table (CSV)", "A row a night: automatic and corrected times"),
    "recordings": ("Recordings table (CSV)", "A row a file: screening, cosinor, CH, status"),
}


def layout(study: Study) -> Component:
    if not study.entries:
        advice = (
            "Put Actiware, AWD, ActTrust or raw .bin, .cwa or .gt3x files, or tables of times and activity, in "
            f"{study.root}. Then reload this page."
        )
        return html.Div([html.H1("No recordings here yet"), html.P(advice), _other_files(study)], className="message")
    downloads = [
        html.A([html.Strong(name), html.Span(text)], href=f"/export/{layout}.csv", download=f"sleepqc_{layout}.csv")
        for layout, (name, text) in EXPORTS.items()
    ]
    top = [
        html.Div(id="study-progress", className="tiles"),
        html.Details([html.Summary("Export", className="button"), html.Div(downloads)], className="menu"),
        command_button("review_next", "Review next", "primary"),
    ]
    remembered: dict[str, Any] = {"persistence": True, "persistence_type": "session"}
    filters = [
        dcc.RadioItems(list(FILTERS), "All", id="study-filter", inline=True, **remembered),
        dcc.Input("", id="study-search", type="search", placeholder="Find a recording", **remembered),
    ]
    return html.Div(
        [
            html.Section(top, className="card overview", **attributes(aria_label="Progress")),
            html.Div(filters, className="filters"),
            dash_ag_grid.AgGrid(id="study-grid", **GRID),
            _other_files(study),
        ],
        className="study",
    )


def register(app: Dash, study: Study) -> None:
    @app.callback(
        Output("study-grid", "rowData"),
        Output("study-progress", "children"),
        Input("study-filter", "value"),
        Input("study-search", "value"),
        Input("job-progress", "value"),
        Input("job-running", "data"),
        Input("saved", "data"),
    )
    def show_recordings(chosen: str, search: str | None, *_: object) -> tuple[list[dict[str, Any]], list[Component]]:
        reviews = sorted(study.reviews(), key=lambda review: review.urgency, reverse=True)
        wanted = (search or "").strip().casefold()
        rows = [grid_row(review) for review in reviews if FILTERS[chosen](review) and wanted in review.name.casefold()]
        return rows, _progress(reviews)


def _progress(reviews: list[Review]) -> list[Component]:
    nights = sum(len(review.nights) for review in reviews)
    decided = sum(review.nights_decided for review in reviews)
    unreadable = sum(bool(review.problem) for review in reviews)
    finished = sum(review.status in ("reviewed", "excluded") for review in reviews)

    def tile(label: str, value: int, rest: str = "", *more: Component) -> Component:
        return html.Div([html.Span(label, className="label"), html.Strong(f"{value:,}"), html.Span(rest), *more])

    return [
        tile("Nights reviewed", decided, f" of {nights:,}", html.Progress(value=str(decided), max=str(nights or 1))),
        tile("Flagged nights left", sum(review.nights_needing_look for review in reviews)),
        tile("CH flags to decide", sum(review.to_review and review.ch_flag == "open" for review in reviews)),
        tile("Recordings finished", finished, f" of {len(reviews) - unreadable:,}"),
        *([tile("Files that cannot be read", unreadable)] if unreadable else []),
    ]


def _other_files(study: Study) -> Component:
    summary = html.Summary(f"Not recordings, so left alone: {counted(len(study.other_files), 'file')}")
    return html.Details(
        [summary, html.P(", ".join(study.other_files))], className="others", hidden=not study.other_files
    )
