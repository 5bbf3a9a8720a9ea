import shutil

import pytest
from playwright.sync_api import expect

from sleepqc.analysis.method import Method
from sleepqc.study.study import Study
from tests.browser.pointer import PLOT, click_during_redraw, hover_until, pan, repeat_until
from tests.builders import at, recording, series

SERIES = PLOT.format("wasserstein-series")
HOURS_SHOWN = f"(([start, end]) => (end - start) / 36e5)({SERIES}._fullLayout.xaxis._rl)"
MOVEMENT = f"{SERIES}._fullData.find(trace => trace.yaxis === 'y2')"


@pytest.fixture
def open_raw(small_study, reviewer_at, shared, monkeypatch):
    monkeypatch.setenv("SLEEPQC_CACHE", str(small_study.cache))

    def opened(name):
        copy = shutil.copyfile(shared / "raw" / name, small_study.folder / name.split("/")[-1])
        study, stem = Study(small_study.folder), copy.name.removesuffix(".csv.gz")
        study.set_method(Method("dpsleep"), "RA", study.entries[stem], whole_study=False)
        study.review(study.entries[stem], analyse=True)
        reviewer = reviewer_at(small_study)
        reviewer.open(stem)
        return on_the_tab(reviewer)

    return opened


def on_the_tab(reviewer):
    reviewer.use("wasserstein_tab")
    expect(reviewer.page.locator("#wasserstein-series .legend")).to_contain_text("Threshold")
    return reviewer


def point_at(reviewer, share_of_width, share_of_height=0.3):
    def place():
        box = reviewer.page.locator("#wasserstein-series .nsewdrag").first.bounding_box()
        return box and (box["x"] + share_of_width * box["width"], box["y"] + share_of_height * box["height"])

    return hover_until(reviewer.page, place, "#wasserstein-series .axistext", ":")


def highlighted_in(reviewer, *plots):
    for plot in plots:
        traces = f"{PLOT.format(f'wasserstein-{plot}')}._fullData"
        reviewer.page.wait_for_function(f"{traces}.some(trace => trace.name === 'Selected' && trace.visible)")


def test_a_real_raw_night_is_selected_and_zoomed_to_the_second(open_raw):
    reviewer = open_raw("geneactiv_21h_10hz.csv.gz")
    page = reviewer.page
    for words in ("Sleep", "Wake", "Kept cut", "Merged cut"):
        expect(page.locator("#wasserstein-series .legend")).to_contain_text(words)
    reviewer.sees("wasserstein-pooled", "0.015")
    expect(page.get_by_text("Overlap near the line")).to_have_count(0)

    point_at(reviewer, 0.6)
    click_during_redraw(page, "wasserstein-series")
    reviewer.sees("wasserstein-words", "Fri 22 Mar 00:44 – 07:59 (7 h 15 min) · Sleep · energy 0.007")
    highlighted_in(reviewer, "series", "histograms", "pooled", "curves")

    reviewer.click("Next segment ›")
    reviewer.sees("wasserstein-words", "Wake")
    assert page.evaluate(f"{MOVEMENT}.dx") > 20_000
    reviewer.click("Zoom to segment")
    page.wait_for_function(f"{HOURS_SHOWN} < 1 && {MOVEMENT}.dx === 1000")
    reviewer.click("Whole recording")
    page.wait_for_function(f"{HOURS_SHOWN} === 21")


def test_the_overlap_flag_shows_whichever_detector_is_chosen(open_raw):
    reviewer = open_raw("psg/p013.csv.gz")
    expect(reviewer.page.locator("#method")).to_contain_text("DPSleep")
    reviewer.sees("wasserstein-panel", "histograms overlap near the 0.015 line")
    expect(reviewer.page.get_by_text("Overlap near the line")).to_be_visible()


def test_counts_get_a_diagnostic_that_follows_the_mouse_and_the_keyboard(open_new):
    reviewer = on_the_tab(open_new(recording(off=[("5 13:00", "5 16:00")])))
    page = reviewer.page
    reviewer.sees("wasserstein-panel", "A diagnostic, not WACSAW. WACSAW needs raw acceleration")
    expect(page.locator("#wasserstein-series .legend")).to_contain_text("Off wrist")
    expect(page.locator("#wasserstein-pooled .shapelayer path, #wasserstein-curves")).to_have_count(0)

    three_at_night = 15 / 72
    page.mouse.click(*point_at(reviewer, three_at_night, 0.8))
    reviewer.sees("wasserstein-words", "Mon 4 Mar 23:00 – Tue 5 Mar 07:00 (8 h)")
    highlighted_in(reviewer, "series", "histograms", "pooled")
    night = int(page.locator("#wasserstein-words strong").inner_text().split()[1])
    page.locator("#wasserstein-next").focus()
    reviewer.press("Enter", "Enter", "Space")
    reviewer.sees("wasserstein-words", f"Segment {night + 3} of")
    reviewer.press("Shift+Tab", "Enter")
    reviewer.sees("wasserstein-words", f"Segment {night + 2} of")
    page.mouse.click(*point_at(reviewer, three_at_night, 0.8))
    reviewer.sees("wasserstein-words", f"Segment {night} of")

    x, y = point_at(reviewer, 0.9)
    panned = f"{SERIES}._fullLayout.xaxis._rl[0] > {at('5 00:00') * 1000}"
    pan(page, x, y, -600)
    page.wait_for_function(panned)
    page.wait_for_function(f"{MOVEMENT}.y.length * {MOVEMENT}.dx > 6.9 * 864e5")  # the days ahead have been drawn
    panned_to = page.evaluate(f"{SERIES}._fullLayout.xaxis._rl[0]") / 1000
    assert at("5 20:00") < panned_to < at("6 04:00")
    repeat_until(page, lambda: [page.mouse.wheel(0, -100) for _ in range(10)], f"{HOURS_SHOWN} < 40")
    page.wait_for_function(f"{MOVEMENT}.dx === 60000")

    reviewer.use("nights_tab")
    reviewer.wait_for_plot()
    on_the_tab(reviewer)
    page.wait_for_function(f"{HOURS_SHOWN} === 72")
    reviewer.click("Next segment ›")
    reviewer.sees("wasserstein-words", "Segment 1 of")


def test_a_watch_that_was_never_worn_has_nothing_to_draw(open_new):
    reviewer = open_new(series([0] * 3000), night=None)
    reviewer.use("wasserstein_tab")
    reviewer.sees("wasserstein-panel", "There is no worn time to draw.")
