from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plotly.graph_objects import Figure

from sleepqc.clock import DAY, HOUR, MINUTE, Span, iso
from sleepqc.detectors.wacsaw.diagnostic import diagnose
from sleepqc.detectors.wacsaw.method import wacsaw
from sleepqc.detectors.wacsaw.settings import WACSAW
from sleepqc.detectors.wacsaw.steps import Classified
from sleepqc.figures.wasserstein.segments import characteristic_figure, energy_figure
from sleepqc.figures.wasserstein.series import decimated, min_max, series_figure
from sleepqc.figures.wasserstein.view import TimeWindow
from sleepqc.minutes import Minutes
from sleepqc.quality.stillness import Stillness
from sleepqc.quality.wear import Wear
from sleepqc.review.nights import Night
from sleepqc.zone import LocalClock

SLEEP = Span(3 * HOUR + 20 * MINUTE, 7 * HOUR)
NIGHT = Night(date(1970, 1, 1), Span(0, DAY), "edited", SLEEP, None, None, "", ())


def classified(**settings):
    """Simulated: two hours restless, one quiet, four asleep, one restless."""
    sd = np.repeat([0.2, 0.025, 0.003, 0.2], HOUR * np.array([2, 1, 4, 1]))
    means = [1, 0, 0] + sd[:, None] * np.random.default_rng(0).normal(size=(len(sd), 3))
    return Classified.from_arrays(wacsaw(0, means, replace(WACSAW, **settings))[0].to_arrays())


@pytest.fixture(scope="module")
def raw():
    return classified()


@pytest.fixture(scope="module")
def counts():
    return diagnose(Minutes(0, np.random.default_rng(0).gamma(1, 200, 100 * 1440)))


def series(steps, shown, picked=None):
    return series_figure(steps, TimeWindow(shown, picked), Wear((), (), ()), "rad", [NIGHT], NIGHT, LocalClock())


def traces(figure):
    Figure(figure)  # plotly refuses any attribute that it does not know
    return {trace.get("name"): trace for trace in figure["data"]}


def test_only_a_bucket_of_nothing_but_gaps_is_a_gap():
    values = np.array([3, np.nan, 1, np.nan, np.nan, np.nan, 7])
    assert min_max(values, 3) == pytest.approx([1, 3, np.nan, np.nan, 7, 7], nan_ok=True)


@given(first=st.integers(0, 999), length=st.integers(1, 4000), buckets=st.integers(1, 50), spike=st.floats(0, 0.999))
def test_decimation_keeps_a_lone_spike_near_its_place(first, length, buckets, spike):
    values = np.zeros(5000)
    values[place := first + int(spike * length)] = 1
    start, spacing, points = decimated(values, first, first + length, buckets)
    assert len(points) <= 2 * buckets + 2
    assert points.max() == 1
    assert abs(start + spacing * points.argmax() - place) <= spacing


def test_the_series_shows_states_cuts_the_nights_edges_and_the_picked_segment(raw):
    drawn = traces(series(raw, raw.span, raw.span_of(2)))
    assert drawn["WACSAW: Sleep"]["x"] == drawn["Picked"]["x"]
    assert drawn["Sleep"]["x"][:4:2] == drawn["Selected night"]["x"][::3] == [iso(SLEEP.start), iso(SLEEP.end)]
    assert drawn["Cut"]["x"] == [iso(first) for first, _ in raw.segments[1:]]
    assert len(drawn["Merged cut"]["x"]) == len(raw.cuts) - 3
    assert min(drawn["Merged cut"]["y"]) > drawn["Threshold"]["y"][0]
    assert drawn["Movement"]["y"].max() == pytest.approx(raw.values.max(), abs=1e-5)


def test_zooming_in_brings_back_every_second_and_fits_the_scale(raw):
    figure = series(raw, Span(5 * HOUR, 5 * HOUR + 10 * MINUTE))
    movement = traces(figure)["Movement"]
    assert (movement["x0"], movement["dx"]) == ("1970-01-01T04:50:00", 1000)
    assert movement["y"] == pytest.approx(raw.values[5 * HOUR - 600 : 5 * HOUR + 1201], abs=1e-5)
    assert figure["layout"]["yaxis2"]["range"][1] < 0.02


def test_a_long_recording_stays_small(counts):
    drawn = traces(series(counts, counts.span))
    assert len(drawn["Activity"]["y"]) < 2500
    assert drawn["No cuts"]["text"] == ["Zoom in to see the cuts"]


def test_the_histograms_put_a_stretch_between_sleep_and_waking(raw):
    figure = energy_figure(Stillness.of(raw, [raw.span_of(2)]), raw.span_of(1), "rad")
    names = [note["text"] for note in figure["layout"]["annotations"]]
    assert names == ["Their waking: 4.0 h", "This stretch: 1.0 h", "Their sleep: 4.0 h", "WACSAW's limit, 0.015"]
    waking, stretch, sleep = (each["x"][each["y"].argmax()] for each in traces(figure).values())
    assert sleep < 0.015 < stretch <= waking


def test_the_line_is_the_limit_in_force_and_counts_have_none(counts):
    def shapes(steps):
        return energy_figure(Stillness.of(steps, []), None, "")["layout"]["shapes"]

    assert shapes(classified(sleep_energy_rad=0.02))[-1]["x0"] == 0.02
    assert shapes(counts) == []


def test_the_curves_have_two_centres_unless_nothing_seeds_sleep(raw):
    drawn = traces(characteristic_figure(raw, picked=2))
    assert drawn["Picked"]["y"] == pytest.approx(drawn["Sleep centre"]["y"], nan_ok=True)
    assert drawn["Wake centre"]["y"][50] < drawn["Sleep centre"]["y"][50]
    assert list(traces(characteristic_figure(classified(sleep_energy_rad=0.001)))) == ["Not scored", "Wake centre"]


def test_stepping_takes_segments_and_cuts_in_turn_stops_at_the_ends_and_keeps_them_in_view(raw):
    view, cut = TimeWindow(Span(0, HOUR)), raw.span_of(0).end
    picks = [view.stepped(raw, by).picked for by in (-1, 1, 2, 3, 99)]
    assert picks == [raw.span_of(0), raw.span_of(0), Span(cut, cut), raw.span_of(1), raw.span_of(3)]
    night = view.stepped(raw, 5)
    assert (night.shown.midpoint, night.shown.seconds) == (pytest.approx(5 * HOUR, abs=MINUTE), HOUR)
    assert night.stepped(raw, -2).picked == raw.span_of(1)


def test_a_click_picks_a_cut_within_reach_and_otherwise_the_segment():
    steps = diagnose(Minutes(0, np.repeat([300.0, 0, 300], 480)))
    picks = [TimeWindow(steps.span).clicked(steps, 8 * HOUR + late, 300).picked for late in (300, 301)]
    assert picks == [Span(8 * HOUR, 8 * HOUR), Span(8 * HOUR, 16 * HOUR)]
