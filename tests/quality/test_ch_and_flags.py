import numpy as np
import pytest
from scipy import stats

from sleepqc.analysis.pipeline import analyse, detector_input
from sleepqc.detectors.interface import Detection, Proposal
from sleepqc.quality.ch import CHScore, calinski_harabasz, ch_score, gain_by_day
from sleepqc.quality.flags import flag_proposals
from sleepqc.quality.wear import detect_wear
from sleepqc.zone import LocalClock
from tests.builders import WEEK, codes, recording, span


def test_ch_of_two_groups_is_the_f_statistic_of_their_anova():
    rng = np.random.default_rng(3)
    asleep = rng.random(500) < 0.3
    activity = rng.gamma(2, np.where(asleep, 5, 100))
    expected = stats.f_oneway(activity[asleep], activity[~asleep]).statistic
    assert calinski_harabasz(activity, asleep) == pytest.approx(expected)


def test_ch_is_undefined_without_both_states():
    assert np.isnan(calinski_harabasz(np.arange(5.0), np.zeros(5, dtype=bool)))


def test_a_gain_of_exactly_100_passes():
    assert CHScore(500, 600).passes
    assert not CHScore(500, 599.9).passes


def third_night_flags(proposed, source):
    wear = detect_wear(source)
    proposals = [Proposal(span(*night)) for night in [*WEEK[:2], proposed, *WEEK[3:]]]
    flagged = flag_proposals("circacp", Detection(tuple(proposals)), detector_input(source, wear), wear, None)
    assert [night for i, night in enumerate(flagged) if night.flags and i != 2] == []
    return {flag.code: flag.worded(LocalClock()) for flag in flagged[2].flags}


def test_a_quiet_evening_is_flagged_by_the_press_and_by_the_other_nights():
    source = recording(quiet=[("6 19:45", "6 23:00")], presses=["6 23:02", "7 07:01"])
    assert third_night_flags(("6 19:45", "7 07:00"), source) == {
        "unusual_time": "Onset is 3 h 15 min earlier than this person's usual 23:00.",
        "far_from_press": "The button was pressed at 23:02, but the wrist was still from 19:45.",
    }


def test_a_stray_press_beside_a_good_one_raises_nothing():
    assert third_night_flags(WEEK[2], recording(presses=["6 20:30", "6 23:10", "7 14:00"])) == {}


def test_short_long_and_active_nights():
    assert third_night_flags(("7 01:10", "7 05:00"), recording()) == {"short": "Very short: 3 h 50 min."}
    assert third_night_flags(("6 18:00", "7 09:00"), recording()).keys() == {"long", "active", "unusual_time"}


def test_usual_times_are_compared_across_midnight():
    nights = [(f"{day} 23:50", f"{day + 1} 07:00") for day in (4, 6, 8, 10)]
    nights += [(f"{day} 00:10", f"{day} 07:00") for day in (6, 8, 10)]
    assert not any(night.flags for night in analyse(recording(nights))[0].sleep)


def test_presses_can_be_hidden_from_the_flags():
    source = recording(presses=["6 21:00"])
    assert [codes(analyse(source, markers=shown)[0].sleep[2]) for shown in (True, False)] == [["far_from_press"], []]


def test_what_a_day_adds_to_the_gain_is_what_is_lost_when_it_keeps_the_fixed_schedule():
    analysis, signals, _ = analyse(recording())
    fit, days = analysis.main_fit, [span(f"{day} 12:00", f"{day + 1} 12:00") for day in range(4, 10)]
    stretch = signals.stretches[fit.span]
    asleep = stretch.mask([span("4 19:00", "5 07:00"), *(span(*night) for night in WEEK[1:])])
    left_out, rough = stretch.mask([span("10 12:00", "11 12:00")]), fit.rough_sleep(stretch)

    def gain(labels):
        return ch_score(stretch, fit, labels, left_out).gain

    expected = [gain(asleep) - gain(np.where(stretch.mask([day]), rough, asleep)) for day in days]
    assert gain_by_day(stretch, fit, asleep, left_out, days) == pytest.approx(expected)
    assert expected[0] < 0 < min(expected[1:])
