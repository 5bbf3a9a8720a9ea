import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driver import SHORTCUTS
from tests.builders import arrhythmic, codes, recording, span

BUTTONS = {
    "accept": "Accept",
    "no_sleep": "No sleep",
    "exclude": "Exclude",
    "add": "Add sleep",
    "undo": "Undo",
    "redo": "Redo",
    "reset": "Reset to automatic",
    "confirm_ch": "Confirm flag",
    "dismiss_ch": "Dismiss flag",
    "flag_recording": "Flag recording",
    "exclude_recording": "Exclude recording",
}


@pytest.fixture(params=["key", "mouse"])
def give(request):
    def given(reviewer, command):
        if request.param == "key":
            reviewer.use(command)
        else:
            (reviewer.choose if command.endswith("_recording") else reviewer.click)(BUTTONS[command])

    return given


def test_every_shortcut_is_pressed_by_some_browser_test():
    sources = "".join(path.read_text(encoding="utf-8") for path in Path(__file__).parents[1].rglob("test_*.py"))
    used = set(re.findall(r'"(\w+)"', " ".join(re.findall(r"(?:\.use|give|type_times|trim_at)\((.*)", sources))))
    assert SHORTCUTS.keys() - used == set()


def test_a_nights_decisions(open_new, give):
    reviewer = open_new()
    give(reviewer, "no_sleep")
    assert reviewer.logged(5).status == "no_sleep"
    expect(reviewer.edge("onset")).to_be_hidden()
    give(reviewer, "reset")
    assert reviewer.logged(5).status == "auto"

    give(reviewer, "exclude")
    reviewer.press("Enter")
    expect(reviewer.page.get_by_role("dialog")).to_be_visible()  # not without a reason
    reviewer.page.keyboard.type("Fever, says diary\n")
    assert (reviewer.logged(5).status, reviewer.logged(5).reason) == ("excluded", "Fever, says diary")
    reviewer.sees("night-verdict", "Fever, says diary")
    reviewer.use("exclude")
    assert reviewer.logged(5).status == "auto"

    give(reviewer, "accept")
    reviewer.sees("night-title", "Wed 6 Mar")
    assert reviewer.logged(5).status == "accepted"
    give(reviewer, "undo")
    reviewer.sees("night-title", "Tue 5 Mar")  # undo shows the night that it changed
    assert reviewer.logged(5).status == "auto"
    give(reviewer, "redo")
    assert reviewer.logged(5).status == "accepted"


def test_a_missed_night_can_be_added_or_excluded_with_the_suggested_reason(open_new, give):
    reviewer = open_new(recording(off=[("8 21:00", "9 09:00")]), night=None)
    reviewer.sees("night-flags", "No sleep was found")
    give(reviewer, "add")
    reviewer.sees("night-warning", "8 h off wrist")
    expect(reviewer.edge("onset")).to_have_text("23:00")
    reviewer.use("much_later")
    assert reviewer.logged(8).sleep == span("8 23:10", "9 07:00")
    reviewer.use("exclude")
    reviewer.press("Enter")
    assert reviewer.logged(8).reason == "Off wrist"


def test_off_wrist_nights_go_by_enter_or_all_at_once(open_new):
    reviewer = open_new(recording(off=[("8 12:00", "11 12:00")]), night=None)
    reviewer.use("accept", "accept")
    assert reviewer.logged(8).reason == "Off wrist"
    reviewer.use("next_night")
    reviewer.sees("exclude_unworn", "Exclude all 2 off-wrist nights")
    reviewer.use("exclude_unworn")
    reviewer.sees("confirm-lines", "Sat 9 Mar, Sun 10 Mar: excluded.")
    reviewer.use("cancel")
    reviewer.sees("save-status", "Not changed")
    reviewer.use("exclude_unworn")
    reviewer.confirm()
    assert [night.status for night in reviewer.logged().nights] == ["auto"] * 4 + ["excluded"] * 3
    reviewer.use("undo")
    assert reviewer.logged().nights_decided == 1


def test_enter_accepts_after_a_click_on_a_night_and_a_double_click_accepts_one(open_new):
    reviewer = open_new()
    reviewer.page.get_by_role("button", name="Thu 7 Mar").click()
    reviewer.use("accept")
    reviewer.page.get_by_role("button", name="Accept", exact=True).dblclick()
    assert [night.date.day for night in reviewer.logged().nights if night.decided] == [7, 8]


def test_escape_keeps_a_note(open_new):
    reviewer = open_new()
    reviewer.use("note")
    reviewer.page.keyboard.type("Kept")
    reviewer.use("cancel")
    assert reviewer.logged(5).note == "Kept"


def test_a_reason_can_be_picked_and_the_dialog_cancelled(open_new):
    reviewer = open_new()
    reviewer.use("exclude", "cancel", "exclude")
    reviewer.click("Cancel")
    reviewer.use("exclude")
    reviewer.click("Device fault")
    reviewer.page.get_by_role("dialog").get_by_role("button", name="Exclude").click()
    assert [action.command for action in reviewer.logged().history.actions] == ["exclude"]
    assert reviewer.logged(5).reason == "Device fault"


def test_enter_takes_flagged_nights_first_and_finishes_the_recording(open_new):
    reviewer = open_new(recording(quiet=[("9 19:30", "9 23:00")]))
    reviewer.page.keyboard.down("Enter")
    reviewer.page.keyboard.down("Enter")  # a held key accepts nothing more
    reviewer.page.keyboard.up("Enter")
    reviewer.sees("night-title", "Sat 9 Mar")
    assert reviewer.logged().nights_decided == 1
    reviewer.use(*["accept"] * 6)
    assert reviewer.logged().status == "reviewed"
    reviewer.sees("recording-progress", "7 of 7 nights reviewed")


