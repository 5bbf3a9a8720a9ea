"""The Report buttons, and the route from which they download."""

import io

from dash import html
from dash.development.base_component import Component
from flask import Flask, Response, request, send_file
from flask.typing import ResponseReturnValue

from sleepqc.errors import SleepQCError
from sleepqc.exports.source import ExportSource
from sleepqc.reports import names
from sleepqc.review.blinding import BlindedError
from sleepqc.study.study import Study

ROUTE = "/report.pdf"


def study_button(study_id: str) -> Component:
    return _button("study-report", "Download a PDF on the whole study", f"{ROUTE}?study={study_id}")


def recording_button() -> Component:
    """assets/recording/panel.mjs points it at the recording that is shown."""
    return _button("recording-report", "Download a PDF on this recording", None, "small")


def _button(name: str, title: str, address: str | None, look: str = "") -> Component:
    """The wait, and any refusal, show in a tab of their own. The browser closes it once the download starts."""
    return html.A(
        "Report", id=name, href=address, target="_blank", title=title, className=f"button {look}", disable_n_clicks=True
    )


def register(server: Flask, study: Study) -> None:
    @server.get(ROUTE)
    def download_report() -> ResponseReturnValue:
        try:
            study.refresh()
            file, content = _report(study.unblinded(), request.args.get("recording"))
        except SleepQCError as error:
            return Response(f"{error}\n", 403 if isinstance(error, BlindedError) else 409, mimetype="text/plain")
        response = send_file(io.BytesIO(content), "application/pdf", as_attachment=True, download_name=file)
        response.headers["Cache-Control"] = "no-store"
        return response


def _report(study: Study, name: str | None) -> tuple[str, bytes]:
    # Imported here, so that the server starts without loading matplotlib.
    from sleepqc.reports.recording import recording_pdf
    from sleepqc.reports.study import study_pdf

    if name is None:
        return names.study_file(study.title), study_pdf(ExportSource(study))
    review = study.review(study.entry_called(name), analyse=True)
    return names.recording_file(review.name), recording_pdf(study, review)
