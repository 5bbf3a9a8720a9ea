"""Serving the dashboard with waitress, to this computer only."""

import errno
import logging
import signal
import socket
import sys
import threading
import webbrowser
from contextlib import closing

from waitress.server import create_server

from sleepqc.dashboard.guard import is_loopback
from sleepqc.dashboard.jobs import job_manager
from sleepqc.dashboard.switch import Switch
from sleepqc.dashboard.uploads import SLICE_BYTES
from sleepqc.errors import SleepQCError
from sleepqc.review.study import Study

THREADS = 8
MAX_REQUEST_BYTES = 2 * SLICE_BYTES  # held in memory, so that no health data passes through the temporary folder


def listen(host: str, port: int) -> socket.socket:
    if not is_loopback(host):
        raise SleepQCError(f"--host {host}: sleepqc has no sign-in, so it serves this computer only. Leave --host out.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise SleepQCError(
                f"Port {port} is already in use, perhaps by another sleepqc. Close that, or choose another with --port."
            ) from error
        raise SleepQCError(f"Cannot listen on {host} port {port} ({error.strerror}). Try another --port.") from error


def run(study: Study, listening: socket.socket, open_browser: bool) -> None:
    """Serves until Ctrl+C."""
    study.prepare_log()
    host, port = listening.getsockname()[:2]
    url = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page's many small requests queue harmlessly
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with job_manager() as manager, closing(Switch(study, manager, may_browse=is_loopback(host))) as switch:
        server = create_server(
            switch,
            sockets=[listening],
            threads=THREADS,
            max_request_body_size=MAX_REQUEST_BYTES,
            inbuf_overflow=MAX_REQUEST_BYTES,
            recv_bytes=2**20,
        )
        print(f"sleepqc is showing {study.root}\nOpen {url} in your browser. Press Ctrl+C to stop.", file=sys.stderr)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        server.run()
