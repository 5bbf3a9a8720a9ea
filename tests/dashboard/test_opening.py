"""The whole application, called directly: no request leaves this process."""

import re
from pathlib import Path

import diskcache
import pytest
from werkzeug.test import Client

from sleepqc import demo
from sleepqc.dashboard.jobs.manager import JobManager
from sleepqc.dashboard.server.guard import TRY_AGAIN
from sleepqc.dashboard.server.serve import Switch
from sleepqc.dashboard.study import intake
from sleepqc.dashboard.study.folders import folder_at
from sleepqc.errors import SleepQCError
from sleepqc.study.study import Study
from tests.builders import write


class Tab:
    def __init__(self, switch):
        self.client = Client(switch)
        self.study = re.search(r'name="study" content="(\w+)"', self.client.get("/").text)[1]

    def post(self, route, **parameters):
        return self.client.post(f"/api/{route}", query_string={"study": self.study, **parameters})

    def watch(self):
        return self.client.get("/api/watch", query_string={"folder": self.study}).json

    def accept(self):
        edit = {"token": "t", "reviewer": "RA", "command": "accept", "night": "2024-03-05"}
        return self.client.post("/api/edit", json={"study": self.study, "recording": "P01", "sha256": "", "edit": edit})

    def page(self, pathname):
        call = {
            "study": self.study,
            "output": "..page.children...page-shown.data..",
            "outputs": [{"id": "page", "property": "children"}, {"id": "page-shown", "property": "data"}],
            "inputs": [{"id": "page-asked", "property": "data"}],
            "state": [{"id": "url", "property": "pathname", "value": pathname}],
        }
        return self.client.post("/_dash-update-component", json=call)


@pytest.fixture
def first(tmp_path):
    return write(tmp_path / "first" / "P01.csv").parent


@pytest.fixture
def second(tmp_path):
    return write(tmp_path / "second" / "P01.csv").parent


@pytest.fixture
def start(tmp_path, first):
    with diskcache.Cache(tmp_path / ".jobs") as messages:
        yield lambda may_browse=True: Switch(
            Study(first, tmp_path / ".state"), JobManager(messages), may_browse=may_browse
        )


def decided(*where):
    return next(Study(*where).reviews(analyse=True)).nights_decided


def test_each_study_keeps_its_own_decisions_and_an_old_tab_writes_nothing(start, first, second, tmp_path):
    old = Tab(switch := start())
    old.post("uploads", name="half.csv", size=4)
    assert old.post("open", path=str(second)).json == {"opened": str(second)}
    assert [path.name for path in first.iterdir()] == ["P01.csv"]

    assert old.watch()["title"] == "second"
    assert old.page("/").status_code == 204
    for answer in (
        old.accept(),
        old.post("uploads", name="P02.csv", size=4),
        old.post("open", path=str(first)),
        old.client.post("/api/uploads?name=P02.csv&size=4"),
        old.client.get(f"/export/nights.csv?study={old.study}"),
    ):
        assert answer.status_code == TRY_AGAIN
    assert decided(second) == 0

    new = Tab(switch)
    new.accept()
    assert (decided(second), decided(first, tmp_path / ".state")) == (1, 0)
    new.post("open", path=str(first))
    old.accept()
    assert decided(first, tmp_path / ".state") == 1
    assert not (first / ".sleepqc").exists()


def test_a_folder_that_cannot_be_used_is_reported_and_the_study_stays(start, second):
    tab = Tab(start())
    (second / "sleepqc.toml").write_text('timezone = "Mars"')
    assert "sleepqc.toml: timezone" in tab.post("open", path=str(second)).json["refused"]
    (second / "sleepqc.toml").unlink()
    (second / ".sleepqc").touch()  # unlike a permission, this stops an administrator too
    assert "read-only" in tab.post("open", path=str(second)).json["refused"]
    assert "too much" in tab.post("open", path="~").json["refused"]
    assert tab.watch()["study"] == tab.study


@pytest.mark.parametrize("may_browse", [True, False])
def test_only_a_server_that_may_browse_reaches_outside_its_study(start, first, second, may_browse):
    (first / "sleepqc.toml").write_text(f'title = "{demo.TITLE}"')
    tab = Tab(start(may_browse))
    for shown in (tab.client.get("/_dash-layout"), tab.page("/")):
        assert ("show_folders" in shown.text) == may_browse
    assert "folder-" not in tab.client.get("/_dash-dependencies").text
    assert "Nothing here" in tab.page("/recording/..%2Fsecond%2FP01").text
    assert "Nothing here" in tab.page("/columns/../../second/P01.csv").text
    for route in ("folders", "open"):
        assert tab.post(route, path=str(second)).status_code == (200 if may_browse else 405)
    assert (second / ".sleepqc").exists() == may_browse


def test_a_listing_shows_visible_folders_and_counts_files(start, tmp_path, second):
    (tmp_path / "notes.txt").touch()
    listing = Tab(start()).post("folders", path=str(tmp_path)).json
    assert [folder["name"] for folder in listing["folders"]] == ["first", "second"]
    assert (listing["parent"], listing["files"]) == (str(tmp_path.parent), "1 file here: notes.txt")
    assert listing["places"][0] == {"name": "Home", "path": str(Path.home())}


def test_paths_as_people_paste_them(tmp_path):
    (folder := tmp_path / "My study").mkdir()
    for typed in (f' "{folder}" ', f"'{folder}'", f"{folder}/", folder.as_uri()):
        assert folder_at(typed) == folder
    (folder / "P01.csv").touch()
    for typed, cause in (("", "whole path"), (folder / "P01.csv", "is a file"), (folder / "x\0", "no folder|reached")):
        with pytest.raises(SleepQCError, match=cause):
            folder_at(str(typed))


def test_the_folder_is_read_again_only_when_it_has_changed(start, first, monkeypatch):
    tab = Tab(start())
    before = tab.watch()["mark"]
    with monkeypatch.context() as patch:
        patch.setattr(Study, "refresh", None)
        assert tab.watch()["mark"] == before
    (first / "sleepqc.toml").write_text('date_order = "backwards"')
    assert "date_order" in tab.watch()["mark"]
    assert "date_order" in tab.page("/").text
    (first / "sleepqc.toml").unlink()
    assert tab.watch()["mark"] == before


def test_a_folder_that_has_gone_is_not_shown_as_an_empty_study(start, first):
    tab = Tab(start())
    first.rename(first.with_name("unplugged"))
    assert "cannot be reached" in tab.watch()["mark"]


def test_the_page_knows_the_demo_by_its_title():
    assert intake.DEMO_TITLE == demo.TITLE
