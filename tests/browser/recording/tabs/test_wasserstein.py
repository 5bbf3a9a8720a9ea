import shutil

import pytest
from playwright.sync_api import expect

from sleepqc.analysis.method import Method
from sleepqc.study.study import Study
from tests.browser.pointer import PLOT, click_during_redraw, hover_until, pan, repeat_until
from tests.builders import at, recording, series, span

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
    reviewer.sees("wasserstein-words", "Use as onset")
    reviewer.sees("wasserstein-series", "Change")
    return reviewer


def enabled(reviewer, *names):
    expect(reviewer.page.locator("#wasserstein-words button:enabled")).to_have_text(
        [f"Use as {name}" for name in names]
    )


def point_at(reviewer, share_of_width, share_of_height=0.3):
    def place():
        box = reviewer.page.locator("#wasserstein-series .nsewdrag").first.bounding_box()
        return box and (box["x"] + share_of_width * box["width"], box["y"] + share_of_height * box["height"])

    return hover_until(reviewer.page, place, "#wasserstein-series .axistext", ":")


def highlighted_in(reviewer, *plots):
    for plot in plots:
        traces = f"{PLOT.format(f'wasserstein-{plot}')}._fullData"
        reviewer.page.wait_for_function(f"{traces}.some(trace => trace.name === 'Picked' && trace.visible)")


def test_a_real_raw_night_is_picked_used_and_zoomed_to_the_second(open_raw):
    reviewer = open_raw("geneactiv_21h_10hz.csv.gz")
    page = reviewer.page
    for words in ("Cut", "Merged cut", "WACSAW: sleep"):
        reviewer.sees("wasserstein-keys", words)
    reviewer.sees("wasserstein-histograms", "0.015")
    expect(page.locator("#wasserstein-curves")).to_be_hidden()

    point_at(reviewer, 0.6)
    click_during_redraw(page, "wasserstein-series")
    reviewer.sees("wasserstein-words", "Segment 00:44 to 07:59, 7 h 15 min: sleep to WACSAW")
    reviewer.sees("wasserstein-likeness", "It looks like sleep")
    page.get_by_text("Characteristic functions").click()
    highlighted_in(reviewer, "series", "curves")
    reviewer.click("Use as the night")
    reviewer.sees("tab-finding", "00:44 to 07:59")

    page.locator("#wasserstein-next").dblclick()
    reviewer.sees("wasserstein-words", "wake to WACSAW")
    assert page.evaluate(f"{MOVEMENT}.dx") > 20_000
    reviewer.click("Zoom to it")
    page.wait_for_function(f"{HOURS_SHOWN} < 1 && {MOVEMENT}.dx === 1000")
    reviewer.click("Whole recording")
    page.wait_for_function(f"{HOURS_SHOWN} === 21")


def test_the_overlap_flag_shows_whichever_detector_is_chosen(open_raw):
    reviewer = open_raw("psg/p013.csv.gz")
    expect(reviewer.page.locator("#method")).to_contain_text("DPSleep")
    reviewer.sees("wasserstein-panel", "histograms overlap near the 0.015 line")


def test_cuts_and_segments_of_counts_become_ordinary_edits(open_new):
    reviewer = open_new()
    page = reviewer.page
    for edge, time in (("onset", "01:00"), ("offset", "05:00")):
        page.locator(f"#{edge}-time").fill(time)
        reviewer.press("Enter")
        reviewer.saved()
    on_the_tab(reviewer)
    reviewer.sees("wasserstein-panel", "A diagnostic, not WACSAW")
    reviewer.sees("tab-finding", "Movement changes at 23:00, 2 h before the onset")
    reviewer.sees("wasserstein-likeness", "between the cut and the onset, 23:00 to 01:00, is as still as")
    enabled(reviewer, "onset")
    page.get_by_role("button", name="Use as onset").dblclick()
    reviewer.sees("wasserstein-series", "23:00\n05:00")

    page.mouse.click(*point_at(reviewer, 19.1 / 24, 0.8))  # beside the dot at 07:00
    reviewer.sees("wasserstein-words", "Cut at Wed 6 Mar 07:00")
    enabled(reviewer, "offset")
    reviewer.click("Use as offset")
    reviewer.sees("wasserstein-words", "The night has these times.")
    assert reviewer.logged(5).sleep == span("5 23:00", "6 07:00")
    reviewer.use("undo", "undo")
    reviewer.sees("tab-finding", "01:00 to 05:00")

    page.mouse.click(*point_at(reviewer, 15 / 24, 0.8))
    reviewer.sees("wasserstein-words", "Segment 23:00 to 07:00, 8 h")
    enabled(reviewer, "the night")
    reviewer.click("Use as the night")
    reviewer.sees("tab-finding", "23:00 to 07:00")
    actions = reviewer.logged().history.actions
    assert [each.command for each in actions[2:]] == ["move", "move", "undo", "undo", "adopt"]
    assert actions[-1].reason == "Taken from the Wasserstein plot"
    assert "tab=wasserstein" in page.url


def test_the_view_follows_the_mouse_the_keyboard_and_the_selected_night(open_new):
    reviewer = on_the_tab(open_new(recording(off=[("5 13:00", "5 16:00")])))
    page = reviewer.page
    reviewer.sees("wasserstein-keys", "Not worn")
    reviewer.sees("wasserstein-words", "First click a dot")
    enabled(reviewer)
    expect(page.locator("#wasserstein-histograms .shapelayer path, #wasserstein-curves")).to_have_count(0)

    page.mouse.click(*point_at(reviewer, 15 / 24))
    highlighted_in(reviewer, "series")
    page.locator("#wasserstein-next").focus()
    reviewer.press("Enter", "Enter", "Space", "Shift+Tab", "Enter", "Enter")
    reviewer.sees("wasserstein-words", "Cut at Wed 6 Mar 07:00")

    x, y = point_at(reviewer, 0.9)
    start = f"{SERIES}._fullLayout.xaxis._rl[0] / 1000"
    pan(page, x, y, -600)
    page.wait_for_function(f"{start} > {at('6 00:00')}")
    page.wait_for_function(f"Date.parse({MOVEMENT}.x0 + 'Z') > {at('5 00:00') * 1000}")  # the hours ahead are drawn
    assert page.evaluate(start) < at("6 08:00")
    repeat_until(page, lambda: [page.mouse.wheel(0, -100) for _ in range(10)], f"{HOURS_SHOWN} < 20")

    reviewer.press("ArrowDown", "ArrowDown")
    page.wait_for_function(f"{HOURS_SHOWN} === 24 && {start} === {at('7 12:00')}")
    reviewer.sees("wasserstein-words", "Nothing is picked")


def test_a_watch_that_was_never_worn_has_nothing_to_draw(open_new):
    reviewer = open_new(series([0] * 3000), night=None)
    reviewer.use("wasserstein_tab")
    reviewer.sees("wasserstein-panel", "There is no worn time to draw.")
