"""The buttons and dialogs that assets/study/main.mjs works."""

from dash import html
from dash.development.base_component import Component

from sleepqc.dashboard.widgets import attributes


def action_button(action: str, label: str, look: str = "", **more: str) -> Component:
    return html.Button(
        label, className=f"button {look}", disable_n_clicks=True, **attributes(data_action=action, **more)
    )


def close_button(label: str) -> Component:
    return html.Button(label, className="button", disable_n_clicks=True, **attributes(data_close=""))


def dialog(name: str, title: str, *content: Component, buttons: list[Component]) -> Component:
    """Its parts have the IDs `<name>-dialog`, `<name>-title` and `<name>-error`."""
    error = html.P(id=f"{name}-error", role="alert", className="error")
    return html.Dialog(
        [
            html.H2(title, id=f"{name}-title", tabIndex=-1),
            *content,
            html.Div([error, *buttons], className="dialog-buttons"),
        ],
        id=f"{name}-dialog",
        disable_n_clicks=True,
        **attributes(aria_labelledby=f"{name}-title"),
    )
