"""The status bar: which job a page needs, its progress, and why it stopped."""

import signal
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypedDict

from dash import Dash, Input, Output, State, ctx, html
from dash.dcc import Store
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from sleepqc.dashboard.addresses import recording_name
from sleepqc.dashboard.jobs.manager import Job, JobManager, any_job_runs
from sleepqc.dashboard.jobs.messages import WANTED
from sleepqc.dashboard.jobs.work import analyse_files
from sleepqc.dashboard.widgets import callback_button
from sleepqc.errors import SleepQCError
from sleepqc.study.review_cache import ReviewCache
from sleepqc.study.study import Study

FIRST_TEXT = "Starting the analysis"
POLL_MS = 200


class Request(TypedDict):
    keys: list[str]  # of the tasks to run
    offered: list[str]  # all that were pending then; after a cancel, they wait for the Resume button
    fingerprint: str  # of the study then


def status_bar() -> Component:
    return html.Div(
        [
            Store(id="job-request"),
            Store(id="job-running", data=False),
            Store(id="job-ended"),
            Store(id="job-left"),  # the tasks that were pending when the last job ended
            Store(id="queue-waits"),  # set when the queue finds recordings that are not analysed
            html.Div(
                [
                    html.Span(FIRST_TEXT, id="job-text"),
                    html.Progress(id="job-progress", value="0", max="1"),
                    callback_button("Cancel", "small", id="job-cancel"),
                ],
                id="job-active",
                hidden=True,
            ),
            html.Div(
                [html.Span(id="job-stopped-text"), callback_button("Resume", "small", id="job-resume")],
                id="job-stopped",
                hidden=True,
            ),
        ],
        className="job",
    )


def next_request(pending: list[str], opened: str | None, last: Request | None, fingerprint: str) -> Request | None:
    """The job that a newly shown page needs, if any. `opened` is the task of its recording, None for the study."""
    if opened and opened not in pending:
        return None
    if set(pending) - set(last["offered"] if last and last["fingerprint"] == fingerprint else ()):
        return Request(keys=pending, offered=pending, fingerprint=fingerprint)
    return Request(keys=[opened], offered=pending, fingerprint=fingerprint) if opened else None


def why_stopped(study: Study, job: Job | None, left: int) -> str:
    """The words for why the analysis stopped; empty if all went well."""
    if left and (problem := study.analyser.problem()):
        return problem
    if left:
        return f"Analysis stopped{' unexpectedly, twice,' if job and job.abandoned else ''} with {left} to go"
    if not (job and job.fatal_tasks):
        return ""
    names = [review.name for review in study.reviews() if (task := study.task(review)) and task.key in job.fatal_tasks]
    more = f" and {len(names) - 1} more" if names[1:] else ""
    return f"Analysis stopped twice on {names[0]}{more}" if names else ""


def register(app: Dash, study: Study, review_cache: ReviewCache, jobs: JobManager) -> None:
    root, state, messages = study.root, study.state, jobs.handle  # all that the job's process is given

    def pending_keys() -> list[str]:
        return [task.key for task in study.pending(review_cache.reviews())]

    @app.callback(
        Output("job-request", "data"),
        Input("page-shown", "data"),
        Input("job-resume", "n_clicks"),
        Input("job-running", "data"),
        Input("study-changed", "data"),
        Input("queue-waits", "data"),
        State("job-request", "data"),
        State("job-left", "data"),
        prevent_initial_call=True,
    )
    def request_job(
        pathname: str, _: object, running: bool, __: object, ___: object, last: Request | None, left: list[str] | None
    ) -> Request:
        """The job to start, if any. It is an ordinary callback: even an idle background callback takes 1 s."""
        if running and ctx.triggered_id == "job-running":
            raise PreventUpdate
        entry = study.entries.get(recording_name(pathname))
        review = study.review(entry) if entry else None
        task = study.task(review) if review else None
        if task and review and review.outcome and ctx.triggered_id == "page-shown":
            raise PreventUpdate  # a cached recording needs no look at the rest of the study
        pending = pending_keys()
        opened = task.key if task else None
        if ctx.triggered_id == "job-resume":
            last, opened = None, opened if opened in pending else None
        elif ctx.triggered_id in ("job-running", "queue-waits"):
            opened = None  # only for work that has turned up since the last job began: a cancel must hold
        if last and left is not None and ctx.triggered_id != "job-running":
            # The others were done, and the cache has lost them.
            last["offered"] = list(set(last["offered"]) & set(left))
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
        Output("job-stopped-text", "title"),
        Output("job-resume", "hidden"),
        Output("job-left", "data"),
        Input("job-running", "data"),
        prevent_initial_call=True,
    )
    def offer_resume(running: bool) -> tuple[bool, str, str, bool, list[str] | None]:
        """Offers Resume for what the cache still lacks, since a job that was cancelled or died reports nothing."""
        if running or any_job_runs():
            return True, "", "", True, None
        left = pending_keys()
        text = why_stopped(study, jobs.latest, len(left))
        return not text, text, text, not left, left
