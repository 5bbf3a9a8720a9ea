"""Browsing this computer's folders for a study to open. assets/study/folders.mjs fills the dialog."""

import os
import string
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from dash import html
from dash.development.base_component import Component
from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from sleepqc.dashboard.auth.identity import signed_in_name
from sleepqc.dashboard.widgets import close_button, command_button, dialog
from sleepqc.errors import SleepQCError
from sleepqc.text import counted

MOUNTS = ("/Volumes", "/media", "/run/media", "/mnt")  # where macOS and Linux put other drives
FILES_NAMED = 3

OpenStudy = Callable[[Path], None]


def layout() -> Component:
    return dialog(
        "folder",
        "Open a folder of recordings",
        html.P(
            "Your files stay where they are, unchanged. Decisions are saved beside them, in a folder called .sleepqc.",
            className="muted",
        ),
        html.Label("Go to the folder below, or paste its path", htmlFor="folder-path"),
        html.Div([command_button("folder_up"), html.Div(id="folder-path-slot")], className="path"),
        html.Div([html.Div(id="folder-places"), html.Div(id="folder-list")], className="browser"),
        html.P(id="folder-files", className="muted", role="status"),
        buttons=[close_button("Cancel"), command_button("open_folder", "primary")],
    )


def folder_at(typed: str) -> Path:
    """The folder at a path as people paste it: in Explorer's quotation marks, from `~`, or as a file: address."""
    text = typed.strip().strip("\"'“”")
    if text.startswith("file:"):
        text = url2pathname(urlsplit(text).path)
    try:
        path = Path(text).expanduser()
        if not path.is_absolute():
            raise SleepQCError(f"Give the folder's whole path, such as {Path.home() / 'My study'}.")
        if path.is_file():
            raise SleepQCError(f"{path.name} is a file. Give the folder that holds it.")
        if path.is_dir():
            return path.resolve()
    except (OSError, RuntimeError, ValueError) as error:
        raise SleepQCError(f"{text} cannot be reached. Check the path, and that you may read it.") from error
    raise SleepQCError(f"There is no folder at {text}. Check the path, and that its drive is connected.")


def listing(folder: Path) -> dict[str, object]:
    try:
        names = sorted((name for name in os.listdir(folder) if name[0] not in ".$"), key=str.casefold)  # noqa: PTH208
    except OSError as error:
        raise SleepQCError(f"{folder} cannot be read ({error.strerror}). Choose another folder.") from error
    is_folder = {name: os.path.isdir(folder / name) for name in names}  # noqa: PTH112 (Path.is_dir can raise)
    files = [name for name in names if not is_folder[name]]
    examples = ", ".join(files[:FILES_NAMED]) + (", …" if files[FILES_NAMED:] else "")
    return {
        "path": str(folder),
        "parent": str(folder.parent) if folder.parent != folder else None,
        "folders": [{"name": name, "path": str(folder / name)} for name in names if is_folder[name]],
        "files": f"{counted(len(files), 'file')} here: {examples}" if files else "No files directly in this folder.",
        "places": [{"name": name, "path": str(path)} for name, path in _places().items()],
    }


def _places() -> dict[str, Path]:
    home = Path.home()
    places = {"Home": home, **{name: home / name for name in ("Desktop", "Documents", "Downloads")}}
    if os.name == "nt":
        places |= {f"{letter}:": Path(f"{letter}:/") for letter in string.ascii_uppercase}
    else:
        places |= {"Computer": Path("/"), **{mount: Path(mount) for mount in MOUNTS}}
    return {name: path for name, path in places.items() if os.path.isdir(path)}  # noqa: PTH112


def register(routes: Blueprint, open_study: OpenStudy) -> None:
    """Adds the two routes. Both are posts, so that the guard always learns which site is asking."""

    def asked_folder() -> Path:
        if signed_in_name():
            abort(403)  # an account is for its study, not for the rest of this computer
        return folder_at(request.args.get("path", "~"))

    @routes.post("/folders")
    def browse() -> ResponseReturnValue:
        return listing(asked_folder())

    @routes.post("/open")
    def open_folder() -> ResponseReturnValue:
        folder = asked_folder()
        if Path.home().resolve().is_relative_to(folder):
            raise SleepQCError("A study takes in all its subfolders, so this is too much. Choose a folder inside it.")
        open_study(folder)
        return {"opened": str(folder)}
