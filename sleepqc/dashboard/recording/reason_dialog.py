"""The question for a reason. assets/recording/commands.mjs asks it."""

from dash import html
from dash.development.base_component import Component

from sleepqc.dashboard.commands import COMMANDS
from sleepqc.dashboard.widgets import button, chip, close_button, dialog


def layout() -> Component:
    offers = [
        html.Div([chip(each, data_reason=each) for each in command.reasons], id=f"reasons-{name}", className="chips")
        for name, command in COMMANDS.items()
        if command.reasons
    ]
    return dialog(
        "reason",
        "",
        html.Label("Reason", htmlFor="reason"),
        html.Div(id="reason-slot"),
        *offers,
        buttons=[close_button("Cancel"), button("", "primary", id="reason-confirm")],
    )
