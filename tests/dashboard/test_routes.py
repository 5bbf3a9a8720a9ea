import sqlite3
from contextlib import closing

import pytest
from flask import Flask

from sleepqc.dashboard import downloads
from sleepqc.dashboard.jobs.bar import next_request
from sleepqc.dashboard.recording import edit_route
from sleepqc.dashboard.server.guard import TRY_AGAIN, guard
from sleepqc.errors import SleepQCError
from sleepqc.review.blinding import BlindedError
from sleepqc.store import database
from sleepqc.study.study import Study
from tests.builders import recording, write


@pytest.fixture
def study(tmp_path):
    write(tmp_path / "P01.csv")
    write(tmp_path / "P 02 #b.csv", recording(quiet=[("8 19:30", "8 23:00")]))
    return Study(tmp_path)


@pytest.fixture
def client(study):
    """A client that calls the application directly: whatever Host a test claims, no request leaves this process."""
    server = Flask(__name__)
    guard(server, "this")
    edit_route.register(server, study)
    downloads.register(server, study)
    return server.test_client()


@pytest.fixture
def pending_edit(study):
    edit = {"token": "t", "reviewer": "RA", "command": "accept", "night": "2024-03-05"}
    return {"study": "this", "recording": "P01", "sha256": study.entries["P01"].seen.sha256, "edit": edit}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8050", "Origin": "http://127.0.0.1:8050"}, 200),
        ({"Host": "localhost:8050"}, 200),
        ({"Host": "[::1]:8050"}, 200),
        ({"Host": "evil.example:8050"}, 403),
        ({"Host": "127.0.0.1.evil.example"}, 403),
        ({"Host": "evil.example@localhost"}, 403),
        ({"Host": "localhost:8050", "Origin": "http://evil.example"}, 403),
        ({"Host": "localhost:8050", "Origin": "http://localhost:3000"}, 403),
        ({"Host": "localhost:8050", "Origin": "null"}, 403),
    ],
)
def test_foreign_hosts_and_origins_are_refused(client, study, pending_edit, headers, status):
    assert client.get("/export/nights.csv", headers=headers).status_code == status
    assert client.post("/api/edit", json=pending_edit, headers=headers).status_code == status
    assert study.review(study.entries["P01"]).nights_decided == (status == 200)


def test_an_edit_is_kept_for_later_if_the_log_is_busy_or_another_study_is_open(
    client, study, pending_edit, monkeypatch
):
    assert client.post("/api/edit", json={**pending_edit, "study": "other"}).status_code == TRY_AGAIN
    study.prepare_log()
    monkeypatch.setattr(database, "BUSY_TIMEOUT_S", 0)
    with closing(sqlite3.connect(study.log.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        answer = client.post("/api/edit", json=pending_edit)
    assert answer.status_code == TRY_AGAIN
    assert "cannot be written (database is locked)" in answer.json["error"]
    assert client.post("/api/edit", json=pending_edit).json["view"]["revision"] == 1


@pytest.mark.parametrize("change", [{"command": "drop"}, {"night": "2030-01-01"}, {"time": "soon"}, {"reviewer": ""}])
def test_an_edit_that_can_never_be_saved_is_refused(client, pending_edit, change):
    pending_edit["edit"] |= change
    answer = client.post("/api/edit", json=pending_edit).json
    assert answer["refused"]
    assert "logged" not in answer


def test_an_edit_that_waited_finds_its_renamed_file(client, study, pending_edit):
    (study.root / "P01.csv").rename(study.root / "P03.csv")
    study.refresh()
    assert client.post("/api/edit", json=pending_edit).json["view"]["name"] == "P03"


def test_a_download_keeps_a_name_that_is_not_ascii():
    downloads.download_route(server := Flask(__name__), "/file")(lambda: ("Zoë_睡.pdf", b"content"))
    answer = server.test_client().get("/file")
    assert (answer.mimetype, answer.data) == ("application/pdf", b"content")
    names = "filename=Zoe_.pdf; filename*=UTF-8''Zo%C3%AB_%E7%9D%A1.pdf"
    assert answer.headers["Content-Disposition"] == f"attachment; {names}"


@pytest.mark.parametrize(
    ("error", "status"), [(BlindedError, 403), (downloads.NoSuchDownloadError, 404), (SleepQCError, TRY_AGAIN)]
)
def test_a_refused_download_says_why_in_plain_text(error, status):
    @downloads.download_route(server := Flask(__name__), "/file")
    def refuse():
        raise error("Not now.")

    answer = server.test_client().get("/file")
    assert (answer.status_code, answer.mimetype, answer.text) == (status, "text/plain", "Not now.\n")


@pytest.mark.parametrize(
    ("pending", "opened", "offered", "keys"),
    [
        ("abc", None, None, "abc"),
        ("", None, None, None),
        ("bc", "a", None, None),  # a cached recording starts no job
        ("abc", "c", None, "abc"),
        ("bc", None, "abc", None),  # a cancel holds
        ("bc", "c", "abc", "c"),
        ("bcd", None, "abc", "bcd"),  # a new file
    ],
)
def test_which_job_a_page_needs(pending, opened, offered, keys):
    last = {"keys": list(offered), "offered": list(offered), "fingerprint": "same"} if offered else None
    request = next_request(list(pending), opened, last, "same")
    assert (request and "".join(request["keys"])) == keys


def test_a_file_that_was_touched_during_its_analysis_is_offered_again():
    last = {"keys": ["a"], "offered": ["a"], "fingerprint": "before"}
    assert next_request(["a"], None, last, "after")["keys"] == ["a"]
