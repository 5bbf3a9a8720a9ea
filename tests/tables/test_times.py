import pytest

from tests.diaries.diary_kit import HEADER, book_of, edges, only_problem, sleeps, wearer

REDCAP = "record_id,bedtime,sleep,sleepdelay,offset,out_ofbed,startdate\n"


def test_spellings_of_a_time_may_be_mixed(tmp_path):
    onsets = ["10.30pm", "22:30", "2230", "24:01", "0.9375", "00:00", "midnight"]
    book = book_of(tmp_path, HEADER + "".join(f"P01,2024-03-{4 + n:02},{t},0.25\n" for n, t in enumerate(onsets)))
    expected = ["4 22:30", "5 22:30", "6 22:30", "8 00:01", "8 22:30", "10 00:00", "11 00:00"]
    assert sleeps(book) == [(onset, f"{5 + n} 06:00") for n, onset in enumerate(expected)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("0.25,7.30", ("5 00:25", "5 07:30")),
        ("2401,0730", ("5 00:01", "5 07:30")),
        ("2230.0,730.0", ("4 22:30", "5 07:30")),
        ("23h,7h30", ("4 23:00", "5 07:30")),
        ("1899-12-30 23:00:00,1900-01-01 07:30:00", ("4 23:00", "5 07:30")),
        ("45355.958333,45356.3125", ("4 23:00", "5 07:30")),
        ("2024-03-05,2024-03-05 07:30", ("5 00:00", "5 07:30")),
    ],
)
def test_what_spreadsheets_make_of_times(tmp_path, cells, expected):
    assert sleeps(book_of(tmp_path, f"{HEADER}P01,2024-03-04,{cells}\n")) == [expected]


@pytest.mark.parametrize(
    ("rest", "shown", "cause"),
    [
        ("0.25,7:30\n", [(None, "6 07:30")], "start time cannot be read"),
        ("23.25,7.75\n", [], "time cannot be read"),
        ("10:30,7:00\n", [], "would last 20 h 30 min"),
        ("0:00,0:00\n", [], "does not end after it begins"),
        ("23,30,7,15\n", [], "more values than the header"),
        ("23:00,07", [], "cut off"),
        ('"23:00,7:00\nP01,2024-03-06,23:00,7:00\n', [], "quotation mark"),
    ],
)
def test_a_doubtful_time_is_listed_and_not_guessed(tmp_path, rest, shown, cause):
    book = book_of(tmp_path, f"{HEADER}P01,2024-03-04,23:00,07:30\nP01,2024-03-05,{rest}")
    assert sleeps(book) == [("4 23:00", "5 07:30"), *shown]
    assert cause in book.problems([wearer()])[0]
    assert all(line.startswith("diary.csv, line 3") for line in book.problems([wearer()]))


@pytest.mark.parametrize(
    ("days", "filled", "repaired"),
    [((5, 4, 5, 5), "", 1), ((4, 4, 5, 9), "", 1), ((5, 5, 5, 5), "2024-03-05 08:00", 2), ((5, 5, 5, 5), "", 0)],
)
def test_a_wrong_day_is_repaired_only_where_the_rest_proves_it(tmp_path, days, filled, repaired):
    cells = "P01,2024-03-0{} 22:30,2024-03-0{} 23:00,5,2024-03-0{} 07:00,2024-03-0{} 07:10".format(*days)
    book = book_of(tmp_path, f"{REDCAP}{cells},{filled}\n")
    assert edges(book) == ([("4 22:30", "4 23:05", "5 07:00", "5 07:10")] if repaired else [])
    causes = ["wrong day"] * repaired or ["nothing shows which is wrong"]
    assert all(cause in line for cause, line in zip(causes, book.problems([wearer()]), strict=True))


def test_a_bed_time_after_sleep_began_costs_only_that_time(tmp_path):
    book = book_of(tmp_path, "id,night,bed,onset,wake\nP01,2024-03-04,00:10,23:50,7:00\n")
    assert edges(book) == [(None, "4 23:50", "5 07:00", None)]
    assert "bed time was left out" in only_problem(book)


@pytest.mark.parametrize(
    ("night", "cells", "onset", "minutes"),
    [
        ("2024-10-26", "23:00,0,01:30", "2024-10-26T23:00:00+01:00", 210),
        ("2024-10-26", "01:50,20,07:00", "2024-10-27T01:10:00+00:00", 350),
        ("2024-10-26", "2024-10-27T01:30+00:00,0,2024-10-27T08:00+01:00", "2024-10-27T01:30:00+00:00", 330),
        ("2024-10-26", "2024-10-26T22:00Z,0,2024-10-27T00:30Z", "2024-10-26T23:00:00+01:00", 150),
        ("2024-03-30", "23:00,0,07:00", "2024-03-30T23:00:00+00:00", 420),
        ("2024-03-30", "01:30,0,07:00", "2024-03-31T02:30:00+01:00", 270),
    ],
)
def test_nights_across_a_clock_change_in_london(tmp_path, night, cells, onset, minutes):
    who = wearer(start=night, end="2024-11-01", zone="Europe/London")
    (entry,) = book_of(tmp_path, f"id,night,lights_out,latency,wake\nP01,{night},{cells}\n").placed(who)
    assert (who.clock.iso(entry.onset), (entry.offset - entry.onset) / 60) == (onset, minutes)


def test_utc_offsets_without_a_zone_are_taken_as_written_and_listed(tmp_path):
    book = book_of(tmp_path, "id,onset,offset\nP01,2024-03-04T22:00Z,2024-03-05T06:00Z\n")
    assert sleeps(book) == [("4 22:00", "5 06:00")]
    assert "no time zone" in only_problem(book)
