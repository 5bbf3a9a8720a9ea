import csv
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from sleepqc.clock import iso
from tests.browser.pointer import click_during_redraw
from tests.builders import at
from tests.mesa import write_person

# The left and right of each plot as it is drawn, row by row.
PLOT_SIDES = """() => [...document.querySelectorAll(".plots")].map((row) =>
  [...row.querySelectorAll(".main-svg:first-child")].map((plot) => {
    const { left, right } = plot.getBoundingClientRect();
    return [left, right];
  }))"""


def test_comparing_with_a_table_then_downloading_the_pairs_and_opening_a_night(open_new, tmp_path):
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

    expect(page.locator("#agreement-panesar")).to_be_hidden()

    with page.expect_download() as download:
        page.locator(".menu").evaluate("(menu) => { menu.open = true; }")
        page.get_by_text("The report, with every plot").click()
    download.value.save_as(report := tmp_path / "report.html")
    with page.context.new_page() as opened:
        opened.goto(report.as_uri())
        expect(opened.locator(".plots .js-plotly-plot").last).to_be_visible()
        rows = opened.evaluate(PLOT_SIDES)
    assert {len(row) for row in rows} == {1, 2}
    for row in rows:
        assert all(right <= next_left + 1 for (_, right), (next_left, _) in pairwise(row))
        assert row[-1][1] - row[0][0] == pytest.approx(1100, abs=2)

    page.locator("#agreement-onset .point").nth(2).hover(force=True)
    click_during_redraw(page, "agreement-onset")
    expect(page).to_have_url(f"{reviewer.server.url}recording/M%C3%BCller%20%231?night=2024-03-06")
    reviewer.wait_for_plot()
    table.unlink()


def test_panesars_scorers_are_folded_away_and_compare_with_mesas_xml_by_the_minute(tmp_path, serve, reviewer_at):
    write_person(tmp_path, 1, 121)
    reviewer = reviewer_at(serve(tmp_path))
    page = reviewer.page
    page.goto(f"{reviewer.server.url}agreement")
    page.get_by_text("As in Panesar et al.").click()
    for label in ("Sadeh (30 s)", "Collapse 30 s to minutes"):
        page.get_by_text(label).click()
    reviewer.click("Compare")
    expect(page.locator("#agreement-results h1")).to_contain_text("mesa-sleep-0001-nsrr.xml", timeout=90_000)
    expect(page.locator("#agreement-epochs tr", has_text="Sadeh (30 s), rescored")).to_contain_text("rescored1400")
    expect(page.locator("#agreement-epochs tr", has_text="UCSD (30 s)")).to_have_count(0)
