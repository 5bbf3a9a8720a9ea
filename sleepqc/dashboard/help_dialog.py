"""The help, and the table of commands as the scripts get it."""

from dataclasses import asdict
from typing import Any

from dash import html
from dash.development.base_component import Component

from sleepqc.dashboard.commands import COMMANDS, HELP, key_cap
from sleepqc.dashboard.recording.tabs import TAB_COMMANDS
from sleepqc.dashboard.recording.view import STATES
from sleepqc.dashboard.widgets import close_button, dialog

MARKS_HELP = "Beside a date: " + " · ".join(
    f"{mark} {text}" for mark, text in [*STATES.values(), ("*", "Has a note")] if mark
)
MOUSE_HELP = (
    "Drag a blue edge to move it. Scroll over the plot to zoom, drag its background to pan, and double-click it to "
    "see the whole day. Every change is saved at once."
)


def layout() -> Component:
    """The dialog without its keys, which a script lists: as 200 components, they would slow every step of Dash."""
    return dialog(
        "help",
        "Keys",
        html.P(MOUSE_HELP, className="muted"),
        html.P(MARKS_HELP, className="muted"),
        html.Div(id="key-groups", className="key-groups"),
        buttons=[close_button("Close")],
    )


def command_rows() -> list[dict[str, Any]]:
    """The commands whose rows tell the scripts something, in the help's order. Its own key comes after the tabs'."""
    headings = {command.name: heading for heading, rows in HELP.items() for command in rows}
    headings |= {command.name: headings["help"] for command in TAB_COMMANDS}
    return [
        {**asdict(command), "heading": headings.get(command.name), "caps": list(map(key_cap, command.keys))}
        for command in sorted((*COMMANDS.values(), *TAB_COMMANDS), key=lambda command: command.name == "help")
        if any((command.keys, command.toolbar, command.sends, command.verdict, command.repeats, command.draws))
    ]
