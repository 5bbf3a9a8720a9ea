"""Slips of the hand: words typed with no box in focus, wrong times, and edits that reach further than was meant."""

import time

import pytest
from playwright.sync_api import expect

from tests.builders import at, night_of, recording, span

NAP = [("6 14:00", "6 15:30")]
WORDS = ("restless", "looks fine", "unsure", "Sat up, 2 h?", "just a nap", "took it off", "x-ray day", "10 min late")


def in_queue(reviewer):
    reviewer.page.goto(f"{reviewer.page.url}&queue=all")
    reviewer.wait_for_plot()
    return reviewer.page.url


def commands(reviewer):
    return [action.command for action in reviewer.logged().history.actions]


@pytest.mark.parametrize("pace_ms", [50, 250])
def test_words_go_into_the_note_and_change_nothing_else(open_new, pace_ms):
    reviewer = open_new(recording(off=[("8 12:00", "11 12:00")], quiet=[("5 19:30", "5 22:40")], presses=["5 22:10"]))
    address, words = in_queue(reviewer), WORDS if pace_ms == 50 else WORDS[:3]
    for word in words:
        reviewer.page.keyboard.type(word, delay=pace_ms)
        reviewer.press("Enter")
        reviewer.saved()
    assert (reviewer.page.url, commands(reviewer)) == (address, ["note"] * len(words))
    assert reviewer.logged(5).note == " ".join(words)
    reviewer.sees("night-state", "Not reviewed")


def test_words_on_another_tab_or_on_the_study_page_find_a_box_too(open_new):
    reviewer = open_new()
    reviewer.use("history_tab")
    reviewer.page.keyboard.type("bad data\n", delay=50)
    assert (reviewer.logged(5).note, commands(reviewer)) == ("bad data", ["note"])
    reviewer.open_study()
    reviewer.page.keyboard.type("gone", delay=50)
    expect(reviewer.page.get_by_placeholder("Find a recording")).to_have_value("gone")
    assert reviewer.page.url == reviewer.server.url


def test_leafing_through_the_tabs_writes_no_note_but_a_typed_time_does(open_new):
    reviewer = open_new()
    reviewer.page.keyboard.type("234", delay=100)
    reviewer.sees("tab-finding", "Movement changes")
    reviewer.press("s")
    reviewer.sees("toast", "Open the night (1)")
    reviewer.page.keyboard.type("23:15 lights out\n", delay=50)
    assert (reviewer.logged(5).note, commands(reviewer)) == ("23:15 lights out", ["note"])


def test_words_that_have_no_box_change_nothing(open_new):
    reviewer = open_new()
    reviewer.use("exclude_recording")
    reviewer.page.keyboard.type("Withdrew\n")
    reviewer.use("sign_off")
    reviewer.sees("team-note", "Signed off")
    address = reviewer.page.url
    reviewer.page.keyboard.type("bad job", delay=50)
    reviewer.sees("toast", "no box to type in")
    assert reviewer.page.url == address


def test_a_word_that_begins_with_a_hesitation_gets_a_warning(open_new):
    reviewer = open_new()
    reviewer.use("no_sleep")
    reviewer.page.keyboard.type("lept")
    reviewer.sees("toast", "the S just before these words was taken as a key")


def test_a_single_key_shows_at_once_and_is_named_with_a_way_back(open_new):
    reviewer = open_new()
    page = reviewer.page
    page.evaluate(
        "addEventListener('keyup', () => (window.shown = document.getElementById('night-state').textContent))"
    )
    page.keyboard.press("s")
    assert page.evaluate("shown") == "No sleep"
    reviewer.sees("toast", "Tue 5 Mar: no sleep.")
    reviewer.click("Undo this change")
    reviewer.sees("toast", "Undone: no sleep. Tue 5 Mar: not reviewed, sleep 23:00 to 07:00 (8 h).")
    page.keyboard.type("s", delay=50)
    reviewer.press("Backspace", "u")
    reviewer.sees("night-state", "Not reviewed")
    page.keyboard.type("jj", delay=50)
    reviewer.sees("night-title", "Thu 7 Mar")
    page.keyboard.type("t22:30\n", delay=50)
    assert (reviewer.logged(7).sleep.start, commands(reviewer)) == (at("7 22:30"), ["no_sleep", "undo", "type"])


