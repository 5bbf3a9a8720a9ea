"""What the page shows about getting files in: the drop zone, an upload's progress, and the way out of the demo."""

from dash import html
from dash.development.base_component import Component

from sleepqc.dashboard.widgets import attributes, button, close_button, command_button, dialog
from sleepqc.study.study import Study

DEMO_TITLE = "Demo study (simulated data)"  # marks the demo wherever it lies, until someone makes it their own
KINDS = "Files from actigraphs and their software, tables of times and activity, and sleep diaries."


def is_demo(study: Study) -> bool:
    return study.title == DEMO_TITLE


def drop_zone(study: Study, may_browse: bool) -> Component:
    """A strip under the grid, or the whole page while the study is empty."""
    return html.Div(
        [
            html.H1("No recordings here yet", className="if-empty"),
            html.P(KINDS, className="if-empty"),
            html.P(["Drop files or folders anywhere on this page. They are copied to ", html.Span(str(study.root))]),
            html.Div(
                [
                    command_button("choose_files"),
                    button("Open another folder", "if-empty", data_command="show_folders") if may_browse else None,
                ]
            ),
        ],
        id="drop-zone",
    )


def demo_banner(study: Study, may_browse: bool) -> Component:
    text: list[Component | str] = [
        html.Strong("This is a demo with simulated data."),
        " Try anything. Your own recordings need their own folder.",
    ]
    offer = button("Open your own folder", data_command="show_folders") if may_browse else None
    return html.Div([html.P(text), offer], id="demo-banner", hidden=not is_demo(study))


def demo_dialog(may_browse: bool) -> Component:
    buttons = [close_button("Cancel"), command_button("add_to_demo", data_close="")]
    if may_browse:
        buttons.append(button("Open your own folder", "primary", data_command="show_folders", data_close=""))
    text = (
        "Files added here are mixed with simulated recordings, in the exported tables too. "
        "To review real recordings, open the folder that holds them. Nothing needs to be copied."
    )
    return dialog("demo", "This is the demo study", html.P(text), buttons=buttons)


def replaced_dialog() -> Component:
    text = (
        ", so this tab can change nothing. Changes that it had not saved are kept in this browser, "
        "and are saved when you open this study again."
    )
    return dialog(
        "replaced",
        "Another study is open",
        html.P(["sleepqc is now showing ", html.Strong(id="replaced-by"), text]),
        buttons=[command_button("show_open_study", "primary")],
    )


def upload_panel() -> Component:
    head = [
        html.Strong(id="upload-title", role="status"),
        command_button("cancel_uploads", "small"),
        command_button("close_uploads", "small"),
    ]
    active = [html.Span(id="upload-name"), html.Span(id="upload-amount"), html.Progress(id="upload-progress")]
    return html.Section(
        [html.Header(head), html.Div(active, id="upload-active"), html.Ul(id="upload-notes")],
        id="uploads",
        className="card",
        hidden=True,
        **attributes(aria_label="Adding files"),
    )
