"""The study's page: progress, and a grid of its recordings with the worst first."""

import time
from collections.abc import Callable
from operator import itemgetter
from typing import Any

import dash_ag_grid
from dash import Dash, Input, Output, ctx, dcc, html, no_update
from dash.development.base_component import Component

from sleepqc.dashboard import reports
from sleepqc.dashboard.study import bulk_dialog, intake, rule_offer
from sleepqc.dashboard.study.grid import GRID, grid_row, result_cells
from sleepqc.dashboard.watch import Watch
from sleepqc.dashboard.widgets import attributes, button, command_button, first_lines, tile
from sleepqc.review.blinding import is_blind
from sleepqc.review.pairs import disputes
from sleepqc.review.queue import nights_to_look_at, urgency
from sleepqc.review.review import Review, per_review
from sleepqc.study.bulk import last_batch
from sleepqc.study.review_cache import ReviewCache
from sleepqc.study.study import Study
from sleepqc.text import counted

FILTERS: dict[str, Callable[[Review], bool]] = {
    "All": lambda review: True,
    "Needs a look": lambda review: review.to_review and (nights_to_look_at(review) > 0 or review.ch_to_decide),
    "Unfinished": lambda review: review.to_review,
    "Done": lambda review: review.status == "reviewed",
    "CH fails": lambda review: review.fails_ch,
    "Set aside": lambda review: bool(review.mark("flagged") or review.mark("excluded")),
    "Unreadable": lambda review: bool(review.problem),
}
ALWAYS_OFFERED = 4  # the other filters show once they have a recording
RESULTS_S = (0.1, 1.0)  # the time for measuring nights: before the grid shows, and for each later filling


def layout(study: Study, study_id: str, watch: Watch, may_browse: bool) -> Component:
    top = [
        html.H1("Recordings", className="spoken"),
        html.Div(id="study-progress", className="tiles"),
        command_button("accept_confident"),
        command_button("review_next", "primary", show_key=True),
        button("All done: export the tables", "primary", id="study-done", data_command="show_export"),
    ]
    remembered: dict[str, Any] = {"persistence": study_id, "persistence_type": "session"}
    filters = [
        dcc.RadioItems(list(FILTERS), "All", id="study-filter", inline=True, **remembered),
        dcc.Input("", id="study-search", type="search", placeholder="Find a recording", **remembered),
        command_button("show_import"),
        command_button("show_export"),
        reports.study_button(study_id),
    ]
    return html.Div(
        [
            html.P(id="study-problem", role="alert", hidden=True),
            intake.demo_banner(study, may_browse),
            html.Section(top, id="overview", className="card overview", **attributes(aria_label="Progress")),
            html.Div(id="bulk-offer"),
            rule_offer.layout(study),
            _fold("warnings"),
            html.Div(filters, className="filters"),
            dcc.Interval(id="study-measuring", interval=100, max_intervals=0),
            dash_ag_grid.AgGrid(id="study-grid", **GRID),
            html.Footer(
                [html.Div([_fold("diaries"), _fold("ancillary"), _fold("others")]), intake.drop_zone(study, may_browse)]
            ),
        ],
        id="study",
        className=_look(study),
        **watch.following("study-changed"),
    )


def register(app: Dash, study: Study, review_cache: ReviewCache, watch: Watch) -> None:
    rule_offer.register(app, study, review_cache)

    @app.callback(
        Output("study-grid", "rowData"),
        Output("study-progress", "children"),
        Output("bulk-offer", "children"),
        Output("overview", "className"),
        Output("study-filter", "options"),
        Output("study-measuring", "max_intervals"),
        Input("study-measuring", "n_intervals"),
        Input("study-filter", "value"),
        Input("study-search", "value"),
        Input("job-progress", "value"),
        Input("job-running", "data"),
        Input("saved", "data"),
        Input("study-changed", "data"),
    )
    def show_recordings(ticks: int | None, chosen: str, search: str | None, *_: object) -> tuple[object, ...]:
        listed = sorted(map(_listed, review_cache.reviews()), key=itemgetter(0))
        reviews = [review for _, review, _ in listed]
        measured = _measure(study, listed, RESULTS_S[ctx.triggered_id == "study-measuring"])
        counts = {name: sum(map(holds, reviews)) for name, holds in FILTERS.items()}
        options = [
            {"value": name, "label": f"{name} ({count:,})"}
            for i, (name, count) in enumerate(counts.items())
            if count or i < ALWAYS_OFFERED or name == chosen
        ]
        wanted = (search or "").strip().casefold()
        rows = [
            row
            for _, review, row in listed
            if FILTERS[chosen](review) and wanted in f"{review.name}\n{review.participant}".casefold()
        ]
        look = "card overview" + " done" * _is_done(reviews)
        again = no_update if measured else (ticks or 0) + 1
        return rows, _progress(reviews), bulk_dialog.undo_offer(last_batch(reviews)), look, options, again

    @app.callback(
        Output("study", "className"),
        Output("study-problem", "children"),
        Output("study-problem", "hidden"),
        Output("demo-banner", "hidden"),
        Input("study-changed", "data"),
    )
    def show_state(_: object) -> tuple[str, str, bool, bool]:
        problem = f"{watch.problem} Until that is put right, this page shows the study as it was."
        return _look(study), problem, not watch.problem, not intake.is_demo(study)

    outline = per_review(study.outline)

    def warnings() -> list[str]:
        return study.warnings(map(outline, review_cache.reviews()))

    def diaries() -> list[str]:
        return [f"{path} ({layout})" for path, layout in study.diaries.items()]

    _fill_fold(app, "warnings", "thing", "{} to check in this study", warnings)
    _fill_fold(app, "diaries", "diary file", "{} found", diaries)
    _fill_fold(app, "ancillary", "table", "{} of daily values, phone events or places", lambda: study.ancillary_files)
    _fill_fold(app, "others", "file", "Not recordings, so left alone: {}", lambda: study.other_files)


