import csv

from playwright.sync_api import expect

from sleepqc.clock import iso
from tests.browser.pointer import click_during_redraw
from tests.builders import at


def test_comparing_with_a_table_then_downloading_the_pairs_and_opening_a_night(open_new):
    reviewer = open_new(name="Müller #1")
    page, table = reviewer.page, reviewer.server.folder / "scored.csv"
    nights = [("4 23:00", "5 07:00"), ("5 23:10", "6 07:00"), ("7 01:00", "7 07:00")]
    rows = "".join(f"Müller #1,{iso(at(onset))},{iso(at(offset))}\n" for onset, offset in nights)
    table.write_text(f"file,onset,offset\n{rows}", "utf-8")

    page.get_by_role("link", name="Agreement").click()
    page.locator("#agreement-reference").get_by_text("scored.csv").click()
    reviewer.click("Compare")
    expect(page.locator("#agreement-results h1")).to_contain_text("the nights in scored.csv", timeout=90_000)
    expect(page.locator("#agreement-edges tr", has_text="CircaCP")).to_contain_text("367%33%10.0 min (n=3)")
    page.get_by_text("Shares of variance", exact=True).last.click()
    reviewer.sees("agreement-statistic-table", "Variance shares need")

    page.locator("summary", has_text="Download").click()
    with page.expect_download() as download:
        page.get_by_text("All pairs of edges").click()
    pairs = csv.DictReader(download.value.path().read_text("utf-8").splitlines())
    onsets = [pair["error_min"] for pair in pairs if (pair["method"], pair["edge"]) == ("circacp", "onset")]
    assert onsets[1:] == ["-10", "-120"]

    page.locator("#agreement-onset .point").nth(2).hover(force=True)
    click_during_redraw(page, "agreement-onset")
    expect(page).to_have_url(f"{reviewer.server.url}recording/M%C3%BCller%20%231?night=2024-03-06")
    reviewer.wait_for_plot()
    table.unlink()
