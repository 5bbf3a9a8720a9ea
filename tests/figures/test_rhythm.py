from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from sleepqc.analysis.method import Method
from sleepqc.analysis.pipeline import analyse
from sleepqc.clock import HOUR, NOON
from sleepqc.detectors.cosinor import Cosinor
from sleepqc.detectors.stc.fits import from_intermediates
from sleepqc.figures.rhythm import average_day_figure, rhythm_figure
from sleepqc.figures.rhythm_states import fit_gamma, states_figure, states_of
from sleepqc.review.review import Review
from sleepqc.variables.rhythm import Rhythm
from sleepqc.zone import ClockStep, LocalClock
from tests.builders import at, recording, span

NO_ZONE = LocalClock()


@pytest.fixture(scope="module")
def week():
    return analyse(recording(off=[("5 14:00", "5 15:00")]), Method("stc"))


def by_name(figure):
    return {trace["name"]: trace for trace in figure["data"]}


def drawn(analysed, night, clock=NO_ZONE, sigmoids=(), shown=None):
    nights = Review("P01", "P01", "P01.csv", "", analysed.analysis).nights
    nights[1] = replace(nights[1], sleep=span("6 00:30", "6 06:00"))
    return rhythm_figure(analysed.analysis, analysed.signals, sigmoids, nights, nights[night], clock, shown)


def test_the_nights_as_they_stand_are_drawn_with_the_fit_and_every_change_point(week):
    forward = LocalClock((ClockStep(0, 0, 0, "", "GMT"), ClockStep(at("6 01:00"), 3600, 3600, "", "BST")))
    traces = by_name(drawn(week, 1, forward))
    assert traces["Sleep"]["x"][5:9:2] == traces["Edges"]["x"] == ["2024-03-06T00:30:00", "2024-03-06T06:00:00"]
    assert traces["Edges"]["text"] == ["00:30", "07:00"]
    assert traces["Change point"]["x"][1::2] == [f"2024-03-{day:02}T07:00:00" for day in range(5, 12)]
    assert traces["Change point"]["text"][1:4:2] == ["Wakes, by CircaCP<br>Tue 07:00", "Wakes, by CircaCP<br>Wed 08:00"]
    assert traces["Expected rest"]["x"].count(None) == 7
    assert traces["Cosinor"]["y"].argmax() % 144 == 18  # ten-minute steps from noon to 15:00


def test_the_selected_night_is_in_view_even_in_a_stretch_that_has_no_fit():
    sleeps = [(f"{day} 23:00", f"{day + 1} 07:00") for day in range(4, 30)]
    month = analyse(recording(sleeps, end="30 12:00", off=[("12 12:00", "29 12:00")]))
    assert [fit.span for fit in month.analysis.fits] == [span("4 12:00", "12 12:00")]

    def shown(night, zoom=None):
        return [edge[8:13] for edge in drawn(month, night, shown=zoom)["layout"]["xaxis"]["range"]]

    assert (shown(15), shown(25)) == (["16T00", "24T00"], ["22T12", "30T12"])
    assert shown(2, span("6 00:00", "8 00:00")) == ["06T00", "08T00"]
    assert shown(5, span("6 00:00", "8 00:00")) == ["09T03", "11T03"]


def test_the_average_day_starts_with_the_persons_day_and_marks_l5_and_m10_round_its_ends():
    day = np.where(np.arange(1440) < 360, 2.0, 200)
    day[600:610] = np.nan
    found = Rhythm(l5_start=60, m10_start=8 * 60)
    traces = by_name(average_day_figure(day, NOON, Cosinor(100, 50, 15 * HOUR), found, "mg"))
    assert [x[11:16] for x in traces["L5"]["x"][:4:2]] == ["01:00", "06:00"]
    assert [x[11:16] for x in traces["M10"]["x"] if x][::2] == ["12:00", "18:00", "08:00", "12:00"]
    assert list(traces["Activity"]["y"][[0, 72, 108]]) == [200, 2, 200]
    assert traces["Cosinor"]["y"].argmax() == 18


def test_the_sigmoid_cosine_is_drawn_with_the_cosinor_in_the_recordings_unit(week):
    in_mg = week._replace(analysis=replace(week.analysis, unit="mg"))
    figure = drawn(in_mg, 0, sigmoids=from_intermediates(week.intermediates_of["stc"]))
    traces = by_name(figure)
    assert traces["Sigmoid cosine"]["x0"] == traces["Cosinor"]["x0"] == "2024-03-04T12:00:00"
    at_15_00, at_03_00 = traces["Sigmoid cosine"]["y"][[18, 90]]
    assert (at_15_00, at_03_00) == pytest.approx((300, 2), abs=8)
    assert figure["layout"]["yaxis"]["title"]["text"] == "mg"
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
