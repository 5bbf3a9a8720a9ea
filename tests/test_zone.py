"""The local clock, against zoneinfo asked afresh for each instant."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from sleepqc.clock import DAY, HOUR, from_datetime, to_datetime
from sleepqc.zone import FileStart, LocalClock, Move, local_clock

ZONES = st.sampled_from(
    ["Europe/London", "America/St_Johns", "Australia/Lord_Howe", "Asia/Kathmandu", "America/Santiago", "Pacific/Apia"]
)
STARTS = st.datetimes(datetime(2010, 1, 1), datetime(2030, 1, 1)).map(
    lambda moment: moment.replace(microsecond=0, fold=0)
)
YEAR = 366 * DAY


def time(text):
    return from_datetime(datetime.fromisoformat(text))


@given(ZONES, STARTS, st.integers(0, YEAR))
@example("Pacific/Apia", datetime(2011, 12, 28), 3 * DAY)  # it skipped 30 December
def test_local_time_is_the_first_sample_plus_the_time_elapsed(zone, start, elapsed_s):
    first = from_datetime(start)
    clock = local_clock(zone, [], [FileStart(first)], first + YEAR)
    began = start.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    around_changes = [step.start - first + s for step in clock.steps[1:] for s in (-1, 0)]
    for seconds in (elapsed_s, *around_changes):
        truth = (began + timedelta(seconds=seconds)).astimezone(ZoneInfo(zone))
        assert clock.iso(first + seconds) == truth.isoformat()
        assert first + seconds in clock.readings(from_datetime(truth.replace(tzinfo=None)))


@given(ZONES, ZONES, STARTS, st.integers(2 * DAY, 9 * DAY), st.integers(0, 12 * DAY))
def test_travel_changes_the_reading_and_never_the_instant(home, away, start, arrival_s, elapsed_s):
    first = from_datetime(start)
    stay, trip = (
        local_clock(home, moves, [FileStart(first)], first + 12 * DAY)
        for moves in ([], [Move(first + arrival_s, away)])
    )
    instant = datetime.fromisoformat(stay.iso(first + elapsed_s))
    arrived = instant >= to_datetime(first + arrival_s).replace(tzinfo=ZoneInfo(away)).astimezone(UTC)
    assert trip.iso(first + elapsed_s) == instant.astimezone(ZoneInfo(away if arrived else home)).isoformat()


def test_the_repeated_hour_has_two_readings_and_the_skipped_one_none():
    clock = local_clock("Europe/London", [], [FileStart(time("2024-03-01"))], time("2024-11-01"))
    twice = clock.readings(time("2024-10-27 01:30"))
    assert [clock.text(each) for each in twice] == ["01:30 BST", "01:30 GMT"]
    assert twice[1] - twice[0] == HOUR
    assert clock.readings(time("2024-03-31 01:30")) == []
    assert clock.text(clock.device(time("2024-03-31 01:30"))) == "02:30"


def test_a_device_that_starts_abroad_keeps_the_offset_there():
    moves = [Move(time("2024-06-01 12:00"), "Asia/Tokyo"), Move(time("2024-06-08 18:00"), "Europe/London")]
    clock = local_clock("Europe/London", moves, [FileStart(time("2024-06-03 09:00"))], time("2024-06-12"))
    assert clock.iso(time("2024-06-03 09:00")) == "2024-06-03T09:00:00+09:00"
    assert clock.iso(time("2024-06-10 09:00")) == "2024-06-10T01:00:00+01:00"


def test_a_stated_offset_and_a_device_that_was_set_again_between_files():
    utc = local_clock("Europe/Berlin", [], [FileStart(time("2024-06-01"), 0)], time("2024-06-08"))
    assert utc.iso(time("2024-06-02 21:00")) == "2024-06-02T23:00:00+02:00"
    files = [FileStart(time("2024-10-22")), FileStart(time("2024-10-29 10:00"))]
    joined = local_clock("Europe/Berlin", [], files, time("2024-11-05"))
    assert [joined.text(time(f"2024-10-{day} 23:00")) for day in (26, 28, 29)] == ["23:00", "22:00", "23:00"]
    assert len(joined.changes()) == 1


def test_without_a_zone_it_is_the_devices_clock():
    night = time("2024-10-27 01:30")
    assert local_clock(None, [], [FileStart(night)], night + DAY) == LocalClock()
    assert (LocalClock().iso(night), LocalClock().readings(night)) == ("2024-10-27T01:30:00", [night])


def test_a_stated_offset_tells_the_two_passes_of_the_repeated_hour_apart():
    clock = local_clock("Europe/London", [], [FileStart(time("2024-10-25 12:00"))], time("2024-10-30 12:00"))
    written = time("2024-10-27 01:30")
    assert [clock.readings(written, offset) for offset in (HOUR, 0)] == [[written], [written + HOUR]]
    assert clock.readings(written, -5 * HOUR) == [written + 6 * HOUR]
    assert LocalClock().readings(written, -5 * HOUR) == [written]


@given(ZONES, STARTS, st.sampled_from([None, 0, -5 * HOUR]), st.sampled_from([None, 0, 9 * HOUR]))
def test_many_times_are_placed_as_each_would_be(zone, start, stated_s, second_file_s):
    first = from_datetime(start)
    clock = local_clock(zone, [], [FileStart(first), FileStart(first + 100 * DAY, second_file_s)], first + YEAR)
    times = [step.start + hours * HOUR + s for step in clock.steps for hours in range(-26, 27) for s in (-1, 0)]
    assert clock.devices(np.array(times), stated_s).tolist() == [clock.device(each, stated_s) for each in times]
