"""The whole application, called directly: whatever Host or address a test claims, no request leaves this process."""

import html
import re
import shutil
import time
from functools import partial
from types import SimpleNamespace

import diskcache
import pytest
from werkzeug.security import generate_password_hash
from werkzeug.test import Client

from sleepqc.dashboard.auth import sessions, throttle
from sleepqc.dashboard.auth.identity import account_names, current_reviewer
from sleepqc.dashboard.auth.sign_in import ENDED, WRONG
from sleepqc.dashboard.jobs.manager import JobManager
from sleepqc.dashboard.server.guard import TRY_AGAIN
from sleepqc.dashboard.server.serve import Switch
from sleepqc.dashboard.server.site import ALONE, Site, origin_of
from sleepqc.review.reviewers import login_name
from sleepqc.store.accounts import Accounts
from sleepqc.study.bulk import last_batch
from sleepqc.study.study import Study
from tests.builders import recording, write

PASSWORD = "correct horse battery"
PAGE = {"Accept": "text/html"}
NETWORK, PROXIED = Site("0.0.0.0"), Site(public_origin=origin_of("https://Sleep.example.org:443/"))


class Visitor(Client):
    def sign_in(self, name="RA", password=PASSWORD, page="/sign-in", address="192.0.2.1"):
        action = html.unescape(re.search(r'action="(.+?)"', self.get(page).text)[1])
        self.study = re.search(r"study=(\w+)", action)[1]
        return self.post(action, data={"name": name, "password": password}, environ_base={"REMOTE_ADDR": address})

    def status(self, **options):
        return self.get("/api/watch", **options).status_code

    def accept(self, reviewer):
        edit = {"token": "t", "reviewer": reviewer, "command": "accept", "night": "2024-03-05"}
        return self.post("/api/edit", json={"study": self.study, "recording": "P01", "sha256": "", "edit": edit})

    def call(self, output, changed, values):
        """The Dash callback that has this output and input, with these values by ID."""
        [callback] = [
            each
            for each in self.get("/_dash-dependencies").json
            if output in each["output"] and changed in [given["id"] for given in each["inputs"]]
        ]
        call = {
            part: [[] if "ALL" in each["id"] else each | {"value": values.get(each["id"])} for each in callback[part]]
            for part in ("inputs", "state")
        }
        outputs = [each.split(".") for each in callback["output"].strip(".").split("...")]
        call |= {"outputs": [{"id": name, "property": prop} for name, prop in outputs], "output": callback["output"]}
        call |= {"study": self.study, "changedPropIds": [f"{changed}.n_clicks"]}
        return self.post("/_dash-update-component", json=call)


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "study" / "P01.csv").parent


@pytest.fixture
def accounts(folder, monkeypatch):
    quick = partial(generate_password_hash, method="scrypt:128:8:1")
    monkeypatch.setattr("sleepqc.store.accounts.generate_password_hash", lambda password, _: quick(password))
    accounts = Accounts(folder / ".sleepqc")
    for name in ("RA", "Scorer Ö"):
        accounts.add(name, PASSWORD)
    return accounts


@pytest.fixture
def start(tmp_path, folder):
    with diskcache.Cache(tmp_path / ".jobs") as messages:
        yield lambda site=ALONE, root=folder: Switch(
            Study(root), JobManager(messages), may_browse=not site.shared, site=site
        )


@pytest.fixture
def visitor(start, accounts):
    visitor = Visitor(start())
    assert visitor.sign_in().status_code == 303
    return visitor


def test_no_route_but_the_sign_in_page_answers_a_stranger(visitor):
    stranger, rules = Visitor(visitor.application), list(visitor.application._app.server.url_map.iter_rules())
    assert {"/_dash-update-component", "/api/edit", "/api/uploads/<upload>"} <= {rule.rule for rule in rules}
    for rule in rules:
        for method in rule.methods if rule.rule != "/sign-in" else ():
            address = re.sub("<.+?>", "nights", rule.rule) + f"?study={visitor.study}"
            assert stranger.open(address, method=method).status_code == 401, (method, address)
            assert stranger.open(address, method=method, headers=PAGE).location.startswith("/sign-in")
    assert stranger.get("/assets/css/base.css", buffered=True).status_code == 200
    assert visitor.get("/export/nights.csv").status_code == 200


