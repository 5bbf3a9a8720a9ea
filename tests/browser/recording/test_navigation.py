import re

from playwright.sync_api import expect

from sleepqc.study.study import Study
from tests.browser.driver import SHORTCUTS
from tests.builders import arrhythmic, recording, write


def test_back_forward_and_reload_keep_the_night(open_new):
    reviewer = open_new()
    page = reviewer.page
    reviewer.use("next_night")
    expect(page).to_have_url(re.compile(r"\?night=2024-03-06$"))
    page.get_by_role("button", name="Sat 9 Mar").click()
    expect(page).to_have_url(re.compile(r"\?night=2024-03-09$"))
    for move, night in ((page.go_back, 6), (page.go_back, 5), (page.go_forward, 6), (page.reload, 6)):
        move()
        reviewer.sees("night-title", f" {night} Mar")
        reviewer.wait_for_plot()
    reviewer.use("study")
    expect(page.locator(".ag-row").first).to_be_visible()
    page.go_back()
    reviewer.sees("night-title", "Wed 6 Mar")


def test_the_rhythm_tab_shows_the_fit_of_each_stretch(open_new):
    reviewer = open_new(recording(off=[("8 11:00", "8 14:00")]))
    reviewer.use("rhythm_tab")
    reviewer.press("s")
    reviewer.page.get_by_text("Each worn stretch").click()
    for words in (
        "CH gain of Consensus",
        "Amplitude",
        "Acrophase",
        "Mon 4 Mar 12:00 – Fri 8 Mar 11:00",
        "Fri 8 Mar 14:00 –",
    ):
        reviewer.sees("rhythm-panel", words)
    reviewer.page.reload()
    reviewer.sees("rhythm-panel", "Mesor")
    reviewer.use("nights_tab")
    reviewer.wait_for_plot()
    reviewer.drag("onset", 20)
    assert [action.command for action in reviewer.logged().history.actions] == ["move"]  # no key acted unseen
    reviewer.page.get_by_role("tab", name="Rhythm").click()
    expect(reviewer.page.locator("#rhythm-graph")).to_be_visible()


def test_the_help_lists_every_key(open_new):
    reviewer = open_new()
    reviewer.use("help")
    expect(reviewer.page.locator("#help-dialog p:has(kbd):visible")).to_have_count(10)
    expect(reviewer.page.get_by_role("button", name="Close")).to_be_focused()
    reviewer.page.get_by_text("All keys").click()
    for shortcut in SHORTCUTS.values():
        reviewer.sees("help-dialog", shortcut["help"])
    reviewer.use("cancel")
    expect(reviewer.page.get_by_role("dialog")).to_be_hidden()


def test_the_help_opens_at_its_top_on_a_short_screen(open_new, request):
    reviewer = open_new()
    page, usual = reviewer.page, reviewer.page.viewport_size
    request.addfinalizer(lambda: page.set_viewport_size(usual))
    page.set_viewport_size({"width": 1280, "height": 600})
    reviewer.use("help")
    expect(page.get_by_role("button", name="Close")).to_be_focused()
    expect(page.locator("#help-title")).to_be_in_viewport()


def test_the_study_page(tmp_path, serve, reviewer_at):
    write(tmp_path / "v1" / "A1.csv")
    write(tmp_path / "v2" / "A1.csv", recording(quiet=[("8 19:30", "8 23:00")]))
    write(tmp_path / "C3.csv", arrhythmic())
    (tmp_path / "D4 <b>.csv").write_text("")
    list(Study(tmp_path).reviews(analyse=True))
    reviewer = reviewer_at(serve(tmp_path))
    page = reviewer.page

    def shows(*names):
        expect(page.locator(".ag-row")).to_have_count(len(names))
        for row, name in enumerate(names):
            expect(page.locator(f'.ag-row[row-index="{row}"]')).to_contain_text(name)

    reviewer.open_study()
    shows("C3", "v2/A1", "v1/A1", "D4 <b>")
    expect(page.locator('[row-index="0"] [col-id="ch"]')).to_contain_text("fails")
    assert page.get_by_role("gridcell", name="The file is empty.").bounding_box()["width"] > 500
    page.get_by_text("Needs a look (2)").click()
    shows("C3", "v2/A1")
    page.get_by_text("CH fails (1)").click()
    shows("C3")
    page.get_by_text("All (4)").click()
    page.get_by_role("columnheader", name="Participant").click()
    shows("v2/A1", "v1/A1", "C3", "D4 <b>")
    expect(page.locator('[row-index="1"] :is([col-id="valid"], [col-id="sleep"])')).to_have_text(["7", "8 h 00"])

    page.get_by_role("gridcell", name="Cannot be read").click()
    reviewer.sees("page", "D4 <b>.csv: The file is empty.")
    page.get_by_role("link", name="Back to the study").click()
    shows("v2/A1", "v1/A1", "C3", "D4 <b>")
    reviewer.click("Review next")
    reviewer.sees("ch-badge", "fails")
    reviewer.use("exclude_recording")
    page.keyboard.type("No rhythm\n")
    reviewer.use("review_next")
    expect(page).to_have_url(re.compile(r"/recording/v2%2FA1\?night=2024-03-08&queue=1$"))
    reviewer.sees("night-title", "Fri 8 Mar")
    reviewer.wait_for_plot()
    reviewer.use("accept", "study")
    expect(page.locator("#study-progress")).to_contain_text("reviewed1 of 14Nights to look at0")

    page.locator('[row-index="0"] [col-id="device"]').focus()
    reviewer.press("Enter")
    reviewer.wait_for_plot()
    page.goto(f"{reviewer.server.url}recording/nobody")
    reviewer.sees("page", "no recording called “nobody”")


def test_a_file_renamed_while_it_is_open_is_found_again(open_new):
    reviewer = open_new(recording(end="10 13:17"))
    (reviewer.server.folder / f"{reviewer.recording}.csv").rename(reviewer.server.folder / "Renamed 1.csv")
    reviewer.page.reload()
    reviewer.page.get_by_role("link", name="Open Renamed 1").click()
    reviewer.wait_for_plot()


def test_an_empty_folder_says_what_to_put_there(tmp_path, serve, reviewer_at):
    reviewer = reviewer_at(serve(tmp_path))
    reviewer.page.goto(reviewer.server.url)
    reviewer.sees("page", "No recordings here yet")