def test_notes_and_names_stay_text_and_a_note_stays_with_its_night(open_new):
    reviewer = open_new(name="Müller 01 #&%20=1+1")
    reviewer.give_name("<i>RA</i>")
    reviewer.wait_for_plot()
    reviewer.use("note")
    reviewer.page.keyboard.type("<b>x</b> sax")
    reviewer.page.get_by_role("button", name="Thu 7 Mar").click()
    assert [reviewer.logged(day).note for day in (5, 7)] == ["<b>x</b> sax", ""]
    assert reviewer.logged().nights_decided == 0  # the letters were not taken for commands
    reviewer.use("exclude")
    reviewer.page.keyboard.type("<img src=x>\n")
    reviewer.sees("night-verdict", "Excluded by <i>RA</i>: <img src=x>")
    reviewer.page.reload()
    reviewer.wait_for_plot()
    reviewer.use("previous_night", "previous_night")
    expect(reviewer.page.get_by_label("Note", exact=True)).to_have_value("<b>x</b> sax")
    expect(reviewer.page.get_by_label("Reviewer")).to_have_value("<i>RA</i>")


def test_a_redraw_waits_for_a_note_that_was_begun_while_it_was_on_its_way(open_new):
    reviewer, held = open_new(), []
    page, old = reviewer.page, reviewer.page.query_selector(".bands")
    page.route(
        "**/_dash-update-component*",
        lambda route: held.append(route) if "..page.children" in route.request.post_data else route.continue_(),
    )
    page.get_by_label("Reviewer").fill("RA")
    reviewer.press("Enter")
    while not held:
        page.wait_for_timeout(20)
    reviewer.use("note")
    page.keyboard.type("re")
    held[0].continue_()
    expect(page.locator("#page[data-dash-is-loading]")).to_have_count(0)
    page.keyboard.type("stless at six", delay=150)
    expect(page.get_by_label("Note", exact=True)).to_be_focused()
    reviewer.press("Enter")
    page.wait_for_function("(old) => !old.isConnected", arg=old)
    night = reviewer.logged(5)
    assert (night.note, night.status) == ("restless at six", "auto")


def test_a_note_that_is_being_typed_survives_a_reload(open_new):
    reviewer = open_new()
    reviewer.use("note")
    reviewer.page.keyboard.type("half a thou")
    reviewer.page.reload()
    expect(reviewer.page.get_by_label("Note", exact=True)).to_have_value("half a thou")


def test_a_ch_failure_is_explained_and_can_be_confirmed_or_dismissed(open_new, give):
    reviewer = open_new(arrhythmic())
    reviewer.sees("ch-badge", "fails")
    reviewer.sees("ch-headline", "hardly quieter than a fixed schedule")
    give(reviewer, "confirm_ch")
    assert reviewer.logged().ch_flag == "confirmed"
    give(reviewer, "dismiss_ch")
    assert reviewer.logged().ch_flag == "dismissed"


def test_the_corrected_ch_gain_follows_each_edit(open_new):
    reviewer = open_new()
    gains = [reviewer.page.locator("#ch-badge").inner_text()]
    for _ in range(2):
        reviewer.drag("onset", -40)
        reviewer.saved()
        gains.append(reviewer.page.locator("#ch-corrected").inner_text())
    automatic, once, twice = (int(re.sub(r"\D", "", text)) for text in gains)
    assert automatic > once > twice


def test_a_night_outside_the_longest_stretch_shows_the_corrected_gain_of_its_own(open_new):
    reviewer = open_new(recording(off=[("7 12:00", "7 15:00")]))
    reviewer.drag("onset", -80)
    shorter = reviewer.logged().analysis.ch_of(reviewer.logged().analysis.fits[0])
    reviewer.sees("ch-corrected", f"This stretch {int(shorter.gain):,}, corrected")


def test_a_recording_can_be_flagged_and_excluded_by_hand(open_new, give):
    reviewer = open_new()
    give(reviewer, "flag_recording")
    reviewer.page.keyboard.type("Ask the nurse\n")
    assert codes(reviewer.logged()) == ["flagged_by_reviewer"]
    give(reviewer, "exclude_recording")
    reviewer.page.keyboard.type("Withdrew\n")
    assert reviewer.logged().status == "excluded"
    reviewer.sees("remarks", "Withdrew")
    reviewer.choose("Include recording")
    reviewer.confirm()
    reviewer.choose("Remove flag")
    assert (reviewer.logged().status, codes(reviewer.logged())) == ("not_started", [])


def test_a_night_that_is_not_drawn_yet_cannot_be_decided(open_new):
    reviewer = open_new(recording(off=[("6 02:00", "6 03:00")], presses=["5 23:00", "6 07:00"]))
    reviewer.sees("night-state", "Needs a look")
    expect(reviewer.page.locator("#confidence")).to_be_hidden()  # it has one verdict
    held = []
    reviewer.page.route("**/api/night?*", lambda route: held.append(route))
    reviewer.page.locator('[data-night="2024-03-09"]').click()
    reviewer.press("s", "x", "Enter")
    expect(reviewer.page.locator("#reason-dialog")).to_be_hidden()
    reviewer.sees("night-state", "Not reviewed")
    for route in held:
        route.continue_()
    reviewer.use("no_sleep")
    assert [action.command for action in reviewer.logged().history.actions] == ["no_sleep"]
