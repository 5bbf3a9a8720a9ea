from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.clock import MINUTE, Days, iso
from sleepqc.detectors.interface import DetectorInput
from sleepqc.detectors.tudor_locke import DETECTOR
from sleepqc.errors import NotApplicableError
from sleepqc.quality.wear import detect_wear, worn_activity
from sleepqc.readers import read
from sleepqc.scorers.periods import in_bed
from tests.builders import WEEK, at, recording, span
from tests.raw_data import geneactiv_21h

LAG_S = 5 * MINUTE  # Sadeh's window reaches this far


def detect(source, **settings):
    inputs = DetectorInput(source, *worn_activity(source, detect_wear(source)), Days())
    return DETECTOR.detect(inputs, replace(DETECTOR.defaults, **settings))


def nights(source, **settings):
    return [proposal.span for proposal in detect(source, **settings).proposals]


def assert_near(found, expected):
    edges = [time for each in expected for time in map(at, each)]
    assert [time for each in found for time in (each.start, each.end)] == pytest.approx(edges, abs=LAG_S, rel=0)


def test_an_actigraph_table_gives_actilifes_night_although_it_begins_with_hours_of_zeros(shared):
    (night,) = nights(read(shared / "reference" / "vendor" / "actilife_sleep-awake.csv"))
    assert (iso(night.start), iso(night.end)) == ("2012-06-28T00:03:00", "2012-06-28T07:38:00")


def test_raw_data_gives_the_night_that_sleeppy_finds(shared):
    (night,) = nights(geneactiv_21h(shared, 10))
    assert (night.start // MINUTE % 1440, night.end // MINUTE % 1440) == pytest.approx((42, 8 * 60 + 34), abs=15)


def test_the_shorter_of_a_days_periods_is_a_nap():
    source = recording([*WEEK, ("6 14:00", "6 17:00")])
    assert_near(nights(source), WEEK)
    assert_near(detect(source).naps, [("6 14:00", "6 17:00")])
    assert detect(source, shortest_min=200).naps == ()


@pytest.mark.parametrize("how", ["zeros", "off", "missing"])
def test_three_unworn_hours_split_no_night_and_make_no_nap(how):
    source = recording(**{how: [("7 02:00", "7 05:00"), ("8 14:00", "8 17:00")]})
    assert_near(nights(source), WEEK)
    assert detect(source).naps == ()


@pytest.mark.parametrize("how", ["zeros", "off", "missing"])
def test_a_watch_on_the_table_overnight_is_not_sleep(how):
    assert_near(nights(recording(**{how: [("7 21:30", "8 08:00")]})), WEEK[:3] + WEEK[4:])


def test_hours_that_the_device_calls_off_wrist_do_not_lengthen_a_night():
    assert_near(nights(recording(off=[("6 20:00", "6 23:00"), ("7 07:00", "7 10:00")])), WEEK)


def test_a_night_that_the_end_of_the_data_cuts_is_kept():
    assert nights(recording(end="6 04:00"))[-1].end == at("6 04:00")


def test_the_scorer_is_a_setting():
    # Actiware's window reaches two minutes, and only the nearer has the weight to wake.
    assert nights(recording(), scorer="actiware")[0].overlap(span(*WEEK[0])) >= 477 * MINUTE
    with pytest.raises(NotApplicableError, match="needs raw acceleration"):
        detect(recording(), scorer="vanhees")


@given(st.lists(st.integers(1, 14), max_size=30), st.integers(1, 8), st.integers(1, 12))
def test_periods_equal_those_of_a_plain_loop(lengths, bedtime_min, rising_min):
    asleep = np.repeat(np.arange(len(lengths)) % 2 == 0, lengths)
    expected, since = [], None
    for i in range(len(asleep)):
        if since is None and asleep[i : i + bedtime_min].sum() == bedtime_min:
            since = i
        elif since is not None and (~asleep[i : i + rising_min]).sum() == rising_min:
            expected.append((since, i))
            since = None
    assert in_bed(asleep, bedtime_min, rising_min) == expected + [(since, len(asleep))] * (since is not None)
