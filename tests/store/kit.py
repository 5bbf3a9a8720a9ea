"""A small study, and edits sent to its server as assets/shared/outbox.mjs sends them."""

import json
import re
import shutil
import sqlite3
import uuid
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path

import psutil

from sleepqc.study.study import Study
from tests.builders import WEEK, decide, march, recording, write


def small_study(folder, recordings=1):
    """Copies of one short recording, so that one analysis serves all."""
    first = write(folder / "P00.csv", recording(WEEK[:2], end="6 12:00"))
    for number in range(1, recordings):
        shutil.copy(first, folder / f"P{number:02}.csv")
    study = Study(folder)
    list(study.reviews(analyse=True))
    return study


def note(study, text):
    decide(study, "P00", "note", march(5), text=text)


def notes(folder):
    """Every note that P00 has had."""
    study = Study(folder)
    changes = [change for action in study.review(study.entries["P00"]).history.actions for change in action.changes]
    return [change.new.text for change in changes if change.subject == "note"]


def sql(path, script):
    with closing(sqlite3.connect(path)) as db, db:
        return [db.execute(statement).fetchall() for statement in script.split(";")][-1]


def tokens(path):
    assert sql(path, "PRAGMA integrity_check") == [("ok",)]
    return [token for (token,) in sql(path, "SELECT token FROM actions ORDER BY seq")]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def install_schema_1(folder):
    write(folder / "P01.csv")
    (folder / ".sleepqc").mkdir()
    with closing(sqlite3.connect(log := folder / ".sleepqc" / "decisions.sqlite")) as db:
        db.executescript(Path(__file__).with_name("schema_1.sql").read_text(encoding="utf-8"))
    return log


def garble_index(folder):
    for path in folder.glob("cache.db*"):
        path.unlink()
    (folder / "cache.db").write_bytes(b"not a database" * 100)


@contextmanager
def full_disk(server, room):
    """The system refuses the server's writes beyond this many bytes of any file."""
    usual = server.process.rlimit(psutil.RLIMIT_FSIZE)
    server.process.rlimit(psutil.RLIMIT_FSIZE, (room, usual[1]))
    try:
        yield
    finally:
        server.process.rlimit(psutil.RLIMIT_FSIZE, usual)


def study_id(server):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request("GET", "/")
        return re.search(r'name="study" content="(\w+)"', connection.getresponse().read().decode())[1]


def pending_edit(study, entry, reviewer="RA", **details):
    """A note unless `details` say otherwise, and one that always changes something."""
    token = uuid.uuid4().hex
    edit = {"token": token, "reviewer": reviewer, "command": "note", "night": "2024-03-05", "text": token, **details}
    return {"study": study, "recording": entry.name, "sha256": entry.seen.sha256, "edit": edit}


def send(server, pending):
    """The connection on which the answer will come."""
    connection = HTTPConnection("127.0.0.1", server.port, timeout=60)
    connection.request("POST", "/api/edit", json.dumps(pending).encode(), {"Content-Type": "application/json"})
    return connection


def answer_on(connection):
    with closing(connection):
        return json.load(connection.getresponse())


def post(server, pending):
    return answer_on(send(server, pending))
