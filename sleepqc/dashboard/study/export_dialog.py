"""The one dialog for every export, with a preview."""

import csv
import io
from dataclasses import asdict, replace
from itertools import islice, zip_longest
from typing import Any
from urllib.parse import urlencode

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.dashboard.downloads import file_name
from sleepqc.dashboard.widgets import attributes, close_button, dialog
from sleepqc.errors import SleepQCError
from sleepqc.exports import FORMATS
from sleepqc.exports.source import ExportOptions, ExportSource
from sleepqc.study.study import Study
from sleepqc.text import counted

NIGHTS = {"all": "All nights", "reviewed_only": "Only nights that a person decided"}
PRIVACY = {
    "own": "Dates and names",
    "deidentified": "De-identified",
    "keep_ids": "De-identified, but keep participant IDs",
}
BARRED = "The formats that are struck out need dates or names."
SAMPLE, ROWS, COLUMNS, LINES, CELL_LENGTH = 3, 10, 120, 60, 28  # in a preview


def layout() -> Component:
    choices = [
        html.Fieldset([html.Legend("Nights"), dcc.RadioItems(NIGHTS, "all", id="export-nights", inline=True)]),
        html.Fieldset([html.Legend("Form"), dcc.RadioItems(PRIVACY, "own", id="export-privacy", inline=True)]),
        html.P(BARRED, id="export-barred", className="muted", hidden=True),
        html.Div(id="export-warnings", role="status"),
        html.P(id="export-about"),
        html.Div(id="export-preview", tabIndex=0),
    ]
    body = [
        dcc.RadioItems(_formats(False), "nights", id="export-format"),
        html.Div(choices, className="export-choices"),
    ]
    download = html.A("Download", id="export-download", className="button primary", hidden=True)
    return dialog(
        "export",
        "Export",
        dcc.Store(id="export-asked"),
        html.Div(body, className="export-body"),
        buttons=[close_button("Close"), download],
    )


def register(app: Dash, study: Study, study_id: str) -> None:
    @app.callback(
        Output("export-format", "options"),
        Output("export-barred", "hidden"),
        Input("export-privacy", "value"),
        prevent_initial_call=True,
    )
    def offer_formats(privacy: str) -> tuple[object, bool]:
        return _formats(privacy != "own"), privacy == "own"

    @app.callback(
        Output("export-about", "children"),
        Output("export-warnings", "children"),
        Output("export-preview", "children"),
        Output("export-download", "href"),
        Output("export-download", "download"),
        Output("export-download", "hidden"),
        Input("export-asked", "data"),
        Input("export-format", "value"),
        Input("export-nights", "value"),
        Input("export-privacy", "value"),
        prevent_initial_call=True,
    )
    def show(asked: object, name: str, nights: str, privacy: str) -> tuple[object, ...]:
        if not asked:
            raise PreventUpdate
        chosen = FORMATS[name]
        options = ExportOptions(nights == "reviewed_only", privacy != "own", privacy == "keep_ids")
        if name == "key":
            options = ExportOptions()
        about = [html.Strong(f"{chosen.label}. "), chosen.about]
        try:
            source = ExportSource(study, options, SAMPLE)
            chosen.check(options)
            preview = _preview(name, source)
            warnings = [*source.warnings(), *chosen.warnings(replace(source, sample=len(study.entries)))]
        except SleepQCError as error:
            return about, [html.P(str(error))], None, None, None, True
        if name == "key":
            warnings = ["The key holds file names and dates. Do not send it with the de-identified tables."]
        if pending := sum(review.status == "pending" for review in source.reviews):
            warnings.append(f"Not analysed yet: {counted(pending, 'recording')}. The download waits for that.")
        query = urlencode({"study": study_id, **{key: 1 for key, value in asdict(options).items() if value}})
        suffix = chosen.file_name.rpartition(".")[2]
        address = f"/export/{name}.{suffix}?{query}"
        return about, [html.P(line) for line in warnings], preview, address, file_name(chosen, options), False


def _formats(deidentified: bool) -> Any:
    options = []
    for name, each in FORMATS.items():
        first = next(key for key, other in FORMATS.items() if other.group == each.group) == name
        label = html.Span(each.label, **attributes(data_group=each.group) if first else {})
        barred = deidentified and not each.deidentifies and name != "key"  # the key goes with such tables
        options.append({"value": name, "label": label, "disabled": barred})
    return options


def _preview(name: str, source: ExportSource) -> list[Component]:
    chosen = FORMATS["nights" if name == "xlsx" else name]
    caption = "The first rows of its Nights sheet" if name == "xlsx" else "The first rows"
    if chosen.files:
        tables = ((path, content) for path, content in chosen.files(source) if path.endswith((".csv", ".tsv")))
        path, content = next(tables, (".csv", b""))
        caption = f"The first rows of {path}"
    else:
        path, content = chosen.file_name, b"".join(islice(chosen.content(source), 2))
    text = content[: 2**20].decode(errors="ignore")
    if not path.endswith((".csv", ".tsv")):
        return [html.Pre("\n".join(text.splitlines()[:LINES]))]
    reader = csv.reader(io.StringIO(text, newline=""), delimiter="\t" if path.endswith(".tsv") else ",")
    rows = list(islice(reader, ROWS + 1))
    if len(rows) < 2:
        return [html.P("There is nothing to export with these choices yet.", className="muted")]
    # One text for each column, since Dash is slow to draw a thousand cells.
    columns = islice(zip_longest(*rows, fillvalue=""), COLUMNS)
    blocks = [html.Div([html.Strong(head), "\n".join(map(_shortened, cells))]) for head, *cells in columns]
    return [
        html.P(f"{caption}, in {counted(len(rows[0]), 'column')}", className="muted"),
        html.Div(blocks, className="export-table"),
    ]


def _shortened(cell: str) -> str:
    line = " ".join(cell.split())
    return line if len(line) <= CELL_LENGTH else f"{line[: CELL_LENGTH - 1]}…"
