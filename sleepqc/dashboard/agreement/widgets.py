"""What the Agreement page's tabs share."""

from dash import html
from dash.development.base_component import Component

from sleepqc.dashboard.widgets import attributes, graph
from sleepqc.figures.style import Figure
from sleepqc.validation.display import DisplayTable

HOW_TO_READ = "Click a point to open its night. Solid line: the bias. Dashed: its 95% limits. Dotted: the trend."


def message(title: str, *texts: str) -> Component:
    return html.Div([html.H1(title), *map(html.P, texts)], className="message")


def nights_plot(name: str, figure: Figure) -> Component:
    """A plot whose points are nights. assets/study/agreement.mjs opens the one that is clicked."""
    return html.Div(graph(f"agreement-{name}", figure, scrollZoom=False), className="opens-nights")


def downloads(files: dict[str, tuple[str, str]]) -> Component:
    """A menu of downloads. `files` gives each one's label and name, by its address."""
    links = [
        html.A([html.Strong(label), html.Span(name)], href=url, download=name) for url, (label, name) in files.items()
    ]
    return html.Details([html.Summary("Download", className="button"), html.Div(links)], className="menu")


def table_of(shown: DisplayTable, look: str = "") -> list[Component]:
    head = html.Thead(html.Tr([html.Th(name) for name in shown.header]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in shown.rows])
    return [
        html.P(shown.note, className="muted"),
        html.Table([head, body], className=look, **attributes(data_text_columns=str(shown.text_columns))),
        html.P(" ".join(shown.reasons), className="muted", hidden=not shown.reasons),
    ]
