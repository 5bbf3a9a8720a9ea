import pytest

from sleepqc.clock import iso


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2024-04-03T23:59:00", "2024-04-04T00:00:00"),
        ("2024-04-03 23:58:59.999", "2024-04-04 00:00:00.001"),
        ("2024/4/3 23:59", "2024/4/3 24:00"),
        ("2024-04-03 23:59:00", "2024-04-04"),
        ("03/04/2024 23:59", "04/04/2024 0:00"),
        ("4/3/24 11:59 PM", "4/4/24 12:00 AM"),
        ("24-04-03 11:59 p.m.", "24-04-04 12:00 a.m."),
        ("03.04.2024 23.59", "04.04.2024 00.00"),
        ("3-Apr-24 23:59", "4-Apr-24 00:00"),
        ("Wednesday, April 3, 2024 11:59pm", "Thursday, April 4, 2024 12am"),
        ("3 avril 2024 23h59", "4 avril 2024 00h00"),
        ("20240403T235900", "20240404T000000"),
        ("45385.99930556", "45386"),
        ("2024-04-03 23:59:00+0200 [Europe/Berlin]", "2024-04-04 00:00:00+02:00"),
    ],
)
def test_spellings_of_a_minute_before_midnight(load, first, second):
    recording = load(f"timestamp;activity\n{first};5\n{second};6\n")
    assert (iso(recording.start), recording.epoch_s, recording.notices) == ("2024-04-03T23:59:00", 60, ())


@pytest.mark.parametrize(
    ("first", "second"),
    [("11:59:00 PM", "12:00:00 AM"), ("2359", "0"), ("0,999305556", "0"), ("23.59", "0.00"), ("235900", "000000")],
)
def test_spellings_in_a_time_column_beside_a_date(load, first, second):
    recording = load(f"date;time;activity\n3.4.2024;{first};5\n4.4.2024;{second};6\n")
    assert (iso(recording.start), recording.epoch_s) == ("2024-04-03T23:59:00", 60)


def test_a_date_without_its_time_is_not_midnight(load):
    recording = load("date,time,activity\n2024-04-03,10:00,5\n2024-04-03,,6\n2024-04-03,10:01,7\n")
    assert (recording.activity.tolist(), len(recording.notices)) == ([5, 7], 1)


def test_one_ambiguous_day_needs_the_setting(load, refusal, table):
    text = table(["03/04/2024 10:00", "03/04/2024 10:01"])
    assert refusal(text) == "03/04/2024 could be 3 April or 4 March. Set date_order in sleepqc.toml."
    assert refusal(text, "ymd") == refusal(text)
    assert iso(load(text, "dmy").start) == "2024-04-03T10:00:00"
    assert iso(load(text, "mdy").start) == "2024-03-04T10:00:00"


@pytest.mark.parametrize(
    ("times", "start"),
    [
        (["03/04/2024 23:59", "04/04/2024 00:00"], "2024-04-03T23:59:00"),
        (["13/04/2024 10:00", "13/04/2024 10:01"], "2024-04-13T10:00:00"),
        (["2024-04-03 10:00", "2024-04-03 10:01"], "2024-04-03T10:00:00"),
    ],
)
def test_the_setting_does_not_override_what_the_dates_prove(load, table, times, start):
    assert iso(load(table(times), "mdy").start) == start


def test_day_and_month_swapped_by_a_spreadsheet_are_refused(refusal, table):
    times = ["2024-03-04 23:58", "2024-03-04 23:59", "2024-04-04 00:00", "2024-04-04 00:01"]
    assert "swapped day and month" in refusal(table(times))


def test_utc_is_shown_as_written_with_a_notice(load, table):
    recording = load(table(["2024-04-03T10:00:00Z", "2024-04-03T10:01:00Z"]))
    assert iso(recording.start) == "2024-04-03T10:00:00"
    assert "marked as UTC" in recording.notices[0]