def test_signing_in_returns_to_the_asked_address_if_it_is_our_own(visitor):
    visitor, asked = Visitor(visitor.application), "/recording/M%C3%BCller%2001%20%23%2520?night=2024-03-05&tab=maps"
    assert visitor.sign_in(page=visitor.get(asked, headers=PAGE).location).location == asked
    for foreign in ("https://other.example/", "//other.example", "/%5Cother.example", "/%09/other.example"):
        assert visitor.sign_in(page=f"/sign-in?next={foreign}").location == "/"


def test_the_log_has_the_name_of_the_session_whatever_the_browser_says(visitor, folder):
    visitor.set_cookie("sleepqc-reviewer", "Someone else")
    assert visitor.accept("Scorer Ö").status_code == 401
    assert visitor.accept("ra").json["logged"]
    sleeps = visitor.get("/api/confident?threshold=0").json["sleeps"]
    visitor.post("/api/confident", json={"study": visitor.study, "reviewer": "Someone else", "sleeps": sleeps})
    study = Study(folder)
    batch = last_batch(study.reviews()).name
    visitor.post("/api/take-back", query_string={"study": visitor.study, "batch": batch, "reviewer": "Someone else"})

    write(folder / "P02.csv", recording(start="11 12:00", end="13 12:00"))
    visitor.get(f"/api/watch?folder={visitor.study}")
    asked = {"recording": "P01", "reviewer": "Someone else"}
    chosen = {"method-recording": 1, "method-asked": asked, "method-detector": "dpsleep"}
    joined = {"join-confirm": 1, "join-asked": asked, "join-with": ["P02"]}
    visitor.call("join-error", "join-confirm", joined)
    visitor.call("method-error", "method-recording", chosen)
    study.refresh()
    logged = {(action.command, action.reviewer) for action in study.review(study.entries["P01"]).history.actions}
    assert logged == {(command, "RA") for command in ("accept", "accept_confident", "take_back", "join", "set_method")}
    assert account_names(study) == ["RA", "Scorer Ö"]


def test_without_accounts_the_name_is_the_one_in_the_box_and_no_session_is_kept(start, folder, cache_folder):
    switch = start()
    for cookie, name in (("sleepqc-reviewer8050=Scorer%20%C3%96", "Scorer Ö"), ("sleepqc-reviewer1=RA", login_name())):
        with switch._app.server.test_request_context(base_url="http://localhost:8050", headers={"Cookie": cookie}):
            assert current_reviewer() == name
    assert (current_reviewer(), account_names(Study(folder))) == ("", [])
    assert "Set-Cookie" not in Visitor(switch).get("/sign-in", follow_redirects=True).headers
    assert not (cache_folder / sessions.KEY_FILE).exists()


def test_a_session_outlasts_a_restart_but_not_the_day_nor_the_key(visitor, start, cache_folder, monkeypatch):
    visitor.application = start()
    assert visitor.status() == 200
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", partial(float, time.time() + 13 * 3600))
        assert visitor.status() == 401
    (cache_folder / sessions.KEY_FILE).unlink()  # as on another computer, with a copy of the study
    visitor.application = start()
    assert visitor.status() == 401


def test_what_ends_a_session(visitor, accounts):
    assert visitor.status(headers={"Sleepqc-Account": "Scorer%20%C3%96"}) == 401  # the tab of an earlier user
    cookie = visitor.get_cookie(f"sleepqc-session-{visitor.study}")
    visitor.post(f"/sign-out?study={visitor.study}")
    assert (visitor.status(), ENDED in visitor.get("/sign-in").text) == (401, False)
    visitor.set_cookie(cookie.key, cookie.value)
    assert visitor.status() == 401

    visitor.sign_in()
    accounts.remove("Scorer Ö")
    assert visitor.status() == 200
    accounts.set_password("RA", PASSWORD)
    assert (visitor.status(), ENDED in visitor.get("/sign-in").text) == (401, True)
    visitor.sign_in()
    accounts.remove("RA")
    assert visitor.status() == 401


