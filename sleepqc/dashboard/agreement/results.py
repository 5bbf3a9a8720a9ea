"""What the Agreement page shows of a comparison of methods: rankings and plots first, and the statistics beneath."""

from dash import dcc, html
from dash.development.base_component import Component

from sleepqc.clock import EDGES
from sleepqc.dashboard.agreement.job import ComparisonStatus
from sleepqc.dashboard.agreement.widgets import HOW_TO_READ, heading, message, nights_plot, table_of
from sleepqc.dashboard.widgets import first_lines, graph
from sleepqc.exports.tables.agreement import TABLES, file_name, filled_tables
from sleepqc.figures.agreement import edge_plot, roc_plot, total_plots
from sleepqc.figures.agreement_html import REPORT
from sleepqc.text import counted
from sleepqc.validation.display import DisplayTable
from sleepqc.validation.methods import wording
from sleepqc.validation.methods.run import Validation

DOWNLOADS = "/agreement-files/"
INTRODUCTION = (
    "Choose a reference and press Compare. Presses and diaries are hidden from the detectors, so the result shows "
    "how well each does on its own. Your decisions are not changed."
)


def results(status: ComparisonStatus) -> list[Component | None]:
    if status.running:
        return [message("Comparing…", "You can review nights meanwhile. The result will wait for you here.")]
    if status.failure:
        return [message("Nothing was compared", status.failure)]
    if not (result := status.result):
        return [message("Which method suits this study?", INTRODUCTION)]
    files = {REPORT: "The report, with every plot"} | {file_name(name): TABLES[name] for name in filled_tables(result)}
    head = heading(wording.title(result), wording.verdicts(result), result.caveats, f"{DOWNLOADS}{status.mark}/", files)
    titles = [shown.title for shown in wording.statistics(result)]
    problems = f"{counted(len(result.problems), 'thing')} to check in the reference or the recordings"
    return [
        html.Section(
            [
                *head,
                _fold(problems, result.problems, "fold problems"),
                _fold(f"{counted(len(result.left_out), 'method')} not compared", result.left_out, "fold"),
            ],
            className="card",
        ),
        _ranked(result, wording.night_ranking(result), "night_summary", "edges"),
        _ranked(result, wording.epoch_ranking(result), "epoch_summary", "epochs", result.epoch_caveat),
        html.Section(
            [
                html.H2("For the statistician"),
                dcc.RadioItems(titles, next(iter(titles), None), id="agreement-statistic", inline=True),
                html.Div(id="agreement-statistic-table"),
            ],
            className="card statistics",
            hidden=not titles,
        ),
    ]


def edge_plots(result: Validation, method: str) -> list[Component]:
    return [nights_plot(edge, edge_plot(result, method, edge)) for edge in EDGES]


def epoch_plots(result: Validation, method: str) -> list[Component]:
    totals = (nights_plot(total, figure) for total, figure in total_plots(result, method).items())
    return [html.Div(graph("agreement-roc", roc_plot(result, method), scrollZoom=False)), *totals]


def statistic(result: Validation, title: str) -> list[Component]:
    """The table of one statistic, since Dash takes seconds to draw the cells of them all."""
    return [part for shown in wording.statistics(result) if shown.title == title for part in table_of(shown)]


def _fold(summary: str, lines: list[str], look: str) -> Component | None:
    items = html.Ul([html.Li(line) for line in first_lines(lines, "more, which the report lists")])
    return html.Details([html.Summary(summary), items], className=look) if lines else None


def _ranked(result: Validation, shown: DisplayTable, table: str, name: str, caveat: str = "") -> Component | None:
    if not (methods := {row["method"]: result.methods[row["method"]].label for row in result.tables[table]}):
        return None
    chooser = dcc.Dropdown(
        methods, next(iter(methods)), id=f"agreement-{name}-method", clearable=False, searchable=False, maxHeight=320
    )
    label = html.Label("Plots of", htmlFor=f"agreement-{name}-method")
    parts = [
        html.H2(shown.title),
        html.P(caveat, className="caveat", hidden=not caveat),
        *table_of(shown, "ranking"),
        html.Div([label, chooser, html.Span(HOW_TO_READ, className="muted")], className="plot-choice"),
        html.Div(id=f"agreement-{name}-plots", className="agreement-plots"),
    ]
    return html.Section(parts, id=f"agreement-{name}", className="card")
