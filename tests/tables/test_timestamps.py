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
        ("202404032359", "20240404000000"),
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


def test_day_and_month_swapped_by_a_spreadsheet_are_refused_without_proof(refusal, table):
    times = ["2024-03-04 23:58", "2024-03-04 23:59", "2024-04-04 00:00", "2024-04-04 00:01"]
    assert "swapped day and month" in refusal(table(times))


@pytest.mark.parametrize(
    "times",
    [
        ["2024-04-03T10:00:00Z", "2024-04-03T10:01:00Z"],
        ["1712138400", "1712138460"],
        ["1712138400000", "1712138460000"],
        ["1712138399.98", "1712138460.02"],
    ],
)
def test_utc_and_unix_times_keep_their_offset_and_get_a_notice(load, table, times):
    recording = load(table(times))
    assert (iso(recording.start), recording.epoch_s, recording.utc_offset_s) == ("2024-04-03T10:00:00", 60, 0)
    assert "in UTC" in recording.notices[0]


def test_unix_times_beside_a_date(load):
    recording = load("date,timestamp,activity\n2024-04-03,1712138400,5\n2024-04-03,1712138460,6\n")
    assert iso(recording.start) == "2024-04-03T10:00:00"


def test_a_packed_date_with_a_short_year_is_no_unix_time(refusal, table):
    assert "no readable date" in refusal(table(["2404031000", "2404031001"]))


@pytest.mark.parametrize(
    ("times", "offset_s"),
    [
        (["2024-04-03 10:00", "2024-04-03 10:01"], None),
        (["2024-04-03 10:00-03:30", "2024-04-03 10:01-03:30"], -12600),
        (["2024-10-27 01:00+00:00", "2024-10-27 01:59+01:00"], 3600),
    ],
)
def test_the_offset_of_the_clock_is_that_of_the_earliest_row(load, table, times, offset_s):
    assert load(table(times)).utc_offset_s == offset_s


@pytest.mark.parametrize("first_day", ["2024-04-10", "2024-03-30"])
@pytest.mark.parametrize(
    ("swapped", "untouched"), [("%Y-%d-%m", "%d/%m/%Y"), ("%Y-%d-%m", "%Y-%m-%d"), ("%m/%d/%Y", "%d/%m/%Y")]
)
def test_a_swap_of_only_the_days_up_to_12_is_undone(load, table, ticks, first_day, swapped, untouched):
    times = ticks(first_day, 4 * 96, 900)
    recording = load(table([f"{time:{swapped if time.day <= 12 else untouched} %H:%M}" for time in times]))
    assert (iso(recording.start)[:10], recording.activity.tolist()) == (first_day, list(range(384)))
    assert "swapped" in recording.notices[0]
