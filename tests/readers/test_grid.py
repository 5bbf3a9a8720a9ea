from datetime import UTC, timedelta
from math import nan
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sleepqc.clock import iso


def test_a_gap_is_missing_and_not_zero(load, table):
    recording = load(table([f"2024-04-03 10:0{minute}" for minute in (0, 1, 4, 5)]))
    assert_array_equal(recording.activity, [0, 1, nan, nan, 2, 3])
    assert recording.rows == 4
    assert recording.notices == ("The file has 1 gap, first after 2024-04-03 10:01: 2 epochs marked as missing.",)


def test_unsorted_and_repeated_rows_are_repaired_and_reported(load, table):
    recording = load(table([f"2024-04-03 10:0{minute}" for minute in (2, 0, 1, 1, 3)]))
    assert (recording.activity.tolist(), recording.rows) == ([1, 2, 0, 4], 5)
    assert recording.notices == (
        "The rows were not in time order and have been sorted.",
        "Left out 1 row with a repeated time, first at 2024-04-03 10:01. The counts differed in 1; the first is used.",
    )


def test_two_series_over_the_same_times_are_refused(refusal, table, ticks):
    assert refusal(table(ticks("2024-04-03", 10) * 2)).startswith("10 rows repeat a time with other counts")


def test_rows_written_twice_are_not_half_minute_epochs(load, table, ticks):
    recording = load(table(sorted(ticks("2024-04-03", 4) * 2), [5, 5, 6, 6, 7, 7, 8, 8]))
    assert (recording.epoch_s, recording.activity.tolist()) == (60, [5, 6, 7, 8])


def test_seconds_that_excel_dropped_are_restored(load, table, ticks):
    recording = load(table([f"{time:%Y-%m-%d %H:%M}" for time in ticks("2024-04-03 10:00:30", 12, 15)]))
    assert (iso(recording.start), recording.epoch_s) == ("2024-04-03T10:00:30", 15)
    assert recording.activity.tolist() == list(range(12))


@pytest.mark.parametrize(("late_s", "counts"), [(26, [1, 2, 4, 8, 16, 32]), (40, [1, 2, nan, 12, 16, 32])])
def test_a_late_row_loses_no_counts_or_presses(load, ticks, late_s, counts):
    times = ticks("2024-04-03 10:00:14", 6)
    times[2] += timedelta(seconds=late_s)
    recording = load("time,pim,event\n" + "".join(f"{time},{2**i},{int(i == 2)}\n" for i, time in enumerate(times)))
    assert_array_equal(recording.activity, counts)
    assert len(recording.presses) == 1


@pytest.mark.parametrize("year", ["2999", "2025", "1900"])
def test_one_row_in_another_year_is_refused(refusal, table, ticks, year):
    assert refusal(table([*ticks("2024-04-03", 5, 1), f"{year}-04-03 00:00:00"])).startswith("The times jump from")


def test_a_change_of_epoch_length_is_refused(refusal, table, ticks):
    text = table(ticks("2024-04-03 10:00", 120, 30) + ticks("2024-04-03 11:00", 60))
    assert refusal(text).startswith("Most epochs last 30 s, but those from 2024-04-03 11:00 last 60 s.")


@pytest.mark.parametrize("offsets", [True, False])
@pytest.mark.parametrize("newest_first", [True, False])
@pytest.mark.parametrize(
    ("zone", "utc_start", "start"),
    [
        ("Europe/London", "2024-10-26 22:00", "2024-10-26T23:00:00"),
        ("Europe/London", "2024-03-30 23:00", "2024-03-30T23:00:00"),
        ("Europe/Berlin", "2023-10-28 22:00:47", "2023-10-29T00:00:47"),
        ("America/Chicago", "2024-03-10 05:00", "2024-03-09T23:00:00"),
        ("Atlantic/Azores", "2024-10-26 22:00", "2024-10-26T22:00:00"),
        ("America/Asuncion", "2023-10-01 01:00", "2023-09-30T21:00:00"),
        ("Asia/Tehran", "2021-03-21 18:30", "2021-03-21T22:00:00"),
        ("Australia/Melbourne", "2017-04-01 13:00", "2017-04-02T00:00:00"),
    ],
)
def test_a_clock_change_loses_and_doubles_no_epoch(load, table, ticks, zone, utc_start, start, offsets, newest_first):
    times = [time.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)) for time in ticks(utc_start, 360)]
    times = times if offsets else [time.replace(tzinfo=None) for time in times]
    order = slice(None, None, -1 if newest_first else 1)
    recording = load(table(times[order], range(360)[order]))
    assert (iso(recording.start), recording.activity.tolist()) == (start, list(range(360)))
    assert len(recording.notices) == 1 + newest_first


def test_a_repeated_hour_is_unfolded_in_a_sorted_table(load, table, ticks):
    times = ticks("2024-10-27 00:00", 120) + ticks("2024-10-27 01:00", 120)
    order = sorted(range(240), key=times.__getitem__)
    assert load(table([times[i] for i in order], order)).activity.tolist() == list(range(240))


@pytest.mark.parametrize("gap_start", ["2024-03-24 01:00", "2024-03-31 14:00", "2024-03-31 01:20", "2024-10-27 01:00"])
def test_a_real_hour_without_rows_stays_a_gap(load, table, ticks, gap_start):
    times = ticks(gap_start, 90, -60)[:0:-1] + ticks(gap_start, 120)[60:]
    assert np.isnan(load(table(times)).activity).sum() == 60


def test_a_table_pasted_twice_over_a_clock_change_is_not_unfolded(load, table, ticks):
    recording = load(table(ticks("2024-10-27 00:00", 240) * 2, [*range(240)] * 2))
    assert recording.activity.tolist() == list(range(240))
