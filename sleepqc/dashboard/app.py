"""Puts the dashboard together: the frame around every page, and which page an address shows."""

import getpass
import hashlib
import mimetypes
from dataclasses import asdict
from pathlib import Path

from dash import Dash, DiskcacheManager, Input, Output, dcc, html
from dash.development.base_component import Component

from sleepqc.dashboard import api, jobs, recording_page, study_page
from sleepqc.dashboard.addresses import recording_name, recording_url
from sleepqc.dashboard.dialogs import help_dialog, reason_dialog
from sleepqc.dashboard.guard import guard
from sleepqc.dashboard.shortcuts import SHORTCUTS
from sleepqc.dashboard.widgets import call_script, command_button, message_page
from sleepqc.errors import SleepQCError
from sleepqc.review.study import Study

PACKAGE = Path(__file__).parents[1]
ASSETS = PACKAGE / "assets" if (PACKAGE / "assets").is_dir() else PACKAGE.parent / "assets"  # installed, or a checkout


def create_app(study: Study, manager: DiskcacheManager) -> Dash:
    for suffix in (".js", ".mjs"):
        mimetypes.add_type("text/javascript", suffix)  # some Windows registries say text/plain, which browsers refuse
    app = Dash(
        __name__,
        title="sleepqc",
        update_title="",
        assets_folder=str(ASSETS),
        assets_ignore=r"\.mjs$",  # the modules import one another
        suppress_callback_exceptions=True,
        background_callback_manager=manager,
        enable_mcp=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    study_id = hashlib.sha256(bytes(study.state) + bytes(study.root)).hexdigest()[:16]
    app.layout = _frame(study, study_id)
    guard(app.server)
    api.register(app.server, study, study_id)
    jobs.register(app, study, manager)
    study_page.register(app, study)
    recording_page.register(app, study)
    call_script(app, "start", Input("setup", "data"))
    call_script(app, "followAddress", Input("url", "pathname"), Input("url", "search"))

    @app.callback(
        Output("page", "children"), Output("page-shown", "data"), Input("url", "pathname"), Input("page-ready", "data")
    )
    def show_page(pathname: str, _: object) -> tuple[Component, str]:
        try:
            return _page(study, pathname), pathname
        except SleepQCError as error:
            return message_page("The study cannot be shown", f"{error} Then reload this page."), ""

    return app


def _page(study: Study, pathname: str) -> Component:
    name = recording_name(pathname)
    before = study.entries.get(name)
    study.refresh()
    if pathname == "/":
        return study_page.layout(study)
    if name in study.entries:
        return recording_page.layout(study, study.review(study.entries[name]))
    if before and (renamed := study.entry_holding(before.seen.sha256)):
        link = dcc.Link(f"Open {renamed.name}", href=recording_url(study.review(renamed)), className="button primary")
        return message_page("This recording has a new name", "Its file was renamed, and its decisions follow it.", link)
    return message_page("Nothing here", f"This study has no recording called “{name or pathname}”.")


def _frame(study: Study, study_id: str) -> Component:
    setup = {"study": study_id, "reviewer": _login_name(), "shortcuts": [asdict(key) for key in SHORTCUTS.values()]}
    bar = [
        dcc.Link("sleepqc", href="/", className="brand"),
        html.Span(study.title, className="study-title", title=str(study.root)),
        jobs.status_bar(),
        html.Span(id="save-status", role="status"),
        html.Label("Reviewer", htmlFor="reviewer", title="Every decision is logged with this name"),
        html.Span(id="reviewer-slot"),
        command_button("help", "Keys", "quiet"),
    ]
    return html.Div(
        [
            dcc.Location(id="url", refresh=False),
            dcc.Store(id="setup", data=setup),
            dcc.Store(id="page-shown"),
            dcc.Store(id="page-ready"),
            dcc.Store(id="saved"),
            dcc.Store(id="palette", storage_type="local"),
            html.Header(bar, className="app-bar"),
            html.Div(id="save-alert", role="alert", hidden=True),
            html.Main(html.P("Opening the study…", className="message"), id="page"),
            html.Div(id="toast", role="status", hidden=True),
            help_dialog(),
            reason_dialog(),
        ],
        className="app",
    )


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):
        return "reviewer"
