"""The buttons, dialogs, lists and plots that the pages share."""

from collections.abc import Sequence
from typing import Any

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from sleepqc.dashboard.commands import COMMANDS, Toolbar, key_cap
from sleepqc.figures.style import Figure

WRAPPED = {"wrapText": True, "autoHeight": True}  # for a grid's column whose text is never cut off
MOST_LINES = 300  # Dash takes seconds to draw thousands


def command_button(name: str, look: str = "", show_key: bool = False, **values: str) -> Component:
    """A command's own button, whose ID is its name. A view may change its text, `<name>-label`, or hide it."""
    command = COMMANDS[name]
    cap = key_cap(command.keys[0]) if command.keys else ""
    key = html.Kbd(cap, **attributes(aria_hidden="true")) if show_key and cap else None
    content = [html.Span(command.button, id=f"{name}-label"), key]
    title = f"{command.help} ({cap})" if cap else command.help
    return button(content, look, id=name, title=title or None, data_command=name, **values)


def toolbar(name: Toolbar, look: str = "", show_key: bool = False) -> list[Component]:
    """The buttons of the commands that name this toolbar, in the table's order."""
    return [command_button(each.name, look, show_key) for each in COMMANDS.values() if each.toolbar == name]


def button(content: Any, look: str = "", **values: object) -> Component:
    """A button for the scripts. With `data_command`, it is a further button for that command."""
    return html.Button(content, className=f"button {look}", disable_n_clicks=True, **attributes(**values))


def callback_button(text: str, look: str = "", **values: object) -> Component:
    """A button for a callback, which takes its `n_clicks`."""
    return html.Button(text, className=f"button {look}", **attributes(**values))


def close_button(text: str) -> Component:
    return button(text, data_close="")


def chip(text: str, **values: str) -> Component:
    return html.Button(text, className="chip", disable_n_clicks=True, **attributes(**values))


def menu(label: str, items: Sequence[Component], look: str = "", **values: object) -> Component:
    """A button that unfolds its items. A click or Esc folds them again."""
    summary = html.Summary(label, className=f"button {look}", disable_n_clicks=True)
    return html.Details(
        [summary, html.Div(list(items))], className="menu", disable_n_clicks=True, **attributes(**values)
    )


def dialog(
    name: str, title: str, *content: Component, buttons: Sequence[Component] = (), aside: Sequence[Component] = ()
) -> Component:
    """A dialog for assets/shared/dialogs.mjs to open, with the IDs `<name>-dialog`, `<name>-title` and `<name>-error`.

    The error shows between the buttons that are `aside`, on the left, and the others.
    """
    error = html.P(id=f"{name}-error", role="alert", className="error")
    foot = html.Div([*aside, error, *buttons], className="dialog-buttons") if buttons else None
    return html.Dialog(
        [html.H2(title, id=f"{name}-title", tabIndex=-1), *content, foot],
        id=f"{name}-dialog",
        disable_n_clicks=True,
        **attributes(aria_labelledby=f"{name}-title"),
    )


def option(value: str, label: str, about: str) -> Any:
    """A choice with a line about it, for a list of the class `described`."""
    return {"value": value, "label": html.Span([html.Strong(label), html.Span(about)])}


def setting_heading(title: str, key: str) -> Component:
    return html.H3([title, " ", html.Code(key)])


def text_input(field_id: dict[str, Any], value: str, **more: Any) -> Component:
    return dcc.Input(value, id=field_id, type="text", autoComplete="off", spellCheck=False, **more)


def tile(label: str, count: int, rest: str = "", *more: Component) -> Component:
    return html.Div([html.Span(label, className="label"), html.Strong(f"{count:,}"), html.Span(rest), *more])


def term(label: str, meaning: str) -> Component:
    """A word of the field, which a hover explains."""
    return html.Span(label, title=meaning, className="term")


def plot_key(label: str, colour: str, meaning: str, shape: str = "swatch", sign: str = "") -> Component:
    """One entry of a plot's legend. The shapes are in assets/css/tabs.css."""
    return html.Span([html.I(sign, className=f"key-{shape}", style={"--colour": colour}), label], title=meaning)


def first_lines(lines: list[str], more: str = "more") -> list[str]:
    """As many lines as a list may show, and then one that counts the others."""
    return [*lines[:MOST_LINES], f"And {len(lines) - MOST_LINES:,} {more}."] if lines[MOST_LINES:] else lines


def attributes(**values: object) -> dict[str, Any]:
    """The keywords as HTML spells them: `aria_label="x"` as `aria-label="x"`."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def graph(graph_id: str, figure: Figure, **config: object) -> Component:
    return dcc.Graph(id=graph_id, figure=figure, config=plot_config(**config), responsive=True)


def plot_config(**changes: object) -> Any:
    """A plot's settings, without plotly's toolbar, whose Share button would send the chart to Plotly's cloud."""
    off = ("displayModeBar", "showSendToCloud", "showTips", "showAxisDragHandles")
    return {**dict.fromkeys(off, False), "scrollZoom": True, **changes}


def message_page(title: str, text: str, *more: Component) -> Component:
    back = dcc.Link("Back to the study", href="/", className="button")
    return html.Div([html.H1(title), html.P(text), *more, back], className="message")


def call_script(app: Dash, function: str, *arguments: Input | Output) -> None:
    """Runs a function of assets/main.mjs in the browser whenever one of its inputs changes."""
    script = f"(...values) => {{ import('/assets/main.mjs').then(main => main.{function}(...values)); }}"
    app.clientside_callback(script, *arguments)
