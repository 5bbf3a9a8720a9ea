"""What must hold whichever method proposes the nights."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.detectors import DETECTORS
from sleepqc.detectors.interface import Proposal
from sleepqc.figures.actogram import actogram_uri
from sleepqc.figures.night import night_figure
from sleepqc.figures.rhythm import rhythm_figure
from sleepqc.review.review import Review
from sleepqc.study.method import Method
from sleepqc.study.pipeline import analyse
from tests.builders import WEEK, codes, recording, series, span

pytestmark = pytest.mark.parametrize("detector", DETECTORS)


def found(source, detector):
    return analyse(source, Method(detector))[0].sleep


def assert_nights(sleep, expected):
    assert len(sleep) == len(expected)
    for got, want in zip(sleep, (span(*night) for night in expected), strict=True):
        assert (got.span.start, got.span.end) == pytest.approx((want.start, want.end), abs=60, rel=0)


def test_a_regular_week(detector):
    sleep = found(recording(), detector)
    assert_nights(sleep, WEEK)
    assert not any(night.flags for night in sleep)


@pytest.mark.parametrize("still_until", ["7 03:30", "7 05:00"])
def test_motionless_hours_in_mid_sleep_leave_one_night(detector, still_until):
    sleep = found(recording(zeros=[("7 02:00", still_until)]), detector)
    assert_nights(sleep, WEEK)
    assert ("off_wrist" in codes(sleep[2])) == (still_until == "7 05:00")


@pytest.mark.parametrize("how", ["zeros", "off", "missing"])
def test_a_watch_on_the_table_overnight_is_not_sleep(detector, how):
    assert_nights(found(recording(**{how: [("7 21:30", "8 08:00")]}), detector), WEEK[:3] + WEEK[4:])


def test_days_in_the_post_before_and_after_are_not_sleep(detector):
    source = recording(start="1 09:00", end="14 12:00", zeros=[("1 09:00", "4 12:00"), ("11 12:00", "14 12:00")])
    assert_nights(found(source, detector), WEEK)


def test_taking_the_watch_off_every_afternoon_loses_no_night(detector):
    assert_nights(found(recording(off=[(f"{day} 14:00", f"{day} 17:00") for day in range(4, 11)]), detector), WEEK)


def test_off_wrist_time_at_bedtime_is_not_counted_as_sleep(detector):
    sleep = found(recording(off=[("6 22:15", "6 23:00")]), detector)
    assert_nights(sleep, WEEK)
    assert "off_wrist" in codes(sleep[2])


def test_a_night_of_unbroken_activity_is_flagged_and_harms_no_other_unnoticed(detector):
    nights = Review("P01", "P01", "P01.csv", "", analyse(recording(WEEK[:3] + WEEK[4:]), Method(detector))[0]).nights
    assert nights[3].flags
    unflagged = [i for i, night in enumerate(nights) if not night.flags]
    assert len(unflagged) >= 5  # CircaCP starts each search at the last point, so the next night can suffer
    assert_nights([Proposal(nights[i].sleep) for i in unflagged], [WEEK[i] for i in unflagged])


def test_a_recording_that_starts_in_mid_sleep_has_a_partial_night(detector):
    sleep = found(recording(start="5 02:00"), detector)
    assert sleep[0].span.start == span("5 02:00", "5 07:00").start
    assert "partial" in codes(sleep[0])


@pytest.mark.parametrize(
    ("counts", "why"),
    [
        (np.random.default_rng(0).integers(1, 500, 180), "(3 h), because it holds fewer than two whole nights"),
        ([0] * 10080, "probably not worn"),
        ([42] * 10080, "never changes"),
        ([5, 9], "too short"),
    ],
    ids=["three hours", "all zeros", "constant", "two rows"],
)
def test_short_or_flat_recordings_get_a_reason(detector, counts, why):
    analysis, *_ = analyse(series(counts), Method(detector))
    assert analysis.sleep == ()
    assert why in analysis.reason


@given(
    pieces=st.lists(st.tuples(st.sampled_from([0, 3, 300, np.nan, -1]), st.integers(1, 900)), min_size=1, max_size=25),
    epoch_s=st.sampled_from([15, 45, 60, 120]),
)
def test_any_patchwork_gives_ordered_nights_or_a_reason_and_can_be_drawn(detector, pieces, epoch_s):
    rng = np.random.default_rng(0)
    counts = np.concatenate([np.full(n, 7.0) if level == -1 else level * rng.random(n) for level, n in pieces])
    analysis, signals, _ = analyse(series(counts, epoch_s, light=counts), Method(detector))
    spans = [sleep.span for sleep in analysis.sleep]
    assert bool(spans) != bool(analysis.reason)
    assert all(a.end <= b.start for a, b in pairwise(spans))
    assert all(0 < each.seconds == each.overlap(analysis.span.on_minutes()) for each in spans)

    nights = Review("P01", "P01", "P01.csv", "", analysis).nights
    assert night_figure(nights[0], analysis, signals)["data"]
    assert rhythm_figure(analysis, signals)["data"]
    assert actogram_uri([night.day for night in nights], analysis.wear, signals).startswith("data:image/png")
