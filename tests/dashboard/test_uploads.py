import errno
import os
import shutil
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from sleepqc.dashboard.study import drafts, uploads
from sleepqc.dashboard.study.uploads import Uploads
from sleepqc.errors import SleepQCError
from sleepqc.study.study import Study
from tests.builders import write


@pytest.fixture
def root(tmp_path):
    (tmp_path / "study").mkdir()
    return tmp_path / "study"


@pytest.fixture
def incoming(root):
    incoming = Uploads(Study(root))
    yield incoming
    incoming.cancel_all()


@pytest.fixture(params=["links", "no links"])
def file_system(request, monkeypatch):
    if request.param == "no links":
        monkeypatch.setattr(os, "link", failing(errno.EPERM))


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def send(incoming, name, content):
    upload, half = incoming.begin(name, len(content))["upload"], len(content) // 2
    incoming.receive(upload, 0, content[:half])
    return incoming.receive(upload, half, content[half:])


def tree(root):
    return sorted(path.relative_to(root).as_posix() for path in root.rglob("*"))


def test_a_file_is_unseen_until_it_is_whole(root, incoming, file_system):
    study, name = Study(root), "visit 1/Müller #1 =1+1.csv"
    before = study.fingerprint()
    upload = incoming.begin(name, 6)["upload"]
    assert incoming.receive(upload, 0, b"abc") == {"received": 3}
    assert study.fingerprint() == before
    assert incoming.receive(upload, 3, b"def") == {"added": name}
    assert tree(root) == ["visit 1", name]
    assert (root / name).read_bytes() == b"abcdef"


def test_a_taken_name_keeps_its_file(root, incoming, file_system):
    (root / "P01.csv").write_bytes(b"ours")
    with pytest.raises(SleepQCError, match="different file of this name"):
        incoming.begin("P01.csv", 5)
    with pytest.raises(SleepQCError, match="different file of this name"):
        send(incoming, "P01.csv", b"mine")
    assert send(incoming, "P01.csv", b"ours") == {"present": "Already in the study."}
    assert tree(root) == ["P01.csv"]
    assert (root / "P01.csv").read_bytes() == b"ours"


def test_of_two_uploads_to_one_name_the_first_to_finish_stays(root, incoming, file_system):
    slow = incoming.begin("P01.csv", 4)["upload"]
    send(Uploads(Study(root)), "P01.csv", b"fast")
    with pytest.raises(SleepQCError, match="different file of this name"):
        incoming.receive(slow, 0, b"slow")
    assert tree(root) == ["P01.csv"]
    assert (root / "P01.csv").read_bytes() == b"fast"


def test_a_recording_is_not_added_twice_under_two_names(root):
    content = write(root / "P01.csv").read_bytes()
    incoming = Uploads(Study(root))
    assert send(incoming, "copy.csv", content) == {"present": "Already in the study, as P01.csv."}
    (root / "P01.csv").unlink()
    assert send(incoming, "copy.csv", content) == {"added": "copy.csv"}
    assert send(incoming, "again.csv", content) == {"present": "Already in the study, as copy.csv."}


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["../P01.csv", "a/../../P01.csv", "/P01.csv", "", "a/"], "outside"),
        ([".DS_Store", ".sleepqc/decisions.sqlite", "a/~$diary.xlsx"], "hidden"),
        (["a\\..\\..\\b", "C:P01.csv", "NUL", "a/com1.csv", "aux .txt", "P01.csv.", "P01.csv ", "a\0b"], "Windows"),
        (["sleepqc.toml", "a/SleepQC.TOML"], "settings"),
        (["é" * 130], "too long"),
    ],
)
def test_names_that_are_refused(root, incoming, names, cause):
    for name in names:
        with pytest.raises(SleepQCError, match=cause):
            incoming.begin(name, 4)
    assert tree(root.parent) == ["study"]


@pytest.mark.skipif(os.name == "nt", reason="making a link takes special rights")
def test_no_file_leaves_the_study_by_a_link(root, incoming):
    (outside := root.parent / "outside").mkdir()
    upload = incoming.begin("linked/new/P01.csv", 4)["upload"]
    (root / "linked").symlink_to(outside)
    (root / "P02.csv").symlink_to(outside / "P02.csv")
    with pytest.raises(SleepQCError, match="link to another folder"):
        incoming.receive(upload, 0, b"data")
    with pytest.raises(SleepQCError, match="different file of this name"):
        incoming.begin("P02.csv", 4)
    assert tree(outside) == []


@pytest.mark.parametrize(
    ("broken", "code", "cause"),
    [
        ([(Path, "touch")], errno.EROFS, "read-only"),
        ([(os, "fsync")], errno.ENOSPC, "disk is full"),
        ([(os, "link"), (Path, "replace")], errno.EIO, "cannot be written"),
    ],
)
def test_a_disk_that_fails_is_explained_and_left_as_it_was(root, incoming, monkeypatch, broken, code, cause):
    for owner, name in broken:
        monkeypatch.setattr(owner, name, failing(code))
    with pytest.raises(SleepQCError, match=cause):
        send(incoming, "a/b/P01.csv", b"data")
    assert tree(root) == []


def test_a_file_that_is_empty_or_will_not_fit_is_refused_before_it_is_sent(incoming, monkeypatch):
    with pytest.raises(SleepQCError, match="empty"):
        incoming.begin("P01.cwa", 0)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=500e6))
    with pytest.raises(SleepQCError, match="500 MB are free"):
        incoming.begin("P01.cwa", 10**9)


@pytest.mark.parametrize(("offset", "content"), [(0, b"ab"), (3, b"d"), (2, b"cde"), (2, b"")])
def test_a_slice_out_of_place_ends_the_upload(root, incoming, offset, content):
    upload = incoming.begin("P01.csv", 4)["upload"]
    incoming.receive(upload, 0, b"ab")
    with pytest.raises(SleepQCError, match="broke off"):
        incoming.receive(upload, offset, content)
    assert tree(root) == []


def test_an_upload_whose_browser_has_gone_is_discarded(root, incoming, monkeypatch):
    monkeypatch.setattr(uploads, "ABANDONED_S", 0)
    upload = incoming.begin("P01.csv", 4)["upload"]
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.join()
    assert tree(root) == []
    with pytest.raises(SleepQCError, match="broke off"):
        incoming.receive(upload, 0, b"data")


def test_what_a_killed_server_left_is_cleared_but_not_what_another_is_writing(root):
    for name in ("old", "live"):
        (root / f"{drafts.PREFIX}{name}").touch()
    os.utime(root / f"{drafts.PREFIX}old", (1e9, 1e9))
    Uploads(Study(root))
    assert tree(root) == [f"{drafts.PREFIX}live"]
