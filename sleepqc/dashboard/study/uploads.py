"""Adding files to the study from the page. assets/study/uploads.mjs sends them.

A file comes in slices, because waitress keeps a whole request in the temporary folder before it hands any of it on.
"""

import filecmp
import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from sleepqc.dashboard.study.drafts import IncomingFile, clear_left_behind, destination, explain
from sleepqc.errors import SleepQCError
from sleepqc.folder.classify import RECORDING_KINDS, classify
from sleepqc.study.study import Study

SLICE_BYTES = 8 * 2**20
SPARE_BYTES = 20 * 2**20  # so that an upload never takes the room that decisions need
ABANDONED_S = 60

TAKEN = "The study has a different file of this name, which was kept. Rename yours to add it too."
BROKEN = "The upload broke off, and nothing of it was kept. Add the file again."

UploadAnswer = dict[str, str | int]


class Uploads:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._drafts: dict[str, tuple[IncomingFile, threading.Timer]] = {}
        self._added: dict[str, str] = {}  # recordings' names by content, since the study may not have seen them yet
        self._lock = threading.RLock()
        clear_left_behind(study.root)

    def begin(self, name: str, size: int) -> UploadAnswer:
        """Starts an upload, and refuses what it can before anything is sent."""
        with self._lock, _explained():
            target = destination(self._study.root, name)
            if size <= 0:
                raise SleepQCError("The file is empty. Copy or export it again.")
            if os.path.lexists(target) and not (target.is_file() and target.stat().st_size == size):
                raise SleepQCError(TAKEN)
            if (free := shutil.disk_usage(self._study.root).free) < size + SPARE_BYTES:
                raise SleepQCError(
                    f"The study's disk is too full: {free / 1e6:,.0f} MB are free. Make room, then add the file again."
                )
            draft = IncomingFile(self._study.root, name, size)
            self._await_more(draft)
        return {"upload": draft.path.name, "slice": SLICE_BYTES}

    def receive(self, upload: str, offset: int, content: bytes) -> UploadAnswer:
        """Takes one slice. The answer to the last says what became of the file."""
        with self._lock, _explained():
            if not (draft := self._take(upload)):
                raise SleepQCError(BROKEN)
            try:
                if offset != draft.received or not 0 < len(content) <= draft.size - offset:
                    raise SleepQCError(BROKEN)
                draft.append(content)
                if draft.received == draft.size:
                    return self._finish(draft)
                self._await_more(draft)
                return {"received": draft.received}
            finally:
                if upload not in self._drafts:
                    draft.discard()

    def cancel(self, upload: str) -> None:
        with self._lock:
            if draft := self._take(upload):
                draft.discard()

    def cancel_all(self) -> None:
        for upload in list(self._drafts):
            self.cancel(upload)

    def _await_more(self, draft: IncomingFile) -> None:
        timer = threading.Timer(ABANDONED_S, self.cancel, [draft.path.name])
        timer.daemon = True
        self._drafts[draft.path.name] = draft, timer
        timer.start()

    def _take(self, upload: str) -> IncomingFile | None:
        if upload not in self._drafts:
            return None
        draft, timer = self._drafts.pop(upload)
        timer.cancel()
        return draft

    def _finish(self, draft: IncomingFile) -> UploadAnswer:
        target, sha256 = destination(self._study.root, draft.name), draft.digest.hexdigest()
        known = [file.path for entry in self._study.entries.values() for file in entry.files if file.sha256 == sha256]
        for twin in (draft.name, self._added.get(sha256), *known):
            if twin and _same(draft.path, self._study.root / twin):
                return {"present": "Already in the study" + ("." if twin == draft.name else f", as {twin}.")}
        try:
            draft.put_at(target)
        except FileExistsError as error:
            raise SleepQCError(TAKEN) from error
        if classify(target) in RECORDING_KINDS:
            self._added[sha256] = draft.name
        return {"added": draft.name}


def _same(one: Path, other: Path) -> bool:
    return other.is_file() and filecmp.cmp(one, other, shallow=False)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SleepQCError(explain(error)) from error


def register(routes: Blueprint, uploads: Uploads) -> None:
    @routes.post("/uploads")
    def begin() -> ResponseReturnValue:
        return uploads.begin(request.args["name"], request.args.get("size", 0, type=int))

    @routes.put("/uploads/<upload>")
    def receive(upload: str) -> ResponseReturnValue:
        return uploads.receive(upload, request.args.get("offset", -1, type=int), request.get_data())

    @routes.delete("/uploads/<upload>")
    def cancel(upload: str) -> ResponseReturnValue:
        uploads.cancel(upload)
        return {}
