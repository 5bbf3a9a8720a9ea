"""Serving the open study's dashboard with waitress."""

import errno
import gc
import logging
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

from waitress.server import create_server

from sleepqc.dashboard.app import create_app
from sleepqc.dashboard.jobs.manager import JobManager, end_jobs, job_manager
from sleepqc.dashboard.server.site import ALONE, Site
from sleepqc.dashboard.study.uploads import SLICE_BYTES, Uploads
from sleepqc.errors import SleepQCError
from sleepqc.store.accounts import Accounts
from sleepqc.store.database import LogError
from sleepqc.study.study import Study

THREADS = 32  # for 8 reviewers, each of whose pages loads three nights ahead while it saves an edit
MAX_REQUEST_BYTES = 2 * SLICE_BYTES  # held in memory, so that no health data passes through the temporary folder
EVERY_ADDRESS = ("0.0.0.0", "::")
PLAIN_HTTP = (
    "Warning: this is plain http, so passwords and recordings cross the network unencrypted. "
    "Serve through a TLS proxy on this computer instead: see docs/serving.md."
)


class Switch:
    """A WSGI application that hands each request to the dashboard of the open study.

    Without `may_browse`, the dashboard has no way to list or open anything outside the first study.
    """

    def __init__(self, study: Study, manager: JobManager, *, may_browse: bool, site: Site = ALONE) -> None:
        self._manager = manager
        self._may_browse = may_browse
        self._site = site
        self._states = {study.root: study.state}  # --state belongs to the first study alone
        self._opening = threading.Lock()
        self._show(study)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        answer: Iterable[bytes] = self._app.server(environ, start_response)
        return answer

    def close(self) -> None:
        self._uploads.cancel_all()
        end_jobs()

    def _open(self, folder: Path) -> None:
        """Shows another study. If its folder cannot be used, the open study stays."""
        with self._opening:
            study = Study(folder, self._states.get(folder))
            if (accounts := Accounts(study.state)).required and not accounts.all():
                raise SleepQCError("That study has no account left, so nobody can sign in. Run `sleepqc user add`.")
            try:
                study.prepare_log()
            except LogError as error:
                raise SleepQCError(
                    f"{error.__cause__ or error} If the folder is read-only, copy it to one where you may save."
                ) from error
            self.close()
            self._show(study)

    def _show(self, study: Study) -> None:
        self._uploads = Uploads(study)
        open_study = self._open if self._may_browse else None
        self._app = create_app(study, self._manager, self._uploads, open_study, self._site)


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise SleepQCError(
                f"Port {port} is already in use, perhaps by another sleepqc. Close that, or choose another with --port."
            ) from error
        raise SleepQCError(
            f"Cannot listen on {host} port {port} ({error.strerror}). Check --host and --port."
        ) from error


def run(study: Study, site: Site, listening: socket.socket, open_browser: bool) -> None:
    """Serves until Ctrl+C."""
    study.prepare_log()
    host, port = listening.getsockname()[:2]
    own = _url(socket.gethostname() if host in EVERY_ADDRESS else host, port)
    url = f"{site.public_origin}/" if site.public_origin else own
    # Behind a proxy, attempts to sign in are counted by the address that it forwards, and not all as its own.
    proxy: dict[str, Any] = {
        "trusted_proxy": "::1" if ":" in host else "127.0.0.1",
        "trusted_proxy_headers": {"x-forwarded-for"},
    }
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page's many small requests queue harmlessly
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    gc.freeze()  # or each full collection walks all that Dash and pandas have imported, while a reviewer waits
    with job_manager() as manager, closing(Switch(study, manager, may_browse=not site.shared, site=site)) as switch:
        server = create_server(
            switch,
            sockets=[listening],
            threads=THREADS,
            max_request_body_size=MAX_REQUEST_BYTES,
            inbuf_overflow=MAX_REQUEST_BYTES,
            recv_bytes=2**20,
            **(proxy if site.public_origin else {}),
        )
        if site.on_network or (site.shared and not site.secure):
            print(PLAIN_HTTP, file=sys.stderr)
        shown = f"{study.root} at {own}" if site.public_origin else study.root
        print(f"sleepqc is showing {shown}\nOpen {url} in your browser. Press Ctrl+C to stop.", file=sys.stderr)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        server.run()


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
