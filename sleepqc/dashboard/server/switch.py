"""The study that the server shows, which can be exchanged for another while it runs."""

import threading
from collections.abc import Iterable
from pathlib import Path
from wsgiref.types import StartResponse, WSGIEnvironment

from sleepqc.dashboard.app import create_app
from sleepqc.dashboard.jobs.manager import JobManager, end_jobs
from sleepqc.dashboard.server.site import ALONE, Site
from sleepqc.dashboard.study.uploads import Uploads
from sleepqc.errors import SleepQCError
from sleepqc.store.accounts import Accounts
from sleepqc.store.database import LogError
from sleepqc.study.study import Study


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
