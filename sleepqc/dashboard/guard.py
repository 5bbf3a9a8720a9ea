"""Keeps other websites, and tabs that show another study, away from this study, and the study away from them."""

import ipaddress
from functools import partial
from urllib.parse import urlsplit

from flask import Flask, Response, request
from flask.typing import ResponseReturnValue

TRY_AGAIN = 503  # the page keeps an edit and sends it again; one that is `refused` it drops, saying why

# The policy restricts where the page may connect, not how it runs: Dash and plotly need inline code and styles.
HEADERS = {
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def guard(server: Flask, study_id: str) -> None:
    checks = server.before_request_funcs.setdefault(None, [])
    checks[:0] = [_refuse_foreign, partial(_refuse_other_study, study_id)]  # ahead of Dash's own
    server.after_request(_add_headers)


def _refuse_foreign() -> Response | None:
    """A foreign Host is DNS rebinding; a foreign Origin is another site's page talking to this server."""
    host = request.headers.get("Host", "")
    try:
        local = is_loopback(urlsplit(f"//{host}").hostname or "") and "@" not in host
    except ValueError:
        local = False
    if local and request.headers.get("Origin") in (None, f"http://{host}"):
        return None
    return Response("sleepqc answers only its own pages on this computer.\n", 403, mimetype="text/plain")


def _refuse_other_study(study_id: str) -> ResponseReturnValue | None:
    """Whatever might write must name its study, in its address or its JSON. A download may."""
    body = request.get_json(silent=True)
    named = request.args.get("study") or (body.get("study") if isinstance(body, dict) else None)
    if named == study_id or (named is None and request.method in ("GET", "HEAD")):
        return None
    if request.path == "/_dash-update-component":
        return Response(status=204)  # to Dash: nothing changes
    return {"error": "sleepqc is now showing another study. Open this one again."}, TRY_AGAIN


def _add_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response
