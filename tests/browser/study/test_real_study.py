import shutil
from datetime import UTC, datetime

from playwright.sync_api import expect


def test_a_dragged_onset_survives_a_restart_and_is_in_the_downloaded_table(
    shared, tmp_path, cache_folder, serve, reviewer_at
):
    folder = tmp_path / "study"
    folder.mkdir()
    for path in (shared / "studies" / "insomnia_actiwatch").glob("?10[12]*"):
        shutil.copyfile(path, folder / path.name)
    server = serve(folder)
    reviewer = reviewer_at(server)
    page = reviewer.page
    reviewer.open_study()
    reviewer.give_name("RA one")
    page.get_by_placeholder("Find a recording").fill("c1014")
    expect(page.locator(".ag-row")).to_have_count(1)
    page.get_by_role("link", name="C1014").click()
    page.get_by_role("button", name="Wed 17 May").click()
    reviewer.wait_for_plot()

    before = reviewer.minute("onset")
    minutes_per_pixel = 1440 / page.locator("#overlay").bounding_box()["width"]
    reviewer.drag("onset", 40)
    reviewer.saved()
    dragged, address = reviewer.minute("onset"), page.url
    assert dragged == round(before + 40 * minutes_per_pixel)

    expect(page.locator("#job-active")).to_be_hidden()
    page.goto("about:blank")
    server.stop(kill=True)
    shutil.rmtree(cache_folder)
    server.start()
    page.goto(address)
    reviewer.wait_for_plot()
    assert reviewer.minute("onset") == dragged

    page.get_by_role("link", name="Study").click()
    nights = reviewer.download("Nights")
    [row] = [night for night in nights if night["status"] != "auto"]
    assert (row["participant"], row["night"], row["status"], row["reviewer"]) == (
        "C1014",
        "2017-05-17",
        "edited",
        "RA one",
    )
    for column, minute in (("onset", dragged), ("auto_onset", before)):
        assert row[column] == f"{datetime.fromtimestamp(minute * 60, UTC):%Y-%m-%dT%H:%M:00}"
    assert len({night["recording"] for night in nights}) == len(reviewer.download("Recordings")) == 4
