import re
import shutil

import numpy as np
from playwright.sync_api import expect

from sleepqc import demo
from sleepqc.study.study import Study
from tests.browser.pointer import PLOT, hover_until
from tests.builders import at, recording, series, span


def unfold(reviewer, *names):
    for name in names:
        reviewer.page.locator("#rhythm-panel summary").filter(has_text=name).click()


def test_the_tab_shows_the_average_day_and_folds_histograms_that_follow_the_reviewers_nights(open_new):
    reviewer = open_new()
    page = reviewer.page
    reviewer.use("rhythm_tab")
    for words in ("Sleep", "Cosinor", "Expected rest", "Change point", "Sigmoid cosine"):
        expect(page.locator("#rhythm-keys > span").filter(has_text=re.compile(f"^{words}$"))).to_have_attribute(
            "title", re.compile(".{20}")
        )
    reviewer.sees(
        "rhythm-figures", re.compile(r"Acrophase\s+1[45]:\d\d\s+L5\s+2.0 from 00:00.*RA\s+0.99\s+IS\s+0.99", re.S)
    )
    reviewer.sees("rhythm-day", "M10")
    expect(page.locator("#rhythm-histograms")).to_be_hidden()
    assert page.evaluate("(panel => panel.scrollHeight <= panel.clientHeight)(document.getElementById('tab-panel'))")
    unfold(reviewer, "R criterion", "gamma fits")
    reviewer.sees("rhythm-sigmoid", "R criterion: passes")
    reviewer.sees("rhythm-histograms", "Asleep · mean 2.0")
    page.locator("#rhythm-histograms").scroll_into_view_if_needed()

    def first_bar():
        bar = page.locator("#rhythm-histograms .bars .point").first.bounding_box()
        return bar and (bar["x"] + bar["width"] / 2, bar["y"] + bar["height"] - 4)

    hover_until(page, first_bar, "#rhythm-histograms .hovertext", "0 to under 1 counts/min")

    reviewer.use("nights_tab")
    reviewer.wait_for_plot()
    reviewer.drag("onset", -80)
    reviewer.use("rhythm_tab")
    reviewer.sees("tab-finding", "CircaCP finds sleep from 23:00 to 07:00: its onset is")
    unfold(reviewer, "gamma fits")
    reviewer.sees("rhythm-histograms", "Asleep · mean")
    expect(page.locator("#rhythm-histograms")).not_to_contain_text("Asleep · mean 2.0")
    reviewer.click("Use CircaCP’s night")
    reviewer.sees("rhythm-histograms", "Asleep · mean 2.0")
    assert reviewer.logged(5).sleep == span("5 23:00", "6 07:00")


def test_a_long_recording_says_so_and_follows_the_selected_night(open_new):
    sleeps = [(f"{day} 23:00", f"{day + 1} 07:00") for day in range(4, 20)]
    reviewer = open_new(recording(sleeps, end="20 12:00", off=[("9 12:00", "9 16:00")]), night="2024-03-11")
    page, shown = reviewer.page, f"{PLOT.format('rhythm-graph')}?._fullLayout?.xaxis._rl"
    reviewer.use("rhythm_tab")
    reviewer.sees("rhythm-panel", "16 days in all")
    page.wait_for_function(f"{shown}?.[1] === {at('16 00:00') * 1000}")
    reviewer.press(*["ArrowDown"] * 7)
    page.wait_for_function(f"{shown}[1] === {at('20 12:00') * 1000}")
    reviewer.click("Whole recording")
    page.wait_for_function(f"{shown}[0] === {at('4 12:00') * 1000}")


def test_a_ch_failure_shows_its_nights_and_the_other_detectors_and_asks_again_once_it_passes(open_new):
    table, _ = demo.simulate(demo.SLEEPERS[3], np.random.default_rng([demo.SEED, 3]))
    reviewer = open_new(series(table["activity"]))
    reviewer.sees("ch-banner", "The nights found are hardly quieter than a fixed schedule.")
    reviewer.sees("ch-banner", "removes no data")
    reviewer.use("confirm_ch")
    reviewer.click("Show why")
    score = reviewer.logged().analysis.ch
    reviewer.sees("rhythm-ch", f"Their CH is {score.detected:.1f} and the schedule's {score.cosinor:.1f}")
    reviewer.sees("ch-badge", "CircaCP CH gain")
    reviewer.sees("ch-detectors", re.compile(r"CircaCP\s+\d+: fails\s+In use.*DPSleep\s+\d+: passes", re.S))
    unfold(reviewer, "R criterion")
    reviewer.sees("rhythm-sigmoid", "R criterion: fails The sigmoid cosine's nights are not clearly quieter")

    reviewer.page.locator("#ch-nights button").first.click()
    reviewer.sees("night-title", "Fri 8 Mar")  # it runs until 11:14
    reviewer.click("Show why")
    reviewer.click("Use DPSleep")
    reviewer.sees("toast", "DPSleep now proposes")
    reviewer.sees("ch-banner", "The CH gain passes now: look again.")
    reviewer.sees("ch-badge", "DPSleep CH gain")
    reviewer.use("dismiss_ch")
    review = reviewer.logged()
    assert (review.analysis.detector, review.ch_flag) == ("dpsleep", "dismissed")


def test_three_hours_say_why_there_is_neither_fit_nor_histogram(open_new):
    reviewer = open_new(series(range(1, 181)))
    reviewer.sees("remarks", "worn for only 3 h")
    reviewer.use("rhythm_tab")
    reviewer.sees("rhythm-figures", "The cosinor needs two worn days")
    unfold(reviewer, "R criterion", "gamma fits")
    reviewer.sees("rhythm-stretches", "No fit")
    reviewer.sees("rhythm-sigmoid", "needs 36 h of wear, and has 3 h")
    reviewer.sees("rhythm-states", "No night has any worn sleep")


def test_a_day_of_raw_data_has_histograms_in_mg_but_no_fit(shared, tmp_path, serve, reviewer_at):
    shutil.copy(shared / "raw" / "geneactiv_21h_10hz.csv.gz", tmp_path / "R01.csv.gz")
    study = Study(tmp_path)
    study.review(study.entries["R01"], analyse=True)
    reviewer = reviewer_at(serve(tmp_path))
    reviewer.open("R01")
    reviewer.use("rhythm_tab")
    reviewer.sees(
        "tab-finding", re.compile(r"too short to show a daily rhythm, but the activity in this sleep is \d% of")
    )
    unfold(reviewer, "R criterion", "gamma fits")
    reviewer.sees("rhythm-sigmoid", "needs 36 h of wear, and has 21 h")
    reviewer.sees("rhythm-histograms", "Activity (mg)")
    expect(reviewer.page.locator("#rhythm-panel")).not_to_contain_text("counts")
