"""Noticing that a study's files or settings have changed. assets/study/watch.mjs asks every few seconds."""

import threading
from contextlib import suppress
from typing import Any

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from sleepqc.dashboard.widgets import attributes
from sleepqc.errors import SleepQCError
from sleepqc.study.study import Study


class Watch:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._lock = threading.Lock()
        self._fingerprint = ""
        self.problem = ""  # why the study could not be brought up to date

    @property
    def mark(self) -> str:
        """A text that changes whenever what a page shows should."""
        return self.problem or self._fingerprint

    def refresh(self) -> None:
        with self._lock:
            try:
                if not self._study.root.is_dir():
                    raise SleepQCError(f"{self._study.root} cannot be reached. Connect its drive again.")
                fingerprint = self._study.fingerprint()  # first, so that a change during the refresh is seen next time
                self._study.refresh()
            except SleepQCError as error:
                self.problem = str(error)
                raise
            self._fingerprint, self.problem = fingerprint, ""

    def look(self) -> None:
        """Refreshes the study if its folder has changed, and leaves a failure in `problem`."""
        if self._study.fingerprint() != self.mark:
            with suppress(SleepQCError):
                self.refresh()

    def following(self, store: str) -> dict[str, Any]:
        """The attributes of a page that follows the folder: the script sets this store after each change."""
        return attributes(data_mark=self.mark, data_store=store)


def register(routes: Blueprint, watch: Watch, study: Study, study_id: str) -> None:
    @routes.get("/watch")
    def look() -> ResponseReturnValue:
        if request.args.get("folder") == study_id:
            watch.look()
        return {"study": study_id, "title": study.title, "mark": watch.mark}
