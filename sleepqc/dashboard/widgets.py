"""Small pieces that the pages share."""

from typing import Any

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from sleepqc.dashboard.shortcuts import SHORTCUTS, key_cap
from sleepqc.figures.style import Figure


def command_button(command: str, label: str, look: str = "", hint: bool = True) -> Component:
    """A button that does what its key does. A view may change its label, `<command>-label`, and hide or disable it."""
    shortcut = SHORTCUTS[command]
    cap = key_cap(shortcut.keys[0])
    return html.Button(
        [html.Span(label, id=f"{command}-label"), html.Kbd(cap, **attributes(aria_hidden="true")) if hint else None],
        id=command,
        className=f"button {look}",
        title=f"{shortcut.label} ({cap})",
        disable_n_clicks=True,
        **attributes(data_command=command),
    )


def attributes(**values: str) -> dict[str, Any]:
    """`aria_label="x"` as `aria-label="x"`."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def graph(graph_id: str, figure: Figure, **config: object) -> Component:
    return dcc.Graph(id=graph_id, figure=figure, config=plot_config(**config), responsive=True)


def plot_config(**changes: object) -> Any:
    """Without plotly's toolbar, whose Share button would send the chart to Plotly's cloud."""
    off = ("displayModeBar", "showSendToCloud", "showTips", "showAxisDragHandles")
    return {**dict.fromkeys(off, False), "scrollZoom": True, **changes}


def message_page(title: str, text: str, *more: Component) -> Component:
    back = dcc.Link("Back to the study", href="/", className="button")
    return html.Div([html.H1(title), html.P(text), *more, back], className="message")


def call_script(app: Dash, function: str, *arguments: Input | Output, folder: str = "recording") -> None:
    """Runs a function of assets/<folder>/main.mjs in the browser whenever one of its inputs changes."""
    script = f"(...values) => {{ import('/assets/{folder}/main.mjs').then(main => main.{function}(...values)); }}"
    app.clientside_callback(script, *arguments)
