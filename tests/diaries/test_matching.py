from dataclasses import replace

import pytest

from tests.builders import WEEK, march
from tests.diaries.diary_kit import HEADER, book_of, only_problem, sleeps, wearer

NIGHT = "2024-03-04,23:00,07:00\n"


def dated(nights):
    return HEADER + "".join(f"P01,2024-03-{4 + n:02},{times}\n" for n, times in enumerate(nights))


def positional(nights):
    return "ID," + ",".join(f"onset_N{n},wakeup_N{n}" for n in range(1, 8)) + "\nP01," + ",".join(nights) + "\n"


@pytest.mark.parametrize("layout", [dated, positional])
class TestNothingShifts:
    @pytest.mark.parametrize("blank", [0, 3, 6])
    def test_with_a_blank_night(self, tmp_path, layout, blank):
        book = book_of(tmp_path, layout(["," if n == blank else "23:00,07:00" for n in range(7)]))
        assert sleeps(book) == WEEK[:blank] + WEEK[blank + 1 :]
        assert book.problems([wearer()]) == []

    def test_with_half_entries(self, tmp_path, layout):
        book = book_of(tmp_path, layout([",07:00", "01:00,", ",13:30", "23:00,07:00"]))
        assert sleeps(book) == [(None, "5 07:00"), ("6 01:00", None), (None, "7 13:30"), WEEK[3]]
        assert [wearer().days.name(entry.middle) for entry in book.placed(wearer())] == list(map(march, range(4, 8)))

    def test_with_one_row(self, tmp_path, layout):
        assert sleeps(book_of(tmp_path, layout(["23:00,07:00"]))) == WEEK[:1]

    @pytest.mark.parametrize("start", ["5 00:00", "5 02:00", "5 04:59"])
    def test_when_the_recording_starts_in_the_night(self, tmp_path, layout, start):
        book, who = book_of(tmp_path, layout(["23:00,07:00"] * 7)), wearer(start=start)
        assert sleeps(book, who) == WEEK
        assert ["as in GGIR" in line for line in book.problems([who])] == [True] * (layout is positional)

    @pytest.mark.parametrize(
        ("boundary_h", "times", "expected"),
        [
            (12, "05:00,14:30", ("5 05:00", "5 14:30")),
            (22, "05:00,14:30", ("5 05:00", "5 14:30")),
            (24, "09:00,16:00", ("5 09:00", "5 16:00")),
            (26, "23:00,07:00", ("4 23:00", "5 07:00")),
            (4, "13:00,20:00", ("4 13:00", "4 20:00")),
        ],
    )
    def test_for_a_day_sleeper(self, tmp_path, layout, boundary_h, times, expected):
        assert sleeps(book_of(tmp_path, layout([times])), wearer(boundary_h=boundary_h)) == [expected]


def test_the_first_night_of_a_recording_that_starts_at_five_is_the_coming_one(tmp_path):
    assert sleeps(book_of(tmp_path, positional(["23:00,07:00"])), wearer(start="4 05:00")) == WEEK[:1]


@pytest.mark.parametrize(
    ("dates", "start", "end", "date_order", "days"),
    [
        (["03/04/2024"], "2024-03-01", "2024-03-09", None, [4]),
        (["03/04/24"], "2024-04-01", "2024-04-09", None, [3]),
        (["03/04/2024"], "2024-03-01", "2024-03-09", "dmy", [4]),
        (["03/04/2024", "13/04/2024"], "2024-03-01", "2024-05-01", "mdy", [3, 13]),
        (["03/04/2024", "03/05/2024"], "2024-03-01", "2024-06-01", None, [4, 5]),
        (["03/04/2024"], "2024-03-01", "2024-05-01", "dmy", [3]),
        (["03/04/2024"], "2024-03-01", "2024-05-01", "mdy", [4]),
    ],
)
def test_the_file_then_the_recording_then_the_setting_settle_a_date(tmp_path, dates, start, end, date_order, days):
    book = book_of(tmp_path, HEADER + "".join(f"P01,{date},23:00,07:00\n" for date in dates), date_order)
    assert [onset for onset, _ in sleeps(book, wearer(start=start, end=end))] == [f"{day} 23:00" for day in days]


@pytest.mark.parametrize(
    "wearers",
    [
        [wearer(end="2024-05-01")],
        [wearer(recording="P01_a"), wearer(start="2024-04-01", end="2024-04-09", recording="P01_b")],
    ],
)
def test_a_date_that_fits_in_both_readings_is_not_placed(tmp_path, wearers):
    book = book_of(tmp_path, HEADER + "P01,03/04/2024,23:00,07:00\n")
    assert not any(map(book.placed, wearers))
    assert only_problem(book, *wearers) == (
        "diary.csv, line 2 (P01, 2024-04-03 or 2024-03-04): "
        "Left out. The date can be read in both ways. Set date_order in sleepqc.toml."
    )


