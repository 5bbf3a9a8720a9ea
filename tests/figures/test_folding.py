import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.clock import MINUTE, Span
from sleepqc.figures.folding import local_minutes, local_span
from sleepqc.minutes import Minutes
from sleepqc.zone import ClockStep, LocalClock


def clock_of(shifts_min):
    return LocalClock(tuple(ClockStep(at * MINUTE, by * MINUTE, 0, "", "") for at, by in sorted(shifts_min.items())))


@given(st.dictionaries(st.integers(-20, 120), st.integers(-150, 150), max_size=4))
def test_each_local_minute_shows_the_last_one_that_read_so(shifts_min):
    clock = clock_of(shifts_min)
    expected = {clock.local(minute * MINUTE): minute for minute in range(100)}
    local = local_minutes(Minutes(0, np.arange(100)), clock, skipped=-1)
    assert {local.time(i): value for i, value in enumerate(local.values) if value != -1} == expected


def test_a_span_keeps_its_local_edges_and_never_runs_backwards():
    clock = clock_of({0: 0, 120: -60})
    assert local_span(Span(0, 150 * MINUTE), clock) == Span(0, 90 * MINUTE)
    assert local_span(Span(0, 120 * MINUTE), clock) == Span(0, 120 * MINUTE)
    assert local_span(Span(110 * MINUTE, 130 * MINUTE), clock) == Span(110 * MINUTE, 111 * MINUTE)
