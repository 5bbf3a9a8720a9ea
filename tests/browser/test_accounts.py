from playwright.sync_api import expect

from sleepqc.store.accounts import Accounts
from sleepqc.study.study import Study
from tests.builders import write

PASSWORD = "correct horse battery"


def sign_in(reviewer, name, password=PASSWORD):
    reviewer.page.get_by_label("Name", exact=True).fill(name)
    reviewer.page.get_by_label("Password").fill(password)
    reviewer.press("Enter")


def test_an_edit_outlives_its_session_and_is_logged_under_its_maker_alone(tmp_path, serve, reviewer_at):
    write(tmp_path / "P01.csv")
    list(Study(tmp_path).reviews(analyse=True))
    accounts = Accounts(tmp_path / ".sleepqc")
    for name in ("Scorer Ö", "RB"):
        accounts.add(name, PASSWORD)
    reviewer = reviewer_at(server := serve(tmp_path))
    page, reviewer.recording = reviewer.page, "P01"
    page.goto(address := f"{server.url}recording/P01?night=2024-03-06")
    sign_in(reviewer, "scorer ö", "a slip")
    expect(page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
    sign_in(reviewer, "scorer ö")
    reviewer.wait_for_plot()
    expect(page.get_by_label("Reviewer")).to_have_value("Scorer Ö")
    expect(page.get_by_label("Reviewer")).not_to_be_editable()
    assert reviewer.errors == []

    page.evaluate("delete Crypto.prototype.randomUUID")  # as over plain http from another computer
    page.route("**/api/edit", lambda route: route.abort())  # so that the edit is waiting when the session ends
    reviewer.use("no_sleep")
    reviewer.sees("save-status", "Not saved")
    accounts.set_password("Scorer Ö", PASSWORD)
    page.unroute("**/api/edit")
    reviewer.sees("save-alert", "1 change is not saved. You are signed out.")
    reviewer.click("Sign in to save")

    sign_in(reviewer, "RB")
    reviewer.sees("toast", "changes by Scorer Ö")
    assert page.url == address
    reviewer.click("Sign out")
    assert next(Study(tmp_path).reviews()).nights_decided == 0
    sign_in(reviewer, "Scorer Ö")
    night = reviewer.logged(6)
    assert (night.status, night.reviewer) == ("no_sleep", "Scorer Ö")

    accounts.remove("Scorer Ö")
    expect(page.get_by_text("Your session has ended")).to_be_visible()
    reviewer.errors.clear()  # Dash complains of each request that the end of a session cuts off


def test_without_accounts_every_tab_and_the_server_follow_the_name_in_the_box(open_new, reviewer_at):
    reviewer = open_new()
    other = reviewer_at(reviewer.server)
    other.open(reviewer.recording)
    reviewer.give_name("Scorer Ö; 1")
    expect(other.page.get_by_label("Reviewer")).to_have_value("Scorer Ö; 1")
    reviewer.wait_for_plot()
    reviewer.use("method")
    reviewer.page.locator("#method-detector").get_by_text("DPSleep", exact=True).click()
    reviewer.click("Use for this recording")
    expect(reviewer.page.locator("#method")).to_contain_text("DPSleep")
    study = Study(reviewer.server.folder)
    assert [action.reviewer for action in study.review(study.entries[reviewer.recording]).history.actions] == [
        "Scorer Ö; 1"
    ]

    reviewer.wait_for_plot()
    reviewer.page.get_by_label("Reviewer").fill("Scorer")
    (note := reviewer.page.get_by_label("Note", exact=True)).click()
    reviewer.page.keyboard.type("six seconds", delay=60)  # a redraw now would turn these into commands
    expect(note).to_be_focused()
    expect(note).to_have_value("six seconds")
    note.clear()
