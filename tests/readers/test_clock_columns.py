from datetime import datetime, timedelta

import pytest

from sleepqc.clock import iso
from sleepqc.errors import UnreadableError
from sleepqc.readers import ColumnChoice, read
from sleepqc.tables.timestamps import as_iso
from tests.readers.raw.raw_files import START, counts, plain_csv

G = counts(600) / 256
TIMES = [datetime(2024, 5, 13, 12) + timedelta(minutes=15 * i) for i in range(192)]


def rows(pattern, times=TIMES):
    return "".join(f"{time:{pattern}},{count}\n" for count, time in enumerate(times))


def is_whole(recording):
    return (iso(recording.start), recording.activity.tolist()) == ("2024-05-13T12:00:00", list(range(192)))


@pytest.mark.parametrize(
    ("heading", "offset_s"),
    [
        ("Time (UTC)", 0),
        ("timestamp_utc", 0),
        ("GMT", 0),
        ("utcTime", 0),
        ("Time UTC+2", 7200),
        ("Time (GMT-03:30)", -12600),
        ("Time [UTC+0545]", 20700),
        ("Time (UTC+5.5)", 19800),
        ("Time (GMT/BST)", None),
        ("Time (of outcome)", None),
    ],
)
def test_a_heading_states_the_offset_of_counts_and_of_samples(load, heading, offset_s):
    epochs = load(f"{heading},activity\n" + rows("%Y-%m-%d %H:%M"))
    samples = load(plain_csv(G, header=f"{heading},x,y,z"))
    assert is_whole(epochs)
    assert samples.start == START
    for recording in (epochs, samples):
        assert recording.utc_offset_s == offset_s
        assert ["in UTC" in notice for notice in recording.notices] == [True] * (offset_s == 0)


def test_a_picked_heading_states_it_too_and_a_cell_overrules_it(save, load):
    choice = ColumnChoice(header=("Hora (UTC)", "Mov"), timestamp="Hora (UTC)", activity="Mov")
    assert read(save("Hora (UTC),Mov\n" + rows("%Y-%m-%d %H:%M")), None, [choice]).utc_offset_s == 0
    assert load("Time (UTC),activity\n" + rows("%Y-%m-%d %H:%M+01:00")).utc_offset_s == 3600


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Date,Time,AM/PM", "%d/%m/%Y,%I:%M,%p"),
        ("timestamp,", "%Y-%m-%d %I:%M:%S,%p"),
        ("timestamp,half", "%Y-%m-%d %I:%M %p,%p"),
        ("timestamp,shift", "%Y-%m-%d %H:%M,PM"),
    ],
)
def test_am_and_pm_in_a_column_apply_to_a_12_hour_clock_only(load, header, pattern):
    assert is_whole(load(f"{header},Activity\n" + rows(pattern)))


def test_am_and_pm_beside_picked_columns_and_beside_samples(save, load):
    choice = ColumnChoice(header=("Hora", "Mitad", "Mov"), timestamp="Hora", activity="Mov")
    assert is_whole(read(save("Hora,Mitad,Mov\n" + rows("%Y-%m-%d %I:%M,%p")), None, [choice]))
    assert load(plain_csv(G, lambda time: f"{time:%Y-%m-%d %I:%M:%S.%f,%p}", "time,AM/PM,x,y,z")).start == START


@pytest.mark.parametrize("times", [TIMES, TIMES[:20], sorted(TIMES, key=lambda time: f"{time:%d %I:%M}")])
def test_12_hours_without_am_or_pm_are_refused_as_such(refusal, times):
    assert "no AM or PM" in refusal("timestamp,activity\n" + rows("%Y-%m-%d %I:%M", times))


def test_one_morning_from_1_to_12_is_read(load):
    assert load("timestamp,activity\n" + rows("%Y-%m-%d %H:%M", TIMES[52:100])).rows == 48


def dated_at(hour):
    days = (f"{time:%d/%m/%Y}" * (time == TIMES[0] or (time.hour, time.minute) == (hour, 0)) for time in TIMES)
    return "Date,Time,Activity\n" + "".join(map("{},{}\n".format, days, rows("%H:%M").splitlines()))


def test_a_date_on_each_days_first_row_holds_until_midnight_and_no_longer(load, refusal):
    recording = load(dated_at(0))
    assert is_whole(recording)
    assert recording.notices == ("Most rows have no date, and were given the one above them.",)
    assert refusal(dated_at(12)).startswith("Line 50 begins a new day but has no date")


@pytest.mark.parametrize(
    ("typed", "order", "meant"),
    [
        ("11/06/2024", "dmy", "2024-06-11"),
        ("11.06.24", "mdy", "2024-11-06"),
        ("25/06/2024 2pm", None, "2024-06-25 14:00:00"),
        ("11/06/2024 0:00", "dmy", "2024-06-11 00:00:00"),
        ("2024-06-11", "mdy", "2024-06-11"),
        ("2024-06-11 14:30+02:00", None, "2024-06-11 14:30+02:00"),
        ("11 June 10:30", "dmy", "11 June 10:30"),
        ("", None, ""),
    ],
)
def test_a_typed_date_keeps_its_time_or_its_lack_of_one(typed, order, meant):
    assert as_iso(typed, order) == meant


def test_a_typed_date_is_never_guessed():
    with pytest.raises(UnreadableError, match="11 June or 6 November"):
        as_iso("11/06/2024", None)
