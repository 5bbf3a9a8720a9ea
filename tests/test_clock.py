from datetime import date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.clock import DAY, HOUR, Days, Span, duration_text, from_datetime, iso, length_text, nearest_minute
from sleepqc.minutes import Minutes, runs, sum_to_minutes
from tests.builders import at, march

times = st.integers(from_datetime(datetime(1900, 1, 1)), from_datetime(datetime(2100, 1, 1)))


@given(times, st.integers(4, 27))
def test_every_instant_lies_in_the_one_day_that_names_it(time, boundary_h):
    days = Days(boundary_h * HOUR)
    name = days.name(time)
    assert days.span(name).holds(time)
    assert days.span(name).end == days.span(name + timedelta(days=1)).start


@given(times)
def test_iso_text_reads_back_as_the_same_instant(time):
    assert from_datetime(datetime.fromisoformat(iso(time))) == time


@given(times)
def test_nearest_minute_is_a_whole_minute_at_most_half_a_minute_away(time):
    assert nearest_minute(time) % 60 == 0
    assert -30 < nearest_minute(time) - time <= 30


@given(*[st.integers(-20, 20)] * 4)
def test_overlap_counts_the_seconds_that_two_spans_share(a, b, c, d):
    assert Span(a, b).overlap(Span(c, d)) == len(set(range(a, b)) & set(range(c, d)))


def test_a_night_is_named_by_the_date_of_its_evening():
    assert Days().name(at("5 03:00")) == march(4)
    assert Days().name(at("5 11:59")) == march(4)
    assert Days().name(at("5 12:00")) == march(5)
    assert Days().name(from_datetime(datetime(1918, 1, 24, 3))) == date(1918, 1, 23)


@pytest.mark.parametrize(("minutes", "text"), [(441, "7 h 21 min"), (120, "2 h"), (45, "45 min")])
def test_durations_in_words(minutes, text):
    assert duration_text(minutes * 60) == text


def test_just_under_four_days_does_not_read_as_four():
    assert length_text(4 * DAY - 60) == "3.9 days"


@given(st.lists(st.integers(0, 5000), max_size=40), st.sampled_from([1, 15, 30, 45, 60, 90, 120, 300]))
def test_minute_sums_equal_a_second_by_second_loop(counts, epoch_s):
    seconds = [count / epoch_s for count in counts for _ in range(epoch_s)]
    expected = [sum(seconds[i : i + 60]) for i in range(0, len(seconds) - 59, 60)]
    assert sum_to_minutes(np.array(counts, dtype=float), epoch_s).tolist() == pytest.approx(expected)


@given(st.lists(st.booleans(), max_size=30))
def test_runs_cover_exactly_the_true_values_and_never_touch(mask):
    found = runs(np.array(mask, dtype=bool))
    assert [i for first, end in found for i in range(first, end)] == [i for i, value in enumerate(mask) if value]
    assert all(not mask[end] for _, end in found if end < len(mask))


@given(times, st.integers(0, 50), st.integers(0, 50))
def test_a_span_rounded_to_clock_minutes_selects_the_same_minutes(start, first, length):
    minutes = Minutes(start, np.zeros(100))
    exact = Span(minutes.time(first), minutes.time(first + length))
    assert minutes.indices(exact) == minutes.indices(exact.on_minutes()) == slice(first, first + length)


def test_spans_that_only_touch_do_not_overlap():
    spans = [Span(0, 10), Span(10, 20), Span(25, 30), Span(40, 50)]
    assert Span(10, 40).overlapping(spans) == [Span(10, 20), Span(25, 30)]
    assert Span(9, 41).overlapping(spans) == spans
    assert Span(20, 25).overlapping(spans) == []
