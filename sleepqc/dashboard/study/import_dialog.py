"""Importing a corrected nights table: the dialog that assets/study/corrections.mjs works, and its route.

The server keeps nothing between requests. To apply, the page sends the table again with its preview's digest.
"""

import shutil
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from dash import html
from dash.development.base_component import Component
from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from sleepqc.dashboard.auth.identity import current_reviewer
from sleepqc.dashboard.study.uploads import SLICE_BYTES
from sleepqc.dashboard.watch import Watch
from sleepqc.dashboard.widgets import attributes, button, close_button, command_button, dialog
from sleepqc.disk.cache import cache_folder
from sleepqc.errors import SleepQCError
from sleepqc.importing.preview import CHANGED, ImportPreview, apply, preview
from sleepqc.study.study import Study
from sleepqc.text import counted

ABOUT = (
    "Export the nights, correct them in a spreadsheet, and choose that file here. You can change onset, offset, "
    "status, reason, note, in_bed, out_of_bed and nap_times; other columns are ignored. You see every change before "
    "it is made."
)
COLUMNS = ("Line", "Recording", "Night", "What", "In sleepqc now", "From the file")


def layout() -> Component:
    overrule = button("", "small", id="import-all", hidden=True)
    head = html.Thead(html.Tr([html.Th(content) for content in (*COLUMNS, overrule)]))
    choose = command_button("choose_corrections", data_most=str(2 * SLICE_BYTES))
    confirm = button("Import", "primary", id="import-confirm")
    return dialog(
        "import",
        "Import corrections",
        html.P(ABOUT, className="muted"),
        html.Div(
            [choose, html.Strong(id="import-name"), html.Span(id="import-tally", role="status")],
            className="import-file",
        ),
        html.Ul(id="import-notices", hidden=True),
        html.Div(
            html.Table([head, html.Tbody(id="import-rows")]),
            id="import-preview",
            tabIndex=0,
            hidden=True,
            disable_n_clicks=True,
            **attributes(aria_label="Preview"),
        ),
        html.P(id="import-promise", className="muted", hidden=True),
        buttons=[close_button("Close"), confirm],
    )


def register(routes: Blueprint, study: Study, watch: Watch) -> None:
    @routes.post("/import")
    def import_table() -> ResponseReturnValue:
        watch.look()
        found = _preview_of_upload(study)
        if not (digest := request.args.get("apply")):
            return _shown(found)
        if digest != found.digest:
            raise SleepQCError(CHANGED)
        apply(study, found)
        return {"message": f"Imported: {counted(found.changes, 'night')} changed."}


def _preview_of_upload(study: Study) -> ImportPreview:
    """The preview of the request's table. The readers need a file, which is made in the cache since that is private."""
    name = request.args.get("name", "").strip()[:200] or "a table"
    overruled = {int(line) for line in request.args.get("overrule", "").split(".") if line.isdecimal()}
    try:
        cache_folder().mkdir(0o700, parents=True, exist_ok=True)
        with TemporaryDirectory(prefix="import-", dir=cache_folder()) as folder:
            with (path := Path(folder, "table")).open("wb") as file:
                shutil.copyfileobj(request.stream, file)
            return preview(study, path, current_reviewer(), overruled, name)
    except OSError as error:
        cause = error.strerror or "write error"
        raise SleepQCError(f"{name}: The cache folder cannot hold it ({cause}). Make room, and try again.") from error


def _shown(found: ImportPreview) -> dict[str, object]:
    tally = [
        (found.changes, f"{counted(found.changes, 'night')} to change", "edited"),
        (number := found.count("conflict"), f"{counted(number, 'conflict')} skipped", "flagged"),
        (number := found.count("refused"), f"{counted(number, 'row')} refused", "fail"),
        (found.unchanged, f"{counted(found.unchanged, 'row')} unchanged", "neutral"),
    ]
    promise = f"Each change is logged under the name {found.reviewer}, and can be undone in its recording."
    return {
        "digest": found.digest if found.changes else "",
        "findings": [asdict(finding) for finding in found.findings],
        "tally": [{"text": text, "tone": tone} for number, text, tone in tally if number],
        "notices": found.notices,
        "parts": {
            "import-promise": promise if found.changes else "There is nothing to import.",
            "import-confirm": f"Import {counted(found.changes, 'night')}" if found.changes else "Import",
        },
    }
