"""Edits that an earlier page left in the browser's storage."""

import json
import re

import pytest

from sleepqc.review.render_key import render_key
from sleepqc.store.accounts import Accounts
from sleepqc.study.study import Study
from tests.browser.test_accounts import PASSWORD, sign_in
from tests.builders import at, span, write
from tests.store.kit import study_id

TOKEN = "1030200559-3448139167-2260374278-666469054"


def leave_a_nap(reviewer, study, maker):
    """Stores it exactly as release 0.1.0 does, and returns its key. Browsers hold such edits, so never change this."""
    review = next(each for each in Study(reviewer.server.folder).reviews() if each.name == reviewer.recording)
    nap = [at("5 15:00"), at("5 16:00")]
    stored = {
        "recording": review.name,
        "sha256": review.sha256,
        "basis": render_key(review),
        "preview": {"naps": [nap], "own_naps": True},
        "edit": {
            "command": "nap",
            "reviewer": maker,
            "night": "2024-03-05",
            "seen": {"start": at("5 23:00"), "end": at("6 07:00")},
            "view": "final",
            "revision": 0,
            "known": [],
            "span": {"start": nap[0], "end": nap[1]},
            "was": None,
            "token": TOKEN,
        },
        "study": study,
        "order": 1798142872886,
    }
    key = f"sleepqc-edit {study} {TOKEN}"
    reviewer.page.evaluate("([key, text]) => localStorage.setItem(key, text)", [key, json.dumps(stored)])
    return key


def test_an_edit_that_release_0_1_0_left_unsent_is_saved(open_new):
    reviewer = open_new()
    key = leave_a_nap(reviewer, study_id(reviewer.server), "RA")
    reviewer.page.reload()
    assert reviewer.logged(5).naps == (span("5 15:00", "5 16:00"),)
    assert [(action.token, action.reviewer) for action in reviewer.logged().history.actions] == [(TOKEN, "RA")]
    assert key not in reviewer.page.evaluate("Object.keys(localStorage)")


@pytest.mark.parametrize(("maker", "own"), [("ZOE\N{COMBINING DIAERESIS}  STRAUSS", True), ("Zoe Strauß", False)])
def test_an_account_takes_up_the_edits_left_under_any_spelling_of_its_name(tmp_path, serve, reviewer_at, maker, own):
    write(tmp_path / "P01.csv")
    list(Study(tmp_path).reviews(analyse=True))
    Accounts(tmp_path / ".sleepqc").add("Zoë Strauß", PASSWORD)
    reviewer = reviewer_at(server := serve(tmp_path))
    reviewer.recording = "P01"
    reviewer.page.goto(f"{server.url}recording/P01?night=2024-03-06")
    study = re.search(r"study=(\w+)", reviewer.page.locator("form").get_attribute("action"))[1]
    key = leave_a_nap(reviewer, study, maker)
    sign_in(reviewer, "Zoë Strauß")
    if not own:
        reviewer.sees("toast", f"changes by {maker}")
    reviewer.use("no_sleep")
    logged = [(action.command, action.reviewer) for action in reviewer.logged().history.actions]
    assert logged == [("nap", "Zoë Strauß")] * own + [("no_sleep", "Zoë Strauß")]
    assert (key in reviewer.page.evaluate("Object.keys(localStorage)")) != own
