"""Each statistic against an independent library. Those take seconds to import, so only the tests that use them do."""

from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.stats.bland_altman import bland_altman
from sleepqc.stats.circular import unwrap_clock
from sleepqc.stats.classification import Confusion, classification, confusion, roc
from sleepqc.stats.repeated import paired_effect, repeated_anova
from sleepqc.stats.sleep import SleepTotals, sleep_totals
from sleepqc.stats.variance import variance_shares


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def long_table(values, **columns):
    return pd.DataFrame(values).assign(row=range(len(values)), **columns).melt(["row", *columns], var_name="method")


def test_epoch_metrics_equal_scikit_learns(rng):
    from sklearn import metrics

    reference = rng.random(900) < 0.7
    called = reference ^ (rng.random(900) < 0.2)
    assert asdict(classification(confusion(called, reference))) == pytest.approx(
        {
            "accuracy": metrics.accuracy_score(reference, called),
            "sensitivity": metrics.recall_score(reference, called),
            "specificity": metrics.recall_score(~reference, ~called),
            "precision": metrics.precision_score(reference, called),
            "f1": metrics.f1_score(reference, called),
            "kappa": metrics.cohen_kappa_score(reference, called),
            "mcc": metrics.matthews_corrcoef(reference, called),
            "reason": "",
        }
    )


def test_roc_with_ties_and_weights_equals_scikit_learns(rng):
    from sklearn import metrics

    reference, weights = rng.random(500) < 0.6, rng.integers(1, 9, 500)
    scores = (reference + rng.normal(size=500)).round(1)
    x, y, _ = metrics.roc_curve(reference, scores, sample_weight=weights, drop_intermediate=False)
    curve = roc(scores, reference, weights)
    assert (curve.false_sleep_rate, curve.sensitivity) == (pytest.approx(x), pytest.approx(y))
    assert roc(scores, reference).auc == pytest.approx(metrics.roc_auc_score(reference, scores))


def test_bland_altman_equals_scipys_interval_and_regression(rng):
    from scipy import stats

    reference = rng.normal(420, 50, 30)
    measured = 0.8 * reference + rng.normal(100, 20, 30)
    difference, result = measured - reference, bland_altman(np.r_[measured, np.nan], np.r_[reference, 400])
    line, spread = stats.linregress((measured + reference) / 2, difference), stats.tstd(difference)
    assert (result.n, result.median_abs_error) == (30, pytest.approx(pd.Series(difference).abs().median()))
    assert (result.bias_low, result.bias_high) == pytest.approx(
        stats.ttest_rel(measured, reference).confidence_interval()
    )
    assert (result.lower_limit, result.upper_limit) == pytest.approx(
        stats.norm.interval(0.95, difference.mean(), spread), rel=1e-3
    )
    assert (result.slope, result.intercept, result.slope_p) == pytest.approx((line.slope, line.intercept, line.pvalue))


def test_repeated_measures_anova_equals_statsmodels(rng):
    from scipy import linalg, stats
    from statsmodels.stats.anova import AnovaRM

    values = rng.normal(size=(12, 1)) + rng.normal([0, 0.3, 0.5, 1], [0.2, 0.4, 1, 2], (12, 4))
    f, df_method, df_error, p = AnovaRM(long_table(values), "value", "row", ["method"]).fit().anova_table.iloc[0]
    roots = np.linalg.eigvalsh(np.cov(linalg.helmert(4) @ values.T))  # Box's form of epsilon
    epsilon = roots.sum() ** 2 / (3 * (roots**2).sum())
    result = repeated_anova(np.vstack([values, [1, np.nan, 2, 3]]))
    assert (result.n, result.df_method, result.df_error) == (12, df_method, df_error)
    assert (result.f, result.p_uncorrected, result.epsilon) == pytest.approx((f, p, epsilon))
    assert result.p == pytest.approx(stats.f.sf(f, epsilon * df_method, epsilon * df_error))
    between = 12 * ((values.mean(axis=0) - values.mean()) ** 2).sum()
    within_people = ((values - values.mean(axis=1, keepdims=True)) ** 2).sum()
    assert result.partial_eta_squared == pytest.approx(between / within_people)


@pytest.mark.parametrize(
    ("methods", "expected"),  # from rm_anova and sphericity of pingouin 0.7.0
    [
        (3, (0.21094969, 0.078220956, 15.289306, 2, 0.00047859633)),
        (5, (0.22416919, 0.0039379511, 29.992596, 9, 0.00071473338)),
    ],
)
def test_generalised_eta_squared_and_mauchlys_test_equal_pingouins(methods, expected):
    percent = "81 79 72 85 80 77 78 70 80 69 90 86 85 88 91 68 72 55 75 70 84 80 79 83 77 73 75 60 81 74"
    values = np.array(f"{percent} 88 83 84 86 90 79 80 66 84 72".split(), float).reshape(8, 5) / 100
    result = repeated_anova(values[:, :methods])
    mauchly = result.mauchly_w, result.mauchly_chi_squared, result.mauchly_df, result.mauchly_p
    assert (result.generalised_eta_squared, *mauchly) == pytest.approx(expected)
    assert repeated_anova(values[:, :2]).mauchly_p == 1


