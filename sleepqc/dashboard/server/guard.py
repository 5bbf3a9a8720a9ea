"""Keeps other websites, and tabs that show another study, away from this study, and the study away from them."""

from collections.abc import Callable
from functools import partial

from flask import Flask, Response, request
from flask.typing import ResponseReturnValue

from sleepqc.dashboard.server.site import ALONE, Site

TRY_AGAIN = 503  # the page keeps an edit and sends it again; one that is `refused` it drops, saying why

# The policy restricts where the page may connect, not how it runs: Dash and plotly need inline code and styles.
HEADERS = {
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def guard(server: Flask, study_id: str, site: Site = ALONE, *gates: Callable[[], ResponseReturnValue | None]) -> None:
    checks = server.before_request_funcs.setdefault(None, [])
    checks[:0] = [partial(_refuse_foreign, site), *gates, partial(_refuse_other_study, study_id)]  # ahead of Dash's own
    server.after_request(_add_headers)


def _refuse_foreign(site: Site) -> Response | None:
    """Refuses a foreign Host, which is DNS rebinding, and a foreign Origin, which is another site's page."""
    origins = site.own_origins(request.headers.get("Host", ""))
    if origins and request.headers.get("Origin") in (None, *origins):
        return None
    text = "sleepqc answers only its own pages. To serve it at this address, start it with --public-url.\n"
    return Response(text, 403, mimetype="text/plain")


def _refuse_other_study(study_id: str) -> ResponseReturnValue | None:
    """Refuses a request for another study. One that might write must name its study, in its address or its JSON."""
    body = request.get_json(silent=True)
    named = request.args.get("study") or (body.get("study") if isinstance(body, dict) else None)
    if named == study_id or (named is None and request.method in ("GET", "HEAD")):
        return None
    if request.path == "/_dash-update-component":
        return Response(status=204)  # to Dash: nothing changes
    return {"error": "sleepqc is now showing another study. Open this one again."}, TRY_AGAIN


def _add_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    library = request.path.startswith("/_dash-component-suites/")  # megabytes of script, and none of the study's
    response.headers.setdefault("Cache-Control", "no-cache" if library else "no-store")
    return response