def test_damaged_or_lost_accounts_let_nobody_in(visitor, accounts, start, caplog):
    kept = accounts.path.read_bytes()
    for spoil in (partial(accounts.path.write_text, "{"), partial(shutil.rmtree, accounts.path.parent)):
        spoil()
        assert (visitor.status(), visitor.sign_in().status_code) == (TRY_AGAIN, TRY_AGAIN)
    assert caplog.text.count("are damaged") == 1
    assert Visitor(start(NETWORK)).status() == 401
    accounts.path.parent.mkdir(exist_ok=True)
    accounts.path.write_bytes(kept)
    assert visitor.status() == 200


def test_a_laptop_that_opens_a_folder_with_accounts_must_sign_in_and_can_browse_no_more(start, accounts, tmp_path):
    visitor = Visitor(start(root=write(tmp_path / "own" / "P01.csv").parent))
    study = re.search(r'name="study" content="(\w+)"', visitor.get("/").text)[1]
    assert "opened" in visitor.post("/api/open", query_string={"study": study, "path": tmp_path / "study"}).json
    assert visitor.status() == 401
    visitor.sign_in()
    assert "show_folders" not in visitor.get("/_dash-layout").text
    for route in ("folders", "open"):
        asked = {"study": visitor.study, "path": tmp_path / "own"}
        assert visitor.post(f"/api/{route}", query_string=asked).status_code == 403


@pytest.mark.parametrize("site", [NETWORK, PROXIED])
def test_the_cookie_is_hidden_from_scripts_and_other_sites_and_under_https_from_http(start, accounts, site):
    cookie = Visitor(start(site)).sign_in().headers["Set-Cookie"]
    assert ("HttpOnly" in cookie, "SameSite=Lax" in cookie, "Secure" in cookie) == (True, True, site == PROXIED)


@pytest.mark.parametrize(
    ("site", "host", "origins"),
    [
        (NETWORK, "192.0.2.7:8050", {"http://192.0.2.7:8050"}),
        (NETWORK, "other.example:8050", set()),
        (Site("lab.example.org"), "lab.example.org:8050", {"http://lab.example.org:8050"}),
        (PROXIED, "sleep.example.org", {"https://sleep.example.org"}),
        (PROXIED, "127.0.0.1:8050", {"https://sleep.example.org", "http://127.0.0.1:8050"}),
        (PROXIED, "sleep.example.org.other.example", set()),
        (ALONE, "192.0.2.7:8050", set()),
        (ALONE, "", set()),
    ],
)
def test_which_pages_may_ask_under_which_host(site, host, origins):
    assert site.own_origins(host) == origins


def test_guessing_is_slowed_alike_for_any_name_and_locks_nobody_out_for_long(visitor, monkeypatch):
    monkeypatch.setattr(throttle, "time", clock := SimpleNamespace(monotonic=lambda: 0))
    for name in ("RA", "<nobody>"):
        for _ in range(5):
            answer = visitor.sign_in(name, "a slip")
            assert (WRONG in answer.text, "<nobody>" in answer.text) == (True, False)
        assert "Try again in 60 seconds" in visitor.sign_in(name.lower()).text
    assert visitor.sign_in(address="192.0.2.2").status_code == 303
    assert visitor.sign_in("Scorer Ö").status_code == 303
    clock.monotonic = lambda: 60
    assert visitor.sign_in().status_code == 303


def test_many_names_from_one_address_and_one_name_from_many_are_slowed_too():
    attempts = throttle.Throttle()
    assert [attempts.wait_s(f"name {n}", "one") for n in range(40)].count(0) == 30
    assert [attempts.wait_s("RA", f"address {n}") for n in range(40)].count(0) == 15
