"""Keeps other websites away from the study, and the study away from other websites."""

import ipaddress
from urllib.parse import urlsplit

from flask import Flask, Response, request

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


def guard(server: Flask) -> None:
    server.before_request_funcs.setdefault(None, []).insert(0, _refuse_foreign)  # ahead of Dash's own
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


def _add_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response