@pytest.mark.parametrize(("text", "error"), [("7:75", "is not a time"), ("22:00", "Onset must come before offset")])
@pytest.mark.parametrize("way", ["click", "keys"])
def test_a_wrong_time_keeps_the_queue_on_its_night(open_new, way, text, error):
    reviewer = open_new()
    address, page = in_queue(reviewer), reviewer.page
    page.route("**/api/edit", lambda route: (time.sleep(0.3), route.continue_()))
    page.get_by_label("Offset", exact=True).click()
    page.keyboard.type(text)
    if way == "click":
        reviewer.click("Accept")
    else:
        page.keyboard.type("\n\n")
    reviewer.sees("toast", error)
    reviewer.sees("night-state", "Not reviewed")
    assert page.url == address
    page.get_by_label("Offset", exact=True).click()
    page.keyboard.press("Control+a")
    page.keyboard.type("7:15\n\n")
    expect(page).not_to_have_url(address)
    assert (reviewer.logged(5).sleep.end, commands(reviewer)) == (at("6 07:15"), ["type"])


def test_an_arrow_key_moves_a_typed_time_that_is_not_saved_yet(open_new):
    reviewer, held = open_new(), []
    reviewer.page.route("**/api/edit", lambda route: held.append(route), times=1)
    reviewer.page.get_by_label("Offset", exact=True).click()
    reviewer.page.keyboard.type("05:00\n")
    reviewer.use("later")
    expect(reviewer.page.get_by_label("Offset", exact=True)).to_have_value("05:01")
    held[0].continue_()
    assert reviewer.logged(5).sleep.end == at("6 05:01")


@pytest.mark.parametrize(("onset", "why"), [("13:00", "Very long: 18 h."), ("06:00", "not valid now")])
def test_an_implausible_edit_holds_the_queue_once(open_new, onset, why):
    reviewer = open_new()
    address = in_queue(reviewer)
    reviewer.page.get_by_label("Onset", exact=True).click()
    reviewer.page.keyboard.type(f"{onset}\n\n")
    reviewer.sees("night-doubt", why)
    assert reviewer.page.url == address
    reviewer.use("accept")
    expect(reviewer.page).not_to_have_url(address)


def test_a_merge_into_the_night_before_asks_first_and_then_shows_that_night(open_new):
    reviewer = open_new(recording(quiet=NAP), night="2024-03-06")
    reviewer.use("pick_annotation", "merge_earlier")
    reviewer.sees("confirm-lines", "Tue 5 Mar: offset 07:00 → 15:30 (16 h 30 min).")
    reviewer.click("Cancel")
    reviewer.sees("save-status", "Not changed")
    reviewer.use("pick_annotation", "merge_earlier")
    reviewer.confirm()
    reviewer.sees("night-title", "Tue 5 Mar")
    reviewer.sees("toast", "Wed 6 Mar: nap 14:00 to 15:30 removed.")
    reviewer.use("reset")
    reviewer.sees("toast", "Wed 6 Mar: nap 14:00 to 15:30 added.")
    assert night_of(reviewer.logged(), 6).naps == (span(*NAP[0]),)


def test_a_nap_that_an_edge_hides_is_named_on_the_page_and_in_the_history(open_new):
    reviewer = open_new(recording(quiet=NAP), night="2024-03-06")
    reviewer.page.get_by_label("Onset", exact=True).click()
    reviewer.page.keyboard.type("15:00\n")
    reviewer.sees("toast", "onset 23:00 → 15:00 (16 h), nap 14:00 to 15:30 removed.")
    reviewer.use("history_tab")
    expect(reviewer.page.locator('.ag-row [col-id="old"]')).to_contain_text("Nap: 14:00 to 15:30")
