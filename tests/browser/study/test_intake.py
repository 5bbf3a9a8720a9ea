"""Getting files and settings into a study, without a terminal."""

import pytest
from playwright.sync_api import expect

from sleepqc import demo
from sleepqc.dashboard.study.uploads import SLICE_BYTES
from sleepqc.study.study import Study
from tests.builders import recording, write
from tests.servers import wait_until


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "study").mkdir()
    return tmp_path / "study"


def drop(page, *paths):
    """Drops files on the page as the operating system does."""
    session = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        session.send("Input.dispatchDragEvent", {"type": kind, "x": 600, "y": 400, "data": data})


def look_now(page):
    """Has the tab look at the folder at once, as it does when it comes to the front."""
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def row(page, name):
    return page.locator(".ag-row", has=page.get_by_role("link", name=name, exact=True))


def pick(page, column, role):
    page.locator("th", has=page.get_by_text(column, exact=True)).get_by_role("button").first.click()
    page.get_by_role("dialog").get_by_text(role).click()


def test_files_arrive_by_drop_by_button_and_by_themselves(tmp_path, folder, serve, reviewer_at):
    dropped = write(tmp_path / "wave 1" / "v1" / "P01.csv")
    (dropped.parent / ".DS_Store").write_text("litter")
    (large := tmp_path / "scan.pdf").write_bytes(b"%PDF" + bytes(2 * SLICE_BYTES))
    reviewer = reviewer_at(serve(folder))
    page = reviewer.page
    page.goto(reviewer.server.url)
    reviewer.sees("page", "No recordings here yet")
    drop(page, tmp_path / "wave 1", large)
    reviewer.sees("uploads", "2 files added")
    assert (folder / "wave 1" / "v1" / "P01.csv").read_bytes() == dropped.read_bytes()
    assert (folder / "scan.pdf").read_bytes() == large.read_bytes()
    expect(row(page, "P01")).to_contain_text("To review")

    (other := tmp_path / "other").mkdir()
    (other / "scan.pdf").write_text("another")
    with page.expect_file_chooser() as chooser:
        reviewer.click("Add files")
    chooser.value.set_files([dropped, other / "scan.pdf"])
    reviewer.sees("uploads", "0 of 2 files added")
    reviewer.sees("uploads", "Already in the study, as wave 1/v1/P01.csv")
    reviewer.sees("uploads", "different file of this name")

    held = []
    page.route("**/api/uploads/*offset=0*", lambda route: held.append(route))
    with page.expect_request("**/api/uploads/*"):
        drop(page, large.rename(tmp_path / "cancelled.pdf"))
    reviewer.sees("uploads", "0 of 17 MB")
    page.locator("#cancel_uploads").click()
    held[0].continue_()
    reviewer.sees("uploads", "Cancelled: 0 of 1 file added")
    assert sorted(path.name for path in folder.iterdir()) == [".sleepqc", "scan.pdf", "wave 1"]

    reviewer.click("Settings")
    page.get_by_label("Title").fill("Half typed")
    write(folder / "P02.csv", recording(end="9 12:00"))
    (folder / "wave 1" / "v1" / "P01.csv").unlink()
    expect(page.locator(".ag-row", has_text="P02")).to_contain_text("To review")
    expect(page.locator(".ag-row")).to_have_count(1)
    expect(page.get_by_label("Title")).to_have_value("Half typed")

    (folder / "sleepqc.toml").write_text("timezone = Europe/London")
    look_now(page)
    reviewer.click("Save")
    reviewer.sees("settings-error", "Correct the file in a text editor")
    reviewer.press("Escape")
    reviewer.sees("study-problem", "sleepqc.toml: timezone")
    reviewer.click("Settings")
    reviewer.sees("settings-mistake", "line 1")
    expect(page.locator("#settings-save")).to_be_disabled()
    reviewer.press("Escape")
    page.reload()
    reviewer.sees("page", "The study cannot be shown")
    drop(page, dropped)
    reviewer.sees("toast", "drop them on the study's page")
    (folder / "sleepqc.toml").write_text('title = "Put right"')
    look_now(page)
    expect(row(page, "P02")).to_be_visible()
    reviewer.sees("study-title", "Put right")


def test_a_look_at_the_folder_that_is_answered_on_a_recordings_page_leaves_that_page_alone(folder, serve, reviewer_at):
    write(folder / "P01.csv")
    list(Study(folder).reviews(analyse=True))
    reviewer, held = reviewer_at(serve(folder)), []
    page = reviewer.page
    page.route("**/api/watch?*", lambda route: held.append(route))
    reviewer.open("P01")
    page.get_by_role("link", name="Agreement").click()
    reviewer.sees("agreement-results", "Which method suits this study?")

    def asked_about_the_folder():
        look_now(page)
        if held and held[-1].request.url.endswith("folder="):  # as a recording's page asks
            held.pop().continue_()
        return held

    wait_until(asked_about_the_folder)
    page.go_back()
    reviewer.wait_for_plot()
    with page.expect_request("**/api/watch?*") as next_look:
        held.pop().continue_()
    assert (next_look.value.url.endswith("folder="), reviewer.errors) == (True, [])


@pytest.fixture
def odd_columns(folder):
    """A study of two tables whose columns have names that sleepqc does not know."""
    for name, end in (("S_007_a", "7 12:00"), ("odd", "8 12:00")):
        path = write(folder / f"{name}.csv", recording(end=end))
        path.write_text(path.read_text().replace("timestamp,activity,marker,offwrist", "Wann,Zappel,Knopf,Ab"))
    return folder


