from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from sleepqc.analysis.method import Method
from sleepqc.analysis.pipeline import analyse
from sleepqc.detectors.stc.fits import from_intermediates
from sleepqc.figures.rhythm import rhythm_figure
from sleepqc.figures.rhythm_states import fit_gamma, states_figure, states_of
from sleepqc.review.review import Review
from sleepqc.zone import LocalClock
from tests.builders import recording, span


@pytest.fixture(scope="module")
def week():
    return analyse(recording(off=[("5 14:00", "5 15:00")]), Method("stc"))


def by_name(figure):
    return {trace["name"]: trace for trace in figure["data"]}


def test_the_sigmoid_cosine_is_drawn_with_the_cosinor_in_the_recordings_unit(week):
    figure = rhythm_figure(
        replace(week.analysis, unit="mg"), week.signals, LocalClock(), from_intermediates(week.intermediates_of["stc"])
    )
    traces = by_name(figure)
    assert traces["Sigmoid cosine"]["x0"] == traces["Cosinor"]["x0"] == "2024-03-04T12:00:00"
    at_15_00, at_03_00 = traces["Sigmoid cosine"]["y"][[18, 90]]
    assert (at_15_00, at_03_00) == pytest.approx((300, 2), abs=8)
    assert figure["layout"]["yaxis"]["title"]["text"] == "Activity (mg)"
    assert "counts" not in str(figure)


def test_the_states_follow_the_nights_and_leave_out_off_wrist_time_and_excluded_days(week):
    nights = Review("P01", "P01", "P01.csv", "", week.analysis).nights

    def minutes():
        return [len(each) for each in states_of(nights, week.analysis.wear, week.signals.activity)]

    assert minutes() == [7 * 480, 7 * 960 - 60]
    nights[0] = replace(nights[0], sleep=span("4 22:00", "5 07:00"))
    nights[6] = replace(nights[6], status="excluded", sleep=None)
    assert minutes() == [6 * 480 + 60, 6 * 960 - 120]


def test_the_gamma_fit_and_its_line_equal_scipys():
    counts = np.random.default_rng(0).gamma(0.6, 200, 5000).round()
    shape, _, scale = stats.gamma.fit(counts + 0.1, floc=0)
    assert vars(fit_gamma(counts)) == pytest.approx({"shape": shape, "scale": scale})
    traces = by_name(states_figure(np.zeros(9), counts, "counts/min"))
    i = traces["Awake"]["customdata"].index("100 to under 200 counts/min")
    assert traces["Awake"]["y"][i] == pytest.approx(100 * np.mean((counts >= 100) & (counts < 200)))
    assert traces["Awake"]["y"].sum() == pytest.approx(100)
    expected = np.diff(stats.gamma.cdf([100.1, 200.1], shape, scale=scale)).item()
    assert traces["Awake: gamma fit"]["y"][i] == pytest.approx(100 * expected)


def test_a_state_that_is_constant_or_empty_has_no_fit_and_says_why():
    figure = states_figure(np.zeros(9), np.empty(0), "mg")
    assert list(by_name(figure)) == ["Asleep", "Awake"]
    asleep, awake = (title["text"] for title in figure["layout"]["annotations"])
    assert "never changes" in asleep
    assert "no worn minutes" in awake
