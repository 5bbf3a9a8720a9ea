import re
import shutil
from datetime import date

import pytest
from playwright.sync_api import expect

from sleepqc.clock import day_text
from sleepqc.study.study import Study
from tests.browser.pointer import PLOT, click_during_redraw, hover_until, pan
from tests.builders import recording

LAYOUT = f"{PLOT}._fullLayout"
PIXEL = """([plot, x, y]) => {
  const graph = document.querySelector(`#${plot} .js-plotly-plot`);
  const box = graph?.querySelector(".nsewdrag")?.getBoundingClientRect();
  if (!box || !graph.data.length) return null;
  return [box.x + graph._fullLayout.xaxis.d2p(x), box.y + graph._fullLayout.yaxis.d2p(y)];
}"""
DIAMONDS = "#score-map .scatterlayer path.point[style*='rgb(224, 0, 176)']"


def picture(reviewer, plot):
    return reviewer.page.locator(f"#{plot} .imagelayer image")


def open_maps(reviewer, plots=("score-map", "double-plot")):
    """Opens the Maps tab and waits for the server's last answer, since the old drawing shows until then."""
    with reviewer.page.expect_response(lambda response: "double-plot.figure" in (response.request.post_data or "")):
        reviewer.use("maps_tab")
    for plot in plots:
        expect(picture(reviewer, plot)).to_be_visible()


def point_at(reviewer, plot, day, hour):
    """Moves the mouse to `hour` hours after the midnight that opens `day`, in that day's column or row."""
    place = [f"{day} 12:00", f"1970-01-0{1 + hour // 24} {hour % 24:02}:30"]
    place = place if plot == "score-map" else place[::-1]
    page, text = reviewer.page, f"{hour % 24:02}:30"
    return hover_until(page, lambda: page.evaluate(PIXEL, [plot, *place]), "#map-hover", f" {text[:3]}")


def click_opens(reviewer, plot, day, hour, night):
    if "tab=maps" not in reviewer.page.url:
        open_maps(reviewer, {"score-map", plot})
    point_at(reviewer, plot, day, hour)
    reviewer.sees("map-hover", f"Night of {day_text(date.fromisoformat(night))}")
    click_during_redraw(reviewer.page, plot)
    expect(reviewer.page).to_have_url(re.compile(f"night={night}$"))
    expect(reviewer.page.locator("#nights-panel")).to_be_visible()


def test_a_click_on_either_plot_opens_the_night_that_the_hover_names(open_new):
    reviewer = open_new()
    click_opens(reviewer, "score-map", "2024-03-07", 27, "2024-03-07")
    click_opens(reviewer, "score-map", "2024-03-07", 27, "2024-03-07")
    click_opens(reviewer, "score-map", "2024-03-07", 38, "2024-03-07")  # 14:30 on the 8th
    click_opens(reviewer, "double-plot", "2024-03-07", 38, "2024-03-08")
    click_opens(reviewer, "double-plot", "2024-03-07", 3, "2024-03-06")
    click_opens(reviewer, "double-plot", "2024-03-04", 3, "2024-03-04")  # before the first night


def test_a_click_in_a_day_sleepers_afternoon_opens_that_sleep(open_new):
    sleep = [(f"{day} 09:00", f"{day} 16:00") for day in range(5, 11)]
    reviewer = open_new(recording(sleep, start="4 20:00", end="10 22:00"), night=None)
    study = Study(reviewer.server.folder)
    night = study.review(study.entries[reviewer.recording]).nights[2]
    assert night.sleep.seconds == pytest.approx(7 * 3600, abs=300)
    for hour in (34, 39):  # 10:30 and 15:30 on 7 March
        click_opens(reviewer, "score-map", "2024-03-06", hour, night.date.isoformat())


def test_undo_and_redo_redraw_both_plots_and_keep_their_zoom(open_new):
    reviewer = open_new()
    reviewer.drag("onset", 60)
    reviewer.saved()
    open_maps(reviewer)
    expect(reviewer.page.locator(DIAMONDS)).to_have_count(2)
    corrected = picture(reviewer, "double-plot").get_attribute("href")
    axes = f"[{LAYOUT.format('score-map')}.xaxis, {LAYOUT.format('double-plot')}.yaxis]"
    ranges = f"{axes}.map((axis) => axis._rl.map((ms) => Math.floor(ms / 1000)))"
    whole = reviewer.page.evaluate(ranges)
    for plot, axis in (("score-map", "xaxis"), ("double-plot", "yaxis")):
        point_at(reviewer, plot, "2024-03-05", 27)
        zoomed_in = f"'{axis}.range[0]' in {LAYOUT.format(plot)}._preGUI"
        reviewer.page.mouse.wheel(0, -300)
        reviewer.page.wait_for_function(zoomed_in)
    zoomed = reviewer.page.evaluate(ranges)
    assert all(before != after for before, after in zip(whole, zoomed, strict=True))

    reviewer.use("undo")
    expect(reviewer.page.locator(DIAMONDS)).to_have_count(0)
    expect(picture(reviewer, "double-plot")).not_to_have_attribute("href", corrected)
    reviewer.use("redo")
    expect(reviewer.page.locator(DIAMONDS)).to_have_count(2)
    expect(picture(reviewer, "double-plot")).to_have_attribute("href", corrected)
    assert reviewer.page.evaluate(ranges) == zoomed

    x, y = point_at(reviewer, "score-map", "2024-03-06", 27)
    pan(reviewer.page, x, y, -40)
    reviewer.page.wait_for_function(f"start => {ranges}[0][0] > start", arg=zoomed[0][0])
    assert "tab=maps" in reviewer.page.url

    panned = reviewer.page.evaluate(ranges)
    click_opens(reviewer, "score-map", "2024-03-06", 27, "2024-03-06")
    reviewer.wait_for_plot()
    reviewer.use("history_tab")
    open_maps(reviewer)
    assert reviewer.page.evaluate(ranges) == panned


