"""The route from which exports are downloaded."""

from dataclasses import fields

from flask import Flask, Response, abort, request
from flask.typing import ResponseReturnValue

from sleepqc.exports import FORMATS
from sleepqc.exports.export_format import ExportFormat
from sleepqc.exports.source import ExportOptions, ExportSource
from sleepqc.review.blinding import BlindedError
from sleepqc.study.study import Study


def register(server: Flask, study: Study) -> None:
    server.register_error_handler(BlindedError, lambda error: Response(f"{error}\n", 403, mimetype="text/plain"))

    @server.get("/export/<name>.<suffix>")
    def download(name: str, suffix: str) -> ResponseReturnValue:
        if name not in FORMATS or not FORMATS[name].file_name.endswith(f".{suffix}"):
            abort(404)
        study.refresh()
        options = ExportOptions(*(each.name in request.args for each in fields(ExportOptions)))
        attachment = {"Content-Disposition": f"attachment; filename={file_name(FORMATS[name], options)}"}
        mimetype = "text/csv" if suffix == "csv" else "application/octet-stream"
        return Response(FORMATS[name].content(ExportSource(study, options)), mimetype=mimetype, headers=attachment)


def file_name(chosen: ExportFormat, options: ExportOptions) -> str:
    return f"sleepqc_{'deidentified_' * options.deidentified}{'reviewed_' * options.reviewed_only}{chosen.file_name}"
