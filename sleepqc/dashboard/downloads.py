"""How a file is downloaded or refused, and the route from which exports are."""

import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import wraps
from pathlib import PurePath
from urllib.parse import quote

from flask import Flask, Response, request

from sleepqc.dashboard.server.guard import TRY_AGAIN
from sleepqc.errors import SleepQCError
from sleepqc.exports import FORMATS
from sleepqc.exports.export_format import ExportFormat
from sleepqc.exports.source import ExportOptions, ExportSource
from sleepqc.review.blinding import BlindedError
from sleepqc.study.study import Study

Download = tuple[str, str | bytes | Iterable[bytes]]  # a file's name and content
MIMETYPES = {".csv": "text/csv", ".html": "text/html", ".pdf": "application/pdf"}


class NoSuchDownloadError(SleepQCError):
    """The address names no file that can be made."""


def download_route(server: Flask, rule: str, failure: int = TRY_AGAIN) -> Callable[[Callable[..., Download]], None]:
    """Decorates a function that makes a file. Its errors are shown as plain text, most with the status `failure`."""
    statuses = {BlindedError: 403, NoSuchDownloadError: 404}

    def add(make: Callable[..., Download]) -> None:
        @server.get(rule)
        @wraps(make)
        def answer(**parts: str) -> Response:
            try:
                return _attachment(*make(**parts))
            except SleepQCError as error:
                return Response(f"{error}\n", statuses.get(type(error), failure), mimetype="text/plain")

    return add


def register(server: Flask, study: Study) -> None:
    @download_route(server, "/export/<name>.<suffix>")
    def download_export(name: str, suffix: str) -> Download:
        if name not in FORMATS or not FORMATS[name].file_name.endswith(f".{suffix}"):
            raise NoSuchDownloadError("There is no such export. Reload the page.")
        study.refresh()
        options = ExportOptions(*(each.name in request.args for each in fields(ExportOptions)))
        return file_name(FORMATS[name], options), FORMATS[name].content(ExportSource(study, options))


def file_name(chosen: ExportFormat, options: ExportOptions) -> str:
    return f"sleepqc_{'deidentified_' * options.deidentified}{'reviewed_' * options.reviewed_only}{chosen.file_name}"


def _attachment(name: str, content: str | bytes | Iterable[bytes]) -> Response:
    response = Response(content, mimetype=MIMETYPES.get(PurePath(name).suffix, "application/octet-stream"))
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    exact = {} if plain == name else {"filename*": f"UTF-8''{quote(name, safe='')}"}  # a header holds only ASCII
    response.headers.set("Content-Disposition", "attachment", filename=plain, **exact)
    response.headers["Cache-Control"] = "no-store"
    return response