@per_review
def _listed(review: Review) -> tuple[tuple[object, ...], Review, dict[str, Any]]:
    return urgency(review), review, grid_row(review)


def _measure(study: Study, listed: list[tuple[Any, Review, dict[str, Any]]], seconds: float) -> bool:
    """Adds their results to the rows that lack them, for a while. Gives whether it got through them all."""
    deadline = time.monotonic() + seconds
    for _, review, row in listed:
        if review.analysis and "valid" not in row:
            if time.monotonic() > deadline:
                return False
            # A cache that is too small has dropped some series, and the grid is not worth analysing those again.
            task = study.task(review)
            row |= (
                result_cells(review, study.signals(review))
                if task and study.analyser.has_series(task)
                else {"valid": None}
            )
    return True


def _is_done(reviews: list[Review]) -> bool:
    left = any(review.to_review or review.status == "pending" or disputes(review) for review in reviews)
    return not left and any(review.status == "reviewed" for review in reviews)


def _look(study: Study) -> str:
    return "study" if study.entries else "study empty"


def _fold(name: str) -> Component:
    """A list behind its summary. It is filled in place, so that it stays open while the study changes."""
    parts = [html.Summary(id=f"{name}-summary"), html.Ul(id=f"{name}-list")]
    return html.Details(parts, id=name, className="fold", hidden=True)


def _fill_fold(app: Dash, name: str, noun: str, summary: str, lines: Callable[[], list[str]]) -> None:
    """Keeps a fold up to date. The number of its lines, with `noun`, goes in the braces of `summary`."""

    @app.callback(
        Output(name, "hidden"),
        Output(f"{name}-summary", "children"),
        Output(f"{name}-list", "children"),
        Input("study-changed", "data"),
        Input("job-running", "data"),
    )
    def fill(*_: object) -> tuple[bool, str, list[Component]]:
        found = lines()
        return not found, summary.format(counted(len(found), noun)), [html.Li(line) for line in first_lines(found)]


def _progress(reviews: list[Review]) -> list[Component]:
    nights = sum(review.nights_to_review for review in reviews)
    seen = sum(review.nights_reviewed for review in reviews)
    in_bulk = sum(review.nights_bulk_accepted for review in reviews)
    unreadable = sum(bool(review.problem) for review in reviews)
    finished = sum(review.status in ("reviewed", "excluded") for review in reviews)
    second = sum(len(each.nights) - each.nights_decided for each in reviews if is_blind(each))
    disputed = sum(len(disputes(review)) for review in reviews)
    ch_flags = sum(review.to_review and review.ch_to_decide for review in reviews)
    start = button("Start", data_command="adjudicate")
    return [
        tile("Nights reviewed", seen, f" of {nights:,}", html.Progress(value=str(seen), max=str(nights or 1))),
        *([tile("Accepted in bulk", in_bulk)] if in_bulk else []),
        tile("Nights to look at", sum(map(nights_to_look_at, reviews))),
        *([tile("CH flags to decide", ch_flags)] if ch_flags else []),
        tile("Recordings finished", finished, f" of {len(reviews) - unreadable:,}"),
        *([tile("Your second review", second, " nights left")] if second else []),
        *([tile("To adjudicate", disputed, "", start)] if disputed else []),
        *([tile("Unreadable files", unreadable)] if unreadable else []),
    ]
