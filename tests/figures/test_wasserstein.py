from dataclasses import replace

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
from sleepqc.figures.wasserstein.segments import MOST_CURVES, characteristic_figure, histograms_figure, pooled_figure
from sleepqc.figures.wasserstein.series import decimated, min_max, series_figure
from sleepqc.figures.wasserstein.view import TimeWindow
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import Wear

WORN = Wear((), (), ())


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


def test_the_series_shows_states_cuts_and_the_selected_segment(raw):
    drawn = traces(series_figure(raw, WORN, "rad", raw.span, selected=2))
    assert drawn["Sleep"]["x"] == drawn["Selected"]["x"]
    assert drawn["Kept cut"]["x"] == [iso(first) for first, _ in raw.segments[1:]]
    assert len(drawn["Merged cut"]["x"]) == len(raw.cuts) - 3
    assert min(drawn["Merged cut"]["y"]) > drawn["Threshold"]["y"][0]
    assert drawn["Movement"]["y"].max() == pytest.approx(raw.values.max(), abs=1e-5)


def test_zooming_in_brings_back_every_second_and_fits_the_scale(raw):
    figure = series_figure(raw, WORN, "rad", Span(5 * HOUR, 5 * HOUR + 10 * MINUTE))
    movement = traces(figure)["Movement"]
    assert (movement["x0"], movement["dx"]) == ("1970-01-01T04:50:00", 1000)
    assert movement["y"] == pytest.approx(raw.values[5 * HOUR - 600 : 5 * HOUR + 1201], abs=1e-5)
    assert figure["layout"]["yaxis2"]["range"][1] < 0.02


def test_a_long_recording_stays_small(counts):
    drawn = traces(series_figure(counts, WORN, "counts/min", counts.span))
    assert len(drawn["Activity"]["y"]) < 2500
    assert "Zoom in to see the cuts" in drawn
    assert np.isnan(traces(histograms_figure(counts, "counts/min"))["Not scored"]["x"]).sum() == MOST_CURVES


def test_the_pooled_histogram_holds_each_states_hours(raw):
    drawn = traces(pooled_figure(raw, "rad", selected=1))
    hours = [np.nansum(drawn[name]["y"]) / 2 for name in ("Sleep", "Wake", "Selected")]  # a step has two points
    assert hours == pytest.approx([4, 4 + 4, 1], abs=0.02)  # wake is stacked on sleep


@pytest.mark.parametrize("draw", [histograms_figure, pooled_figure])
def test_the_line_is_the_limit_in_force_and_counts_have_none(draw, raw, counts):
    assert draw(raw, "rad")["layout"]["annotations"][0]["text"] == "0.015"
    assert draw(classified(sleep_energy_rad=0.02), "rad")["layout"]["shapes"][-1]["x0"] == 0.02
    assert "shapes" not in draw(counts, "counts/min")["layout"]


def test_the_curves_have_two_centres_unless_nothing_seeds_sleep(raw):
    drawn = traces(characteristic_figure(raw, selected=2))
    assert drawn["Selected"]["y"] == pytest.approx(drawn["Sleep centre"]["y"], nan_ok=True)
    assert drawn["Wake centre"]["y"][50] < drawn["Sleep centre"]["y"][50]
    assert list(traces(characteristic_figure(classified(sleep_energy_rad=0.001)))) == ["Not scored", "Wake centre"]


def test_stepping_stops_at_the_ends_and_brings_the_segment_into_view(raw):
    view = TimeWindow(0, HOUR)
    assert [view.stepped(raw, by).selected for by in (-1, 1, 3, 9)] == [0, 0, 2, 3]
    assert view.stepped(raw, 3).shown.midpoint == pytest.approx(5 * HOUR, abs=MINUTE)
    assert view.stepped(raw, 4).shown.seconds == HOUR
    assert TimeWindow(4 * HOUR, 6 * HOUR).stepped(raw, 1) == TimeWindow(4 * HOUR, 6 * HOUR, selected=2)


def test_the_first_view_skips_days_in_the_post():
    steps = diagnose(Minutes(0, np.repeat([np.nan, 5], 5 * 1440)))
    assert TimeWindow.first(steps).shown == Span(5 * DAY, 8 * DAY)
