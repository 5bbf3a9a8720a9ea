from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

from sleepqc.clock import HOUR, Days
from sleepqc.detectors.interface import DetectorInput
from sleepqc.detectors.stc import DETECTOR, refined_sleep
from sleepqc.detectors.stc.curve import SigmoidCosine, fit_sigmoid_cosine
from sleepqc.detectors.stc.fits import from_intermediates, variance_ratio
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import detect_wear, worn_activity
from tests.builders import WEEK, arrhythmic, at, recording, series, span


def detect(source, **settings):
    inputs = DetectorInput(source, *worn_activity(source, detect_wear(source)), Days())
    return DETECTOR.detect(inputs, replace(DETECTOR.defaults, **settings))


def nights(source):
    return [proposal.span for proposal in detect(source).proposals]


@pytest.fixture(scope="module")
def reference(shared):
    """The series that pass CircaCP's screening, and one that just fails it, with CircaCP's change points."""
    found = {}
    for path in (shared / "reference" / "circacp").glob("*.input.csv"):
        name = path.name.removesuffix(".input.csv")
        if "__" not in name or name.startswith("rpx_eng"):
            points = pd.read_csv(path.with_name(f"{name}.changepoints.csv")).position.to_numpy() - 1
            found[name] = Minutes(0, pd.read_csv(path).activity.to_numpy(float)), points
    return found


def test_the_fit_recovers_a_known_curve_across_missing_minutes():
    true = SigmoidCosine(floor=12, rise=300, steepness=6, half_point=0.6, peak_s=14.25 * HOUR)
    counts = Minutes(at("4 09:17"), true.curve(Minutes(at("4 09:17"), np.zeros(4000))))
    counts.values[500:900] = np.nan
    assert vars(fit_sigmoid_cosine(counts)) == pytest.approx(vars(true), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["atr", "awd_awl", "tal"])
def test_the_fit_is_as_good_as_many_starts_on_every_minute(reference, name):
    counts, _ = reference[name]
    y, t = counts.values, np.arange(len(counts.values))

    def residuals(p):
        u = 1 + np.cos(2 * np.pi * (t - p[4]) / 1440)
        return p[0] + p[1] * u ** p[2] / (p[3] ** p[2] + u ** p[2]) - y / y.max()

    bounds = (0, 0, 1, 0.05, -1440), (1, 2, 50, 1.95, 2880)
    starts = [(0.01, 0.1, 4, 0.7, peak) for peak in range(0, 1440, 360)]
    best = min(2 * least_squares(residuals, start, bounds=bounds, x_scale="jac").cost for start in starts)
    assert np.sum((fit_sigmoid_cosine(counts).curve(counts) - y) ** 2) / y.max() ** 2 < 1.0001 * best


def test_four_in_five_of_circacps_points_have_one_within_five_minutes(reference):
    near = []
    for counts, theirs in reference.values():
        asleep = refined_sleep(counts.values, fit_sigmoid_cosine(counts).rough_sleep(counts, 0.2))
        near += list(np.abs(theirs[:, None] - np.flatnonzero(np.diff(asleep)) - 1).min(axis=1) <= 5)
    assert np.mean(near) == pytest.approx(0.79, abs=0.03)


def test_r_flags_the_two_real_series_with_restless_or_inverted_nights(reference):
    assert {name for name, (counts, _) in reference.items() if detect(series(counts.values)).flags} == {
        "atr",
        "awd_awl",
    }


def test_r_counts_the_masked_zeros():
    asleep = np.array([False, False, True, True])
    assert variance_ratio(np.array([10.0, 10, 2, 2]), asleep) == 25
    assert variance_ratio(np.array([10.0, 10, 0, 0]), asleep) == np.inf


def test_a_low_r_is_flagged_with_both_numbers_unless_the_limit_is_lowered():
    detection = detect(arrhythmic())
    (fit,), (flag,) = from_intermediates(detection.intermediates), detection.flags
    assert flag.code == "low_r"
    assert f"R is {int(10 * fit.r.detected) / 10}, against {int(10 * fit.r.rough) / 10}" in flag.text
    assert detect(arrhythmic(), min_r=0).flags == ()


def test_two_days_are_enough_and_one_is_not():
    assert nights(recording(end="6 12:00")) == [span(*night) for night in WEEK[:2]]
    with pytest.raises(NotApplicableError, match="needs 36 h of wear, and has 24 h"):
        detect(recording(end="5 12:00"))


def test_each_long_stretch_has_its_own_curve():
    sleep = [*WEEK[:3], *((f"{day} 03:00", f"{day} 11:00") for day in (9, 10, 11))]
    source = recording(sleep, off=[("7 12:00", "8 16:00")])
    first, second = from_intermediates(detect(source).intermediates)
    assert (first.curve.peak_s, second.curve.peak_s) == pytest.approx((15 * HOUR, 19 * HOUR), abs=600)


def test_a_night_that_a_gap_cuts_ends_there_and_says_so():
    proposal = detect(recording(off=[("7 04:00", "7 13:00")])).proposals[2]
    assert proposal.span == span("6 23:00", "7 03:56")  # the zeros after the last movement belong to the gap
    assert [flag.code for flag in proposal.doubts] == ["near_gap"]


def test_an_active_day_is_never_proposed_as_a_night():
    found = nights(recording(WEEK[:3] + WEEK[4:]))
    assert len(found) == 6
    assert not any(night.overlap(span("7 07:00", "8 23:00")) for night in found)
