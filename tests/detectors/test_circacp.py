"""CircaCP against the output of its authors' MATLAB code."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from sleepqc.analysis.pipeline import analyse
from sleepqc.clock import from_datetime, iso
from sleepqc.detectors.circacp import circacp
from sleepqc.detectors.cosinor import fit_cosinor
from sleepqc.detectors.gamma import ChangeSearch, gamma_shape
from sleepqc.minutes import Minutes
from sleepqc.quality.ch import ch_score
from sleepqc.readers import read


@pytest.fixture
def reference(shared):
    return shared / "reference" / "circacp"


@cache
def minutes_of(path):
    table = pd.read_csv(path)
    return Minutes(from_datetime(pd.Timestamp(table.timestamp[0]).to_pydatetime()), table.activity.to_numpy(float))


def positions(fit, counts):
    return [counts.index(point.time) + 1 for point in fit.points]


@pytest.mark.parametrize("row", range(18))
def test_whole_series_equal_the_authors(reference, row):
    expected = pd.read_csv(reference / "summary.csv").iloc[row]
    points = pd.read_csv(reference / f"{expected.recording}.changepoints.csv")
    counts = minutes_of(reference / f"{expected.recording}.input.csv")
    fit = circacp(counts)
    assert positions(fit, counts) == points.position.tolist()
    assert [point.sleep_onset for point in fit.points] == (points.type == "sleep_onset").tolist()
    assert (fit.cosinor.mesor, fit.cosinor.amplitude) == pytest.approx((expected.mesor, expected.amplitude), rel=1e-3)
    acrophase_position = ((fit.cosinor.acrophase_s - counts.start) / 60 + 1) % 1440
    assert acrophase_position == pytest.approx(expected.acrophase_position, abs=0.1)
    score = ch_score(counts, fit, counts.mask(fit.sleep()))
    assert score.cosinor == pytest.approx(expected.CH_cos, rel=1e-3)
    assert score.detected == pytest.approx(expected.CH_pro, rel=0.01)
    assert score.passes == (expected.CH_gain >= 100)


@pytest.mark.parametrize("row", range(27))
def test_cuts_equal_the_authors(reference, row):
    cut = pd.read_csv(reference / "crops.csv").iloc[row]
    whole = minutes_of(reference / f"{cut.recording}.input.csv")
    counts = Minutes(whole.time(cut.first_row - 1), whole.values[cut.first_row - 1 :][: cut.n])
    fit = circacp(counts)
    assert positions(fit, counts) == [int(position) for position in cut.positions.split()]
    assert fit.points[0].sleep_onset == (cut.first_type == "sleep_onset")


def test_from_the_device_file_the_longest_stretch_and_its_change_points_are_the_authors(shared, reference):
    rows = pd.read_csv(reference / "screening.csv").query("recording != 'tal'")  # a device that is not read
    assert len(rows) == 12
    for row in rows.itertuples():
        recording = read(next((shared / "formats").rglob(row.source_file)))
        analysis, *_ = analyse(recording)
        assert analysis.main_fit.span.start == recording.start + row.first_kept_epoch * row.epoch_s
        assert analysis.wear.longest_stretch_min == row.kept_minutes
        assert analysis.wear.passes_screening == row.passes
        if row.passes:
            expected = pd.read_csv(reference / f"{row.recording}.changepoints.csv").timestamp.tolist()
            assert [iso(point.time) for point in analysis.main_fit.points] == expected


@pytest.mark.parametrize(("name", "edge"), [("awd_sample", -1), ("awd_awmk2", -1), ("awd_aw7", 0)])
def test_an_edge_taken_from_the_cosinor_is_marked_as_not_searched(reference, name, edge):
    points = circacp(minutes_of(reference / f"{name}.input.csv")).points
    assert [point for point in points if not point.searched] == [points[edge]]


@pytest.mark.parametrize("shape", [0.15, 1, 20])
def test_gamma_shape_equals_scipys_estimate(shape):
    x = np.random.default_rng(1).gamma(shape, 40, 2000)
    assert gamma_shape(np.log(x.mean()) - np.log(x).mean()) == pytest.approx(stats.gamma.fit(x, floc=0)[0], rel=1e-8)


@pytest.mark.parametrize("counts", [[], [5], [7] * 100, [0] * 100])
def test_a_constant_or_tiny_window_has_no_change_point(counts):
    assert ChangeSearch(np.array(counts, dtype=float), 50).change_point(0, len(counts)) is None


def test_cosinor_equals_an_iterative_fit_and_ignores_missing_minutes():
    def curve(t, mesor, amplitude, peak):
        return mesor + amplitude * np.cos(2 * np.pi * (t - peak) / 1440)

    t = np.arange(4000)
    y = curve(t, 200, 120, 900) + np.random.default_rng(2).normal(0, 50, len(t))
    y[500:1100] = np.nan
    expected, _ = optimize.curve_fit(curve, t, y, (100, 100, 800), nan_policy="omit")
    cosinor = fit_cosinor(Minutes(0, y))
    assert (cosinor.mesor, cosinor.amplitude, cosinor.acrophase_s / 60) == pytest.approx(expected, rel=1e-6)


def test_a_window_late_in_a_long_series_is_judged_as_if_it_stood_alone():
    before = np.random.default_rng(0).gamma(0.5, 1e6, 500_000)
    search = ChangeSearch(np.r_[before, np.full(600, 7.3), np.full(400, 90.0)], 50)
    assert search.change_point(500_000, 500_600) is None
    assert search.change_point(500_000, 501_000) == 600
