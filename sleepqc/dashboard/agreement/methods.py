"""The tab that compares methods: its form, its callbacks, and the route for its downloads."""

import time
from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.dashboard.agreement.job import Comparisons
from sleepqc.dashboard.agreement.results import DOWNLOADS, edge_plots, epoch_plots, results, statistic
from sleepqc.dashboard.downloads import Download, NoSuchDownloadError, download_route
from sleepqc.dashboard.widgets import callback_button
from sleepqc.detectors import DETECTORS
from sleepqc.exports.tables.agreement import file_name, filled_tables, table_csv
from sleepqc.figures.agreement_html import REPORT, report_html
from sleepqc.scorers import SCORERS, USUAL_SCORERS
from sleepqc.scorers.panesar import PANESAR, suits
from sleepqc.study.study import Study
from sleepqc.validation.methods.run import Validation
from sleepqc.validation.references.choices import ReferenceChoice, study_choices
from sleepqc.validation.rows import having

POLL_MS = 500
FIELDS = ("reference", "detectors", "scorers", "printed")
MORE = "For more, put a diary, hypnograms or a table of nights (recording, onset, offset) in the study's folder."


def layout(study_id: str) -> list[Component]:
    remembered: dict[str, Any] = {"persistence": study_id, "persistence_type": "session"}

    def methods(name: str, labels: dict[str, str]) -> Component:
        boxes = dcc.Checklist(labels, list(labels), id=f"agreement-{name}", **remembered)
        return html.Fieldset([html.Legend(name.capitalize()), boxes])

    references = [
        html.Legend("Reference"),
        dcc.RadioItems([], id="agreement-reference"),
        html.P("Looking for references…", id="agreement-more", className="muted"),
    ]
    printed = [
        html.Summary("As in Panesar et al. (2025)"),
        dcc.Checklist({name: each.label for name, each in PANESAR.items()}, [], id="agreement-printed", **remembered),
        dcc.Checklist({"collapse": "Collapse 30 s to minutes"}, [], id="agreement-collapse", **remembered),
    ]
    form = [
        html.Fieldset(references),
        methods("detectors", {name: each.label for name, each in DETECTORS.items()}),
        methods("scorers", {name: SCORERS[name].label for name in USUAL_SCORERS}),
        html.Details(printed, id="agreement-panesar", className="fold", hidden=True),
    ]
    progress = [
        html.Span(id="agreement-done", role="status"),
        html.Progress(id="agreement-progress", value="0", max="1"),
        callback_button("Cancel", "small", id="agreement-cancel"),
    ]
    actions = [
        html.Div(progress, id="agreement-running", hidden=True),
        callback_button("Compare", "primary", id="agreement-start", disabled=True),
    ]
    return [
        html.Aside([html.Div(form), html.Footer(actions)], className="card"),
        html.Div(id="agreement-results", className="findings"),
        dcc.Store(id="agreement-mark"),
        dcc.Store(id="agreement-compared", storage_type="session"),
        dcc.Interval(id="agreement-poll", interval=POLL_MS, disabled=True),
    ]


def register(app: Dash, study: Study) -> None:
    comparisons = Comparisons(study)

    @app.callback(
        Output("agreement-reference", "options"),
        Output("agreement-reference", "value"),
        Output("agreement-more", "children"),
        Output("agreement-panesar", "hidden"),
        Input("study-changed", "data"),
        Input("job-running", "data"),
        State("agreement-reference", "value"),
        State("agreement-compared", "data"),
    )
    def offer_references(_: object, __: object, chosen: str | None, last: Any) -> tuple[Any, Any, str, bool]:
        choices = study_choices(study)
        usable = [key for key, choice in choices.items() if choice.usable]
        value = next((key for key in (chosen, last and last["reference"], *usable) if key in usable), None)
        options = [_option(key, choice) for key, choice in choices.items()]
        half_minutes = any(review.analysis and suits(review.analysis.epoch_s) for review in study.reviews())
        # Sending the same value back would undo a click made while the references were counted.
        return options, no_update if value == chosen else value, MORE, not half_minutes

    app.clientside_callback(
        "(reference, ...methods) => !reference || !methods.flat().length",
        Output("agreement-start", "disabled"),
        *(Input(f"agreement-{name}", "value") for name in FIELDS),
    )

    @app.callback(
        Output("agreement-compared", "data"),
        Input("agreement-start", "n_clicks"),
        *(State(f"agreement-{name}", "value") for name in (*FIELDS, "collapse")),
        prevent_initial_call=True,
    )
    def start(
        clicks: int | None, key: str, detectors: list[str], scorers: list[str], printed: list[str], collapse: list[str]
    ) -> dict[str, Any]:
        if not clicks:
            raise PreventUpdate
        comparisons.own.start(
            key, None if set(detectors) == set(DETECTORS) else detectors, scorers + printed, bool(collapse)
        )
        return {"reference": key, "at": time.time()}  # the same choice again must still wake `follow`

    @app.callback(
        Output("agreement-mark", "data"),
        Output("agreement-poll", "disabled"),
        Output("agreement-running", "hidden"),
        Output("agreement-progress", "value"),
        Output("agreement-done", "children"),
        Input("agreement-compared", "data"),
        Input("agreement-poll", "n_intervals"),
        Input("agreement-cancel", "n_clicks"),
        State("agreement-mark", "data"),
    )
    def follow(_: object, __: object, cancels: int | None, shown: str | None) -> tuple[Any, bool, bool, str, str]:
        if cancels and "agreement-cancel.n_clicks" in ctx.triggered_prop_ids:
            comparisons.own.cancel()
        status = comparisons.status
        text = f"Compared {status.done} of {status.total}" if status.total else "Starting"
        mark = no_update if status.mark == shown else status.mark
        return mark, not status.running, not status.running, str(status.done / (status.total or 1)), text

    @app.callback(Output("agreement-results", "children"), Input("agreement-mark", "data"))
    def show_results(_: object) -> list[Component | None]:
        return results(comparisons.status)

    @app.callback(Output("agreement-statistic-table", "children"), Input("agreement-statistic", "value"))
    def show_statistic(title: str) -> list[Component]:
        result = comparisons.status.result
        return statistic(result, title) if result else []

    for name, table, plots in (("edges", "night_summary", edge_plots), ("epochs", "epoch_summary", epoch_plots)):
        _register_plots(app, comparisons, name, table, plots)

    @download_route(app.server, f"{DOWNLOADS}<mark>/<file>")
    def download_agreement(mark: str, file: str) -> Download:
        status = comparisons.status
        tables = {file_name(name): name for name in filled_tables(status.result)} if status.result else {}
        if not status.result or mark != status.mark or file not in (REPORT, *tables):
            raise NoSuchDownloadError("This comparison is no longer kept. Reload the page.")
        return file, report_html(status.result) if file == REPORT else table_csv(status.result, tables[file])


def _option(key: str, choice: ReferenceChoice) -> dict[str, Any]:
    label = [html.Span(choice.label, title=choice.label), html.Span(choice.amount, className="muted")]
    return {"value": key, "label": html.Span(label, className="reference"), "disabled": not choice.usable}


def _register_plots(
    app: Dash, comparisons: Comparisons, name: str, table: str, plots: Callable[[Validation, str], list[Component]]
) -> None:
    @app.callback(Output(f"agreement-{name}-plots", "children"), Input(f"agreement-{name}-method", "value"))
    def show_plots(method: str) -> list[Component]:
        result = comparisons.status.result
        if not (result and having(result.tables[table], method=method)):
            raise PreventUpdate  # another tab has started a new comparison
        return plots(result, method)
