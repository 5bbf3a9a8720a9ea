"""The scorers of Panesar et al. (2025) against plain loops."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sleepqc.errors import NotApplicableError
from sleepqc.scorers import default_scorer, score
from sleepqc.scorers.panesar import PANESAR
from sleepqc.scorers.webster import webster_in_turn
from tests import panesar
from tests.builders import series


@pytest.fixture(scope="module")
def counts():
    """Bouts from stillness to brisk movement, so that every scorer has epochs near its threshold."""
    rng = np.random.default_rng(3)
    levels = np.repeat(rng.choice([0, 0, 3, 10, 30, 80, 150, 500], 40), rng.integers(2, 50, 40))
    return np.round(levels * rng.exponential(size=len(levels))).tolist()


@pytest.mark.parametrize("name", PANESAR)
def test_each_equals_the_papers_formula_by_the_epoch_and_by_the_minute(name, counts):
    source = series(counts, 30)
    assert score(source, name).index == pytest.approx([panesar.index_at(name, counts, i) for i in range(len(counts))])
    for rescore, first in ((False, None), (True, None), (False, 0), (True, 1)):
        scores = score(source, name, rescore=rescore, minutes_from=None if first is None else source.start + 30 * first)
        assert scores.asleep.tolist() == panesar.labels(name, counts, rescore, first)
        assert (scores.start, scores.epoch_s) == (source.start + 30 * (first or 0), 30 if first is None else 60)
        assert 0.1 < scores.asleep.mean() < 0.9


def test_a_minutes_sum_may_tie_with_the_threshold_and_an_unscored_half_leaves_it_unscored():
    source = series([0] * 6 + [0, 0, 0, 0, 100, 0] + [0] * 6 + [np.nan, 0], 30)
    scores = score(source, "philips-40", minutes_from=source.start)
    assert scores.index[3:8].tolist() == [8, 40, 220, 24, 4]
    np.testing.assert_array_equal(scores.asleep[3:], [1, 1, 0, 1, 1, 1, np.nan])


@pytest.mark.parametrize(("wake_min", "lost_min"), [(3, 0), (4, 1), (8, 1), (9, 4), (10, 4), (11, 8), (30, 8)])
def test_rules_that_are_applied_in_turn_add_up(wake_min, lost_min):
    assert webster_in_turn(np.repeat([0.0, 1.0], [wake_min, 30]), 60).sum() == 30 - lost_min


@settings(max_examples=50)
@given(st.lists(st.integers(1, 45), min_size=1, max_size=10), st.sampled_from([1, 2]))
def test_the_rules_in_turn_equal_a_plain_loop(lengths, per_min):
    asleep = np.repeat(np.arange(len(lengths)) % 2.0, lengths)
    assert webster_in_turn(asleep, 60 // per_min).tolist() == panesar.rescored(asleep, per_min)


@pytest.mark.parametrize("name", PANESAR)
def test_only_epochs_that_add_up_to_30_s_will_do_and_none_is_a_default(name, counts):
    halves = score(series(np.repeat(counts, 2) / 2, 15), name)
    assert halves.asleep.tolist() == score(series(counts, 30), name).asleep.tolist()
    assert default_scorer(series(counts, 30)) != name
    for epoch_s in (20, 60):
        with pytest.raises(NotApplicableError, match=f"add up to 30 s, and this file's last {epoch_s} s"):
            score(series(counts, epoch_s), name)