def test_paired_effect_equals_scipys_test_and_statsmodels_hedges_g(rng):
    from scipy import stats
    from statsmodels.stats.meta_analysis import effectsize_smd

    first = rng.normal(size=15)
    second = first + rng.normal(0.6, 0.5, 15)
    test, result = stats.ttest_rel(first, second), paired_effect(first, second, comparisons=3)
    g, _ = effectsize_smd(first.mean(), first.std(ddof=1), 15, second.mean(), second.std(ddof=1), 15)
    assert (result.t, result.p_uncorrected, result.p) == pytest.approx((test.statistic, test.pvalue, 3 * test.pvalue))
    assert (result.hedges_g, result.cohens_dz) == pytest.approx((g, test.statistic / 15**0.5))


@pytest.mark.parametrize(("nights_each", "tolerance"), [([4] * 6, 0.002), ([2, 3, 4, 4, 5, 6], 0.05)])
def test_variance_shares_equal_statsmodels_reml_and_stay_near_it_with_unequal_nights(rng, nights_each, tolerance):
    from statsmodels.regression.mixed_linear_model import MixedLM

    person = np.repeat(range(6), nights_each)
    nights = rng.normal(0, 3, 6)[person] + rng.normal(0, 2, 24)
    values = nights[:, None] + rng.normal([0, 1.5], 1, (24, 2))
    parts = {name: f"0 + C({name})" for name in ("method", "person", "row")}
    table = long_table(values, person=person)
    fit = MixedLM.from_formula("value ~ 1", table, groups=np.ones(48), vc_formula=parts).fit(method="bfgs")
    expected = np.r_[fit.vcomp, fit.scale]
    result = variance_shares(values, [f"P{i}" for i in person])
    shares = result.method, result.person, result.night, result.residual
    assert shares == pytest.approx(expected / expected.sum(), abs=tolerance)


def test_sleep_totals_count_wake_only_between_sleep_and_unscored_epochs_as_nothing():
    night = np.array([0, 0, 1, 1, 0, np.nan, 0, 1, 1, 1, 0], dtype=float)
    assert sleep_totals(night, 30) == SleepTotals(tst_min=2.5, efficiency_percent=50, waso_min=1)


@given(st.integers(0, 1439), st.lists(st.integers(-300, 300), min_size=1, max_size=20))
def test_clock_times_keep_their_distances_wherever_they_lie_on_the_circle(centre, offsets):
    clock = (centre + np.array(offsets, dtype=float)) % 1440
    unwrapped = unwrap_clock(clock)
    assert unwrapped % 1440 == pytest.approx(clock)
    assert np.diff(unwrapped) == pytest.approx(np.diff(offsets))


NONE, ONE, SAME, RISING = np.empty(0), np.ones(1), np.full(4, 0.1), np.array([0.1, 0.2, 0.3, 0.7])


@pytest.mark.parametrize(
    ("compute", "empty", "reason"),
    [
        (lambda: bland_altman(NONE, NONE), "bias", "no pairs"),
        (lambda: bland_altman(ONE, ONE), "lower_limit", "at least 2"),
        (lambda: bland_altman(RISING[:2], SAME[:2]), "slope", "at least 3"),
        (lambda: bland_altman(RISING, SAME), "slope", "to vary"),
        (lambda: bland_altman(RISING + 0.1, RISING), "slope", "to vary"),
        (lambda: classification(Confusion()), "accuracy", "No epoch"),
        (lambda: classification(Confusion(true_sleep=5, false_wake=1)), "kappa", "reference has only sleep"),
        (lambda: classification(Confusion(true_wake=5, false_wake=1)), "mcc", "method has only wake"),
        (lambda: roc(RISING, RISING > 0), "auc", "only sleep"),
        (lambda: roc(NONE, NONE > 0), "auc", "No epoch"),
        (lambda: repeated_anova(RISING[:, None]), "f", "2 methods"),
        (lambda: repeated_anova(np.c_[RISING, RISING + 0.1]), "f", "same for everyone"),
        (lambda: repeated_anova(np.c_[RISING, RISING**2, SAME][:2]), "mauchly_p", "as many people as methods"),
        (lambda: repeated_anova(np.c_[RISING, RISING, SAME]), "mauchly_p", "follow from the others"),
        (lambda: paired_effect(NONE, NONE), "difference", "at least 2"),
        (lambda: paired_effect(RISING, RISING + 0.1), "hedges_g", "same for everyone"),
        (lambda: variance_shares(np.empty((0, 2)), []), "person", "2 people"),
        (lambda: variance_shares(np.c_[RISING, SAME], list("abcd")), "night", "2 nights"),
        (lambda: variance_shares(np.c_[SAME, SAME], list("aabb")), "person", "do not vary"),
        (lambda: sleep_totals(np.zeros(3), 30), "waso_min", "Without sleep"),
        (lambda: sleep_totals(NONE, 30), "tst_min", "No epoch"),
    ],
)
def test_what_the_data_cannot_give_is_empty_with_a_reason(compute, empty, reason):
    result = compute()
    assert getattr(result, empty) is None
    assert reason in result.reason