def test_from_the_demo_to_a_folder_of_ones_own_and_back_with_an_unsent_edit(tmp_path, folder, serve, reviewer_at):
    simulated = write(tmp_path / "demo" / "P01.csv")
    (simulated.parent / "sleepqc.toml").write_text(f'title = "{demo.TITLE}"')
    list(Study(simulated.parent).reviews(analyse=True))
    path = write(folder / "S07.csv")
    old = reviewer_at(server := serve(simulated.parent))
    reviewer = reviewer_at(server)
    page = reviewer.page
    old.page.route("**/api/edit", lambda route: route.abort())  # first: set on an open page, it can miss the edit
    old.open("P01", "2024-03-05")
    old.use("no_sleep")
    old.sees("save-alert", "1 change is not saved")

    reviewer.open_study()
    reviewer.sees("demo-banner", "simulated data")
    drop(page, path)
    page.locator("#demo-dialog").get_by_role("button", name="Open your own folder").click()
    reviewer.sees("folder-places", "Home")
    page.get_by_label("paste its path").fill(f'"{tmp_path}"')
    page.get_by_title(str(folder), exact=True).click()
    expect(page.get_by_label("paste its path")).to_have_value(str(folder))
    reviewer.click("Open this folder")
    old.sees("replaced-dialog", "sleepqc is now showing study")
    old.page.unroute("**/api/edit")
    old.sees("save-alert", "showing another study")

    expect(row(page, "S07")).to_be_visible()

    reviewer.click("Open folder")
    reviewer.sees("folder-places", "Home")
    page.get_by_label("paste its path").fill(str(simulated.parent))
    reviewer.press("Enter")
    old.recording = "P01"
    assert old.logged(5).status == "no_sleep"
    expect(old.page.locator("#replaced-dialog")).to_be_hidden()
    assert not any(review.history.actions for review in Study(folder).reviews())
    old.errors[:] = [error for error in old.errors if "Failed to load resource" not in error]


def test_picking_columns_and_the_date_order_and_forgetting_the_columns(tmp_path, odd_columns, serve, reviewer_at):
    reviewer = reviewer_at(serve(odd_columns))
    page = reviewer.page
    reviewer.open_study()
    (late := tmp_path / "P09.csv").write_text(
        "time,counts\n" + "".join(f"03/04/2024 12:{m},1\n" for m in range(10, 60))
    )
    expect(row(page, "S_007")).to_be_visible()
    drop(page, late)
    reviewer.sees("uploads", "1 file added")
    row(page, "S_007").get_by_role("link", name="Pick its columns").click()
    reviewer.sees("page", "2024-03-04T12:01:00")
    pick(page, "Ab", "Acceleration x")
    reviewer.click("Use these columns")
    reviewer.sees("columns-error", "not both")
    pick(page, "Ab", "Off wrist")
    reviewer.click("Use these columns")
    reviewer.wait_for_plot()
    reviewer.use("study")
    expect(row(page, "odd")).to_contain_text("To review")
    expect(page.locator("#uploads")).to_be_hidden()

    page.get_by_role("link", name="Set the date order").click()
    reviewer.click("Choose in Settings")
    page.get_by_text("Day first").click()
    reviewer.click("Save")
    reviewer.sees("page", "3 Apr 2024")
    page.get_by_role("link", name="sleepqc", exact=True).click()

    settings = Study(odd_columns).settings
    reviewer.click("Settings")
    reviewer.sees("table-layouts", "Zappel as activity")
    page.locator(".choice", has_text="time, counts").get_by_role("link", name="Change").click()
    expect(page.locator("th", has_text="counts")).to_contain_text("Activity")
    reviewer.click("Settings")
    page.get_by_text("Forget").click()
    reviewer.click("Save")
    expect(page.locator("#settings-dialog")).to_be_hidden()
    assert Study(odd_columns).settings == settings.model_copy(update={"columns": ()})


def test_settings_take_the_zone_an_id_pattern_and_a_journey(odd_columns, serve, reviewer_at):
    write(odd_columns / "P09.csv")
    (odd_columns / "sleepqc.toml").write_text('date_order = "dmy"')
    reviewer = reviewer_at(serve(odd_columns))
    page = reviewer.page
    reviewer.open_study()
    reviewer.click("Settings")
    reviewer.click("Use this computer's: America/St_Johns")
    expect(page.get_by_label("Time zone timezone")).to_have_value("America/St_Johns")
    page.get_by_label("Participant ID pattern").fill("S_{participant}_*")
    reviewer.sees("id-preview", "The pattern misses 2 files")
    reviewer.click("Add an arrival")
    expect(page.get_by_placeholder("ID", exact=True)).to_be_focused()
    page.keyboard.type("007")
    page.get_by_label("Arrival, in local time").fill("Tuesday")
    page.get_by_label("New time zone").fill("Europe/Berlin")
    reviewer.click("Save")
    reviewer.sees("settings-error", "arrival")
    expect(page.locator("[aria-invalid]:focus")).to_have_value("Tuesday")
    page.get_by_label("Arrival, in local time").fill("05/03/2024 14:30")
    reviewer.click("Save")
    expect(row(page, "007")).to_be_visible()
    page.locator("#warnings summary").click()
    reviewer.sees("warnings", "odd.csv")
    settings = Study(odd_columns).settings
    assert (settings.timezone, str(settings.travel[0].arrival)) == ("America/St_Johns", "2024-03-05 14:30:00")
