from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from statsmodels.api import OLS

from sleepqc.clock import to_datetime
from sleepqc.dashboard.recording.tabs.trends import model_words
from sleepqc.stats.trends import Slope, autocorrelation, backward_average, clock_median, weekday_adjusted_slope
from sleepqc.variables import Measured
from sleepqc.variables.trends import NightlySeries
from tests.builders import do, march, recording, review_of

WEEKDAYS = np.arange(120) % 7


def nights(seed=0, missing=0.15):
    """An hour longer on Saturdays."""
    rng = np.random.default_rng(seed)
    return np.where(rng.random(120) < missing, np.nan, rng.normal(450, 10, 120) + 60 * (WEEKDAYS == 5))


def test_the_average_looks_back_14_days_and_bears_two_missing():
    expected = pd.Series(nights()).rolling(14, min_periods=12).mean()
    assert 20 < expected.isna().sum() < 100
    np.testing.assert_allclose(backward_average(nights()), expected)


def test_missing_nights_do_not_move_the_weekly_peak():
    series = nights(missing=0.3)
    r, pairs = autocorrelation(series)
    assert r == pytest.approx([pd.Series(series).autocorr(lag) for lag in range(1, 22)])
    assert pairs[6] == sum(not np.isnan(series[i] + series[i + 7]) for i in range(113))
    assert list(np.flatnonzero(r > 0.5) + 1) == [7, 14, 21]


@pytest.mark.parametrize("series", [np.empty(0), np.arange(10.0), np.full(40, 480.0), np.full(40, np.nan)])
def test_too_few_or_equal_nights_have_no_correlation_and_no_slope(series):
    assert np.isnan(autocorrelation(series)[0]).all()
    assert len(backward_average(series)) == len(series)
    assert weekday_adjusted_slope(np.ones(len(series)), series, WEEKDAYS[: len(series)]) is None


@pytest.mark.parametrize("absent", [None, 2])
def test_the_model_is_that_of_statsmodels(absent):
    x = np.where(absent == WEEKDAYS, np.nan, nights(1) / 10)
    y = nights(2) + 2 * np.nan_to_num(x)
    known = ~np.isnan(x + y)
    fit = OLS(y[known], np.column_stack([x[known], pd.get_dummies(WEEKDAYS[known])])).fit()
    ours = weekday_adjusted_slope(x, y, WEEKDAYS)
    assert (ours.slope, ours.low, ours.high, ours.p, ours.n) == pytest.approx(
        (fit.params[0], *fit.conf_int()[0], fit.pvalues[0], fit.nobs)
    )


def test_a_value_that_only_tells_the_weekday_explains_nothing():
    assert weekday_adjusted_slope(0.1 * WEEKDAYS, nights(), WEEKDAYS) is None


def test_the_median_of_times_around_midnight():
    assert clock_median(np.array([23 * 60 + 40, 10, 30.0])) == 10


def test_a_slope_is_put_in_words_and_a_small_one_keeps_its_digits():
    headline, detail = model_words("caffeine_mg", Slope(-0.0412, -0.07, -0.0124, 0.005, 180), 180)
    assert headline == "Sleep was 0.0412 min shorter for each unit by which caffeine_mg was higher."
    assert detail.startswith("Slope −0.0412 min, 95% interval −0.0700 to −0.0124, p = 0.005, n = 180 nights.")
    assert model_words("mood", Slope(3, -2, 8, 0.2, 30), 30)[0].startswith("No clear link")


@pytest.mark.parametrize(("start", "end", "overnight"), [("23:00", "07:00", 1), ("09:00", "16:00", 0)])
def test_the_night_before_a_day_is_the_sleep_that_ends_on_it(start, end, overnight):
    sleep = [(f"{day - overnight} {start}", f"{day} {end}") for day in range(5, 10)]
    review = review_of(recording(sleep, "4 18:00", "9 20:00"))
    ending = {to_datetime(night.sleep.end).day: night.date for night in review.nights if night.sleep}
    nightly = NightlySeries(Measured(do(review, "exclude", ending[8].day, text="Ill"), None).nights)
    for pairing, wakes_on in (("before", 6), ("after", 7)):
        (at,) = np.flatnonzero(nightly.paired({march(6): 1}, pairing) == 1)
        assert nightly.dates[at] == ending[wakes_on]
    assert np.isnan(nightly.duration_min[nightly.dates.index(ending[8])])
    assert nightly.duration_min[nightly.dates.index(ending[8] - timedelta(1))] == pytest.approx(
        420 + 60 * overnight, abs=10
    )
