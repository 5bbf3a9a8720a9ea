import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.stats.classification import cohens_kappa
from sleepqc.stats.icc import icc

SHROUT_AND_FLEISS = [[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]]
DURATIONS = [[480, 470], [395, 430], [512, 512], [450, 455], [301, 360], [428, 428], [466, 440], [540, 565]]


def icc_of(rows):
    return icc(np.array(rows, dtype=float).reshape(len(rows), -1 if rows else 2))


def test_shrout_and_fleisss_example_gives_their_figure():
    assert round(icc_of(SHROUT_AND_FLEISS).value, 2) == 0.29


@pytest.mark.parametrize(
    ("rows", "expected"),
    [(SHROUT_AND_FLEISS, (0.28976378, 0.01878651, 0.76108437)), (DURATIONS, (0.91750652, 0.67426269, 0.98258371))],
)
def test_the_value_and_interval_equal_those_of_pingouin_0_7(rows, expected):
    result = icc_of([*rows, [np.nan, *rows[0][1:]]])
    assert (result.value, result.low, result.high) == pytest.approx(expected, abs=1e-7)
    assert (result.n, result.reason) == (len(rows), "")


def test_a_reviewer_who_is_always_an_hour_later_does_not_agree_absolutely():
    result = icc_of([[time, time + 60] for time in (0, 30, 60)])
    assert result.value == pytest.approx(900 / (900 + 1800))
    assert result.low < result.value < result.high < 1


@pytest.mark.parametrize(
    ("rows", "value", "reason"),
    [
        ([], None, "at least 3 pairs"),
        ([[1, 2], [2, 1]], None, "at least 3 pairs"),
        ([[480, 480]] * 5, None, "nights that differ"),
        ([[400, 400], [450, 450], [500, 500]], 1, "every pair is identical"),
    ],
)
def test_degenerate_ratings_give_a_reason(rows, value, reason):
    result = icc_of(rows)
    assert (result.value, result.low, result.high) == (value, None, None)
    assert reason in result.reason


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), max_size=6))
def test_any_ratings_give_an_ordered_interval_or_a_reason(rows):
    result = icc_of(rows)
    assert result.value is None or -np.inf < result.value <= 1
    assert result.reason or -np.inf < result.low <= result.value <= result.high <= 1


def test_kappa_of_three_verdicts_is_agreement_beyond_chance():
    counts = np.array([[40, 2, 3], [1, 5, 0], [4, 1, 4]])
    chance = (45 * 45 + 6 * 8 + 9 * 7) / 60**2
    assert cohens_kappa(counts) == pytest.approx((49 / 60 - chance) / (1 - chance))
    assert cohens_kappa(np.array([[9, 0], [0, 0]])) is None
