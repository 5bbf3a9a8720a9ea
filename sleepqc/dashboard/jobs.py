"""Analysing a study in a background callback, with progress and cancel, while the reviewer works on what is ready."""

import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypedDict

import diskcache
import multiprocess
import psutil
from dash import Dash, DiskcacheManager, Input, Output, State, ctx, html
from dash.dcc import Store
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.dashboard.addresses import recording_name
from sleepqc.errors import SleepQCError
from sleepqc.review.study import Study
from sleepqc.study.cache import open_diskcache
from sleepqc.study.settings import load_settings

WANTED = "wanted"  # the message that names the task a reviewer is waiting for
FIRST_TEXT = "Starting the analysis"
POLL_MS = 200
PROGRESS_EVERY_S = 0.6  # each report redraws the study's grid

_STARTING = threading.Lock()


class Request(TypedDict):
    keys: list[str]  # of the tasks to run
    offered: list[str]  # all that were pending then; after a cancel, they wait for the Resume button
    fingerprint: str  # of the study then


class JobManager(DiskcacheManager):
    """Runs one job at a time, and does not raise, as Dash's own does, when a job ends just as it is looked at."""

    def call_job_fn(self, *arguments: Any) -> int:
        with _STARTING:
            end_jobs()  # a page that was reloaded has left its job behind, and could no longer cancel it
            return int(DiskcacheManager.call_job_fn(self, *arguments))

    def terminate_job(self, job: int | str | None) -> None:
        with suppress(psutil.NoSuchProcess):
            DiskcacheManager.terminate_job(self, job)

    def job_running(self, job: int | str) -> bool:
        try:
            return bool(DiskcacheManager.job_running(self, job))
        except psutil.NoSuchProcess:
            return False


@contextmanager
def job_manager() -> Iterator[JobManager]:
    """Jobs report through a folder of their own, so the cache of analyses can be deleted under a running server."""
    # A plain fork of a threaded server now and then inherits a held lock, and hangs.
    if "forkserver" in multiprocess.get_all_start_methods():
        multiprocess.set_start_method("forkserver", force=True)
        multiprocess.set_forkserver_preload([__name__])
    with (
        tempfile.TemporaryDirectory(prefix="sleepqc-jobs-", ignore_cleanup_errors=True) as folder,
        open_diskcache(Path(folder)) as messages,
    ):
        try:
            yield JobManager(messages)
        finally:
            end_jobs()


def end_jobs() -> None:
    for job in multiprocess.active_children():
        job.terminate()


def status_bar() -> Component:
    return html.Div(
        [
            Store(id="job-request"),
            Store(id="job-running", data=False),
            Store(id="job-ended"),
            Store(id="queue-waits"),  # set when the queue finds recordings that are not analysed
            html.Div(
                [
                    html.Span(FIRST_TEXT, id="job-text"),
                    html.Progress(id="job-progress", value="0", max="1"),
                    html.Button("Cancel", id="job-cancel", className="button small"),
                ],
                id="job-active",
                hidden=True,
            ),
            html.Div(
                [html.Span(id="job-stopped-text"), html.Button("Resume", id="job-resume", className="button small")],
                id="job-stopped",
                hidden=True,
            ),
        ],
        className="job",
    )


def analyse_files(study: Study, keys: list[str], messages: diskcache.Cache) -> Iterator[int]:
    """Gives the number done, now and then. A file that a reviewer is waiting for jumps the queue."""
    tasks = {task.key: task for task in study.pending()}
    reported = 0.0
    for done, key in enumerate(keys, 1):
        for task in filter(None, (tasks.get(messages.pop(WANTED)), tasks.get(key))):
            study.analyser.outcome(task)
        if time.monotonic() - reported > PROGRESS_EVERY_S:
            yield done
            if load_settings(study.root) != study.settings:
                return  # the page then asks for a job with the new ones
            reported = time.monotonic()


def next_request(pending: list[str], opened: str | None, last: Request | None, fingerprint: str) -> Request | None:
    """The job that a newly shown page needs, if any. `opened` is the task of its recording, None for the study."""
    if opened and opened not in pending:
        return None
    if set(pending) - set(last["offered"] if last and last["fingerprint"] == fingerprint else ()):
        return Request(keys=pending, offered=pending, fingerprint=fingerprint)
    return Request(keys=[opened], offered=pending, fingerprint=fingerprint) if opened else None


def register(app: Dash, study: Study, manager: DiskcacheManager) -> None:
    root, state, messages = study.root, study.state, manager.handle  # all that the job's process is given

    @app.callback(
        Output("job-request", "data"),
        Input("page-shown", "data"),
        Input("job-resume", "n_clicks"),
        Input("job-running", "data"),
        Input("study-changed", "data"),
        Input("queue-waits", "data"),
        State("job-request", "data"),
        prevent_initial_call=True,
    )
    def request_job(pathname: str, _: object, running: bool, __: object, ___: object, last: Request | None) -> Request:
        """Looks in the cache from an ordinary callback: even a background callback with nothing to do takes 1 s."""
        if running and ctx.triggered_id == "job-running":
            raise PreventUpdate
        entry = study.entries.get(recording_name(pathname))
        review = study.review(entry) if entry else None
        task = study.task(review) if review else None
        if task and review and review.outcome and ctx.triggered_id == "page-shown":
            raise PreventUpdate  # a cached recording needs no look at the rest of the study
        pending = [each.key for each in study.pending()]
        opened = task.key if task else None
        if ctx.triggered_id == "job-resume":
            last, opened = None, opened if opened in pending else None
        elif ctx.triggered_id in ("job-running", "queue-waits"):
            opened = None  # only for work that has turned up since the last job began: a cancel must hold
        if opened in pending:
            messages.set(WANTED, opened)
        if not running and (request := next_request(pending, opened, last, study.fingerprint())):
            return request
        raise PreventUpdate

    @app.callback(
        Output("job-ended", "data"),
        Input("job-request", "data"),
        background=True,
        interval=POLL_MS,
        prevent_initial_call=True,
        cancel=[Input("job-cancel", "n_clicks")],
        running=[(Output("job-running", "data"), True, False), (Output("job-active", "hidden"), False, True)],
        progress=[Output("job-progress", "value"), Output("job-text", "children")],
        progress_default=["0", FIRST_TEXT],
    )
    def run_job(set_progress: Callable[[Any], None], request: Request) -> float:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends its job
        total = len(request["keys"])
        with suppress(SleepQCError):  # a mistake in the settings, which the page reports
            for done in analyse_files(Study(root, state), request["keys"], messages):
                set_progress([str(done / total), f"Analysed {done} of {total}"])
        return time.time()

    @app.callback(
        Output("job-stopped", "hidden"),
        Output("job-stopped-text", "children"),
        Input("job-running", "data"),
        prevent_initial_call=True,
    )
    def offer_resume(running: bool) -> tuple[bool, str]:
        """A job that was cancelled or died reports nothing, so ask the cache what is still missing."""
        left = 0 if running or multiprocess.active_children() else len(study.pending())
        return not left, f"Analysis stopped with {left} to go"
