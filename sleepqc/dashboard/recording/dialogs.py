"""The help, and the question for a reason. assets/shared/dialogs.mjs opens them."""

from dash import html
from dash.development.base_component import Component

from sleepqc.dashboard.recording.view import STATES
from sleepqc.dashboard.widgets import attributes

REASONS = {  # by the command that asks for one
    "exclude": ("Off wrist", "Incomplete data", "Device fault", "Illness or travel", "Cannot be scored"),
    "explain": ("Quiet but awake", "Restless sleep", "Button press", "Diary", "Light", "Off wrist"),
    "reopen": ("Scoring error", "New data", "New diary"),
}
MARKS_HELP = "Beside a date: " + " · ".join(
    f"{mark} {text}" for mark, text in [*STATES.values(), ("*", "Has a note")] if mark
)
MOUSE_HELP = (
    "Drag a blue edge to move it. Scroll over the plot to zoom, drag its background to pan, and double-click it to "
    "see the whole day. Every change is saved at once."
)


def help_dialog() -> Component:
    """The script lists the keys: as 200 components, they would slow every step that Dash takes."""
    return html.Dialog(
        [
            html.H2("Keys", id="help-title"),
            html.P(MOUSE_HELP, className="muted"),
            html.P(MARKS_HELP, className="muted"),
            html.Div(id="key-groups", className="key-groups"),
            html.Div(_button("Close", data_close=""), className="dialog-buttons"),
        ],
        id="help-dialog",
        **attributes(aria_labelledby="help-title"),
    )


def reason_dialog() -> Component:
    return html.Dialog(
        [
            html.H2(id="reason-title"),
            html.Label("Reason", htmlFor="reason"),
            html.Div(id="reason-slot"),
            *(
                html.Div(
                    [_button(each, "chip", data_reason=each) for each in reasons],
                    id=f"reasons-{command}",
                    className="chips",
                )
                for command, reasons in REASONS.items()
            ),
            html.Div(
                [_button("Cancel", data_close=""), _button("", "button primary", id="reason-confirm")],
                className="dialog-buttons",
            ),
        ],
        id="reason-dialog",
        **attributes(aria_labelledby="reason-title"),
    )


def _button(label: str, look: str = "button", **values: str) -> Component:
    return html.Button(label, className=look, disable_n_clicks=True, **attributes(**values))
