from dataclasses import replace

import pytest

from sleepqc.clock import HOUR
from sleepqc.quality.flags import FlaggedSleep
from sleepqc.review.queue import first_night
from tests.builders import WEEK, codes, march, night_of, recording, review_of, series, span, with_sleep


def test_a_week_has_seven_nights_named_by_their_evenings():
    review = review_of(recording(start="4 09:00", end="11 15:00"))
    assert [night.date for night in review.nights] == [march(day) for day in range(4, 11)]


def test_an_off_wrist_night_has_a_row_with_the_reason():
    night = night_of(review_of(recording(off=[("7 21:30", "8 08:00")])), 7)
    assert (night.sleep, night.status, codes(night)) == (None, "auto", ["no_sleep_found", "off_wrist"])
    assert night.reason == "No sleep was found. Off wrist or no data for 10 h 30 min."


@pytest.mark.parametrize(("onset", "offset", "boundary_h"), [("05:00", "14:30", 22), ("09:00", "16:00", 24)])
def test_someone_who_sleeps_by_day_gets_one_whole_episode_a_day(onset, offset, boundary_h):
    sleep = [(f"{day} {onset}", f"{day} {offset}") for day in range(5, 12)]
    review = review_of(recording(sleep, start="4 22:00", end="11 22:00"))
    assert review.days.boundary_s == pytest.approx(boundary_h * HOUR, abs=HOUR)
    assert [night.date for night in review.nights] == [march(day) for day in range(4, 11)]
    assert [night.sleep.end for night in review.nights] == [span(*each).end for each in sleep]
    assert all(night.day.overlap(night.sleep) == night.sleep.seconds for night in review.nights)


def test_of_two_sleeps_in_a_day_the_longer_is_the_night_and_the_other_raises_a_flag():
    review = review_of(recording())
    nap = FlaggedSleep(span("6 14:00", "6 16:00"), ())
    night = night_of(replace(review, outcome=with_sleep(review.analysis, (*review.analysis.sleep, nap))), 6)
    assert (night.sleep, codes(night)) == (span(*WEEK[2]), ["second_sleep"])


def test_three_hours_of_data_have_one_row_that_says_why_it_is_empty():
    review = review_of(series(range(1, 181)))
    assert [(night.date, night.sleep) for night in review.nights] == [(march(4), None)]
    assert "worn for only 3 h" in review.nights[0].reason
    assert codes(review) == ["no_sleep_found", "short_wear"]


def test_review_starts_at_the_first_flagged_night():
    assert first_night(review_of(recording())) == march(4)
    assert first_night(review_of(recording(quiet=[("8 19:30", "8 23:00")]))) == march(8)
