"""The figures between reviewers, and of automatic against corrected nights, with their downloads."""

from dash import Dash, Input, Output, State, html
from dash.development.base_component import Component

from sleepqc.dashboard.agreement.widgets import HOW_TO_READ, heading, message, nights_plot, table_of
from sleepqc.dashboard.downloads import Download, NoSuchDownloadError, download_route
from sleepqc.errors import SleepQCError
from sleepqc.exports.tables.agreement import PAIRED_FILES, PAIRED_TABLES, paired_csv
from sleepqc.figures.agreement import paired_plots
from sleepqc.study.study import Study
from sleepqc.validation.reviewers.comparisons import COMPARISONS
from sleepqc.validation.reviewers.paired import Agreement
from sleepqc.validation.reviewers.wording import summarise

DOWNLOADS = "/agreement-tables/"


def layout(name: str) -> Component:
    return html.Div(message("Comparing…"), id=f"agreement-{name}", className="paired")


def register(app: Dash, study: Study) -> None:
    for name in COMPARISONS:
        _register_findings(app, study, name)

    @download_route(app.server, f"{DOWNLOADS}<file>")
    def download_paired(file: str) -> Download:
        name, table = PAIRED_FILES.get(file, ("", ""))
        if not (name and (result := COMPARISONS[name](study)).nights):
            raise NoSuchDownloadError("There is no such table. Reload the page.")
        return file, paired_csv(result, table)


def _register_findings(app: Dash, study: Study, name: str) -> None:
    @app.callback(
        Output(f"agreement-{name}", "children"),
        Input("agreement-changed", "data"),
        Input("study-changed", "data"),
        Input("job-running", "data"),
        State("agreement-study", "data"),
    )
    def show_findings(_: object, __: object, ___: object, study_id: str) -> list[Component]:
        try:
            return _findings(COMPARISONS[name](study), study_id)
        except SleepQCError as error:
            return [message("Nothing was compared", str(error))]


def _findings(result: Agreement, study_id: str) -> list[Component]:
    summary = summarise(result)
    if not summary.tables:
        return [message(summary.title, *summary.verdicts, *summary.caveats)]
    files = {file: PAIRED_TABLES[table] for file, (name, table) in PAIRED_FILES.items() if name == result.name}
    head = heading(summary.title, summary.verdicts, summary.caveats, DOWNLOADS, files, f"?study={study_id}")
    plots = [nights_plot(f"{result.name}-{measure}", figure) for measure, figure in paired_plots(result).items()]
    cards = [[html.H2(shown.title), *table_of(shown)] for shown in summary.tables]
    cards[0] += [html.Div(plots, className="agreement-plots"), html.P(HOW_TO_READ, className="muted")]
    return [html.Section(parts, className="card") for parts in (head, *cards)]