def test_entries_past_the_end_and_unknown_ids_are_named_and_long_runs_grouped(tmp_path):
    strangers = "".join(f"P99,2024-03-{day:02},23:00,07:00\n" for day in range(4, 11))
    book = book_of(tmp_path, dated(["23:00,07:00"] * 8) + strangers)
    assert sleeps(book) == WEEK
    assert book.problems([wearer()]) == [
        "diary.csv, line 9 (P01, 2024-03-11): Left out. It is past the end of the recording, on 2024-03-11.",
        "diary.csv, 7 entries from line 10 (P99, 2024-03-04 to 2024-03-10): "
        "No recording has this ID. Check its spelling, or add the recording.",
    ]
    assert "5 entries from line 2" in book.problems([wearer(start="9 12:00", end="13 12:00")])[0]


@pytest.mark.parametrize(
    ("written", "participant"),
    [
        ("007", "007"),
        ('"123 "', "123"),
        ("p_01", "P_01"),
        ("67067_0000000131.cwa", "67067_0000000131"),
        ("=1+1", "=1+1"),
    ],
)
def test_ids_are_trimmed_text(tmp_path, written, participant):
    assert sleeps(book_of(tmp_path, f"{HEADER}{written},{NIGHT}"), wearer(participant)) == WEEK[:1]


def test_7_is_not_007(tmp_path):
    book = book_of(tmp_path, f"{HEADER}7,{NIGHT}")
    assert book.placed(wearer("007")) == ()
    assert "If 007 is meant" in only_problem(book, wearer("007"))


@pytest.mark.parametrize("path", ["P01_times.csv", "diary_P01.csv", "P01-sleeplog.csv", "P01/diary.csv"])
def test_a_diary_without_ids_goes_by_its_path(tmp_path, path):
    book = book_of(tmp_path, {path: f"night,onset,wake\n{NIGHT}"})
    assert (sleeps(book), sleeps(book, wearer("P02"))) == (WEEK[:1], [])


def test_rows_that_name_nobody_are_listed(tmp_path):
    assert "Give every row an id" in only_problem(book_of(tmp_path, f"night,onset,wake\n{NIGHT}"))
    book = book_of(tmp_path, {"P01_diary.csv": f"{HEADER}P01,{NIGHT}P01,{NIGHT},2024-03-05,23:00,07:00\n"})
    assert sleeps(book) == WEEK[:1]
    assert "line 4 (2024-03-05): Nothing ties" in only_problem(book)


def test_a_pyactigraphy_diary_also_goes_by_its_file_and_says_when_the_two_disagree(tmp_path):
    text = "SUBJECT ID,P02\n\nTYPE,START,END\nNIGHT,2024-03-04 23:00,2024-03-05 07:00\n"
    book = book_of(tmp_path, {"P01_sleepdiary.csv": text})
    assert sleeps(book) == WEEK[:1]
    assert "fit P01 and P02" in only_problem(book, wearer(), wearer("P02"))


def test_each_visit_gets_its_own_entries(tmp_path):
    visits = [wearer(start=f"{day} 12:00", end=f"{day + 2} 12:00", recording=f"P01_v{day}") for day in (4, 7, 9)]
    book = book_of(tmp_path, dated(["23:00,07:00"] * 7))
    assert [sleeps(book, visit) for visit in visits] == [WEEK[:2], WEEK[3:5], WEEK[5:]]
    assert "(P01, 2024-03-06): Left out. It is in none of the participant's 3" in only_problem(book, *visits)

    book = book_of(tmp_path, positional(["23:00,07:00"]) + "P01_v7,23:00,07:00\n")
    assert [sleeps(book, visit) for visit in visits] == [[], WEEK[3:4], []]
    assert "(P01, night 1): Left out. It has no date, and the participant has several" in only_problem(book, *visits)


def test_a_recording_without_dates_gets_nothing(tmp_path):
    book, who = book_of(tmp_path, dated(["23:00,07:00"])), replace(wearer(), span=None)
    assert book.placed(who) == ()
    assert "has no dates" in only_problem(book, who)


def test_copies_count_once_and_rivals_are_both_left_out(tmp_path):
    book = book_of(tmp_path, {"a.csv": dated(["23:00,07:00"] * 2), "b.csv": dated(["23:00,07:00", "23:30,07:00"])})
    assert sleeps(book) == WEEK[:1]
    assert only_problem(book).startswith(
        "a.csv, line 3 (P01, 2024-03-05): The same night has another entry (b.csv, line 3)"
    )


def test_of_two_sleeps_in_a_day_the_shorter_is_a_nap(tmp_path):
    book = book_of(tmp_path, f"{HEADER}P01,2024-03-04,18:00,21:00\nP01,2024-03-04,08:00,12:00\n")
    assert (sleeps(book), sleeps(book, kind="nap")) == ([("5 08:00", "5 12:00")], [("4 18:00", "4 21:00")])
    assert "Shown as a nap" in only_problem(book)