def test_nights_are_stepped_through_and_accepted_on_the_map_and_then_the_rest(open_new):
    reviewer = open_new(recording(off=[("8 21:00", "9 09:00")], presses=["6 21:00"]))
    page = reviewer.page
    open_maps(reviewer)
    reviewer.sees("tab-finding", "Tue 5 Mar")
    reviewer.press("ArrowUp")
    reviewer.sees("tab-finding", "Mon 4 Mar")
    reviewer.sees("tab-finding", "lines up with those around it")
    reviewer.press("Enter")
    reviewer.sees("tab-finding", "Still, open it to check its flag: The button was pressed at 21:00")
    assert reviewer.logged(4).status == "accepted"
    point_at(reviewer, "double-plot", "2024-03-06", 27)
    reviewer.sees("map-hover", "Needs a look, 23:00 to 07:00")

    reviewer.click("Accept the rest")
    reviewer.sees("confirm-title", "Accept the remaining 5 nights?")
    reviewer.sees("confirm-lines", "1 night with a flag: Wed 6 Mar")
    reviewer.press("Escape")
    assert reviewer.logged().nights_bulk_accepted == 0
    reviewer.click("Accept the rest")
    reviewer.confirm()
    reviewer.sees("tab-finding", "Accepted in bulk")
    assert [night.status[0] for night in reviewer.logged().nights] == list("abbbabb")
    expect(page.get_by_role("button", name="Accept the rest")).to_have_count(0)

    reviewer.use("exclude_recording")
    page.keyboard.type("Wrong person\n")
    reviewer.sees("tab-finding", "Recording excluded: Wrong person")
    expect(page.locator("#score-map .textpoint")).to_have_text(["×"] * 7)


def test_enter_accepts_no_night_that_the_tab_has_not_drawn(open_new):
    reviewer, held = open_new(), []
    open_maps(reviewer)
    reviewer.sees("tab-finding", "Tue 5 Mar")
    reviewer.page.route("**/_dash-update-component*", lambda route: held.append(route))
    reviewer.press("Enter", "Enter", "Enter")
    assert [night.date.day for night in reviewer.logged().nights if night.decided] == [5]
    for route in held:
        route.continue_()


def test_the_palette_switch_recolours_the_map_and_its_legend_and_is_remembered(open_new):
    reviewer = open_new()
    open_maps(reviewer)
    switch, lowest = reviewer.page.get_by_role("switch"), reviewer.page.locator("#score-classes i").first
    paper = picture(reviewer, "score-map").get_attribute("href")
    switch.click()
    expect(lowest).to_have_css("background-color", "rgb(68, 1, 84)")
    expect(picture(reviewer, "score-map")).not_to_have_attribute("href", paper)
    reviewer.page.reload()
    expect(switch).to_be_checked()
    switch.click()
    expect(lowest).to_have_css("background-color", "rgb(0, 0, 255)")
    expect(picture(reviewer, "score-map")).to_have_attribute("href", paper)


def test_a_short_recording_says_why_it_has_no_score_map_and_keeps_the_double_plot(open_new):
    reviewer = open_new(recording(start="5 22:00", end="6 09:00"))
    open_maps(reviewer, ["double-plot"])
    reviewer.sees("no-score-map", "DPSleep needs 16 h of wear")
    reviewer.use("flag_recording")
    reviewer.page.keyboard.type("Too short\n")
    reviewer.saved()
    click_opens(reviewer, "double-plot", "2024-03-05", 27, "2024-03-05")


def test_a_real_raw_day_has_both_plots(shared, small_study, reviewer_at, monkeypatch):
    monkeypatch.setenv("SLEEPQC_CACHE", str(small_study.cache))
    shutil.copy(shared / "raw/geneactiv_21h_10hz.csv.gz", small_study.folder / "mapped.csv.gz")
    study = Study(small_study.folder)
    study.review(study.entries["mapped"], analyse=True)
    reviewer = reviewer_at(small_study)
    reviewer.open("mapped")
    open_maps(reviewer)
    reviewer.sees("maps-panel", " mg")
    click_opens(reviewer, "score-map", "2019-03-21", 28, "2019-03-21")
