"""Diaries as people keep them without a template."""

import openpyxl
import pytest

from sleepqc.diaries import DiaryBook, read_diary
from sleepqc.folder.classify import classify
from sleepqc.folder.participants import Participants
from sleepqc.tables import source
from tests.builders import WEEK
from tests.diaries.diary_kit import HEADER, book_of, edges, only_problem, sleeps, wearer
from tests.readers import saved_files

QUESTIONS = {
    "What time did you get into bed?": "10:15 p.m.",
    "What time did you try to go to sleep?": "11:00 PM",
    "How long did it take you to fall asleep?": "20 min.",
    "How many times did you wake up, not counting your final awakening?": "3",
    "In total, how long did these awakenings last?": "1:10",
    "What time was your final awakening?": "6:35 AM",
    "What time did you get out of bed for the day?": "7:20 AM",
}
BED_AND_WAKE = [(f"{day} 23:00", None, f"{day + 1} 07:00", None) for day in (4, 5, 6)]


def table(names, *rows):
    return f"id,night,{names}\n" + "".join(f"P01,2024-03-{day:02},{row}\n" for day, row in enumerate(rows, 4))


def by_date(*rows, column="date"):
    """A row is `P01 4 23:00`."""
    cells = (row.split() for row in rows)
    return f"id,{column},onset,wake\n" + "".join(f"{who},2024-03-0{day},{time},07:00\n" for who, day, time in cells)


def workbook_of(folder, name, sheet_names, only_participant=""):
    workbook = openpyxl.Workbook()
    for day, title in enumerate(sheet_names, 4):
        sheet = workbook.create_sheet(title)
        sheet.append(["night", "onset", "wake"])
        sheet.append([f"2024-03-0{day}", "23:00", "07:00"])
    workbook.save(folder / name)
    return DiaryBook({name: read_diary(folder / name)}, Participants().of, None, only_participant)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Sleep onset", ["5"]),
        ("Sleep onset", ["15", "30", "23"]),
        ("Sleep onset", ["0:15", "0:20", "0:05"]),
        ("Sleep time", ["6:45"]),
        ("Sleep time", ["7:30", "6:45", "23:00"]),
        ("Time asleep", ["7.5", "7", "6.75"]),
    ],
)
def test_lengths_of_time_are_not_taken_for_clock_times(tmp_path, name, cells):
    book = book_of(tmp_path, table(f"Bedtime,{name},Wake time", *(f"23:00,{cell},07:00" for cell in cells)))
    assert edges(book) == BED_AND_WAKE[: len(cells)]
    assert f'"{name}" was not used' in only_problem(book)
    assert "latency_min" in only_problem(book)


def test_hours_slept_are_no_onset_beside_a_latency_or_without_a_bed_time(tmp_path):
    book = book_of(tmp_path, table("bed,latency,sleep time,wake", "23:00,10,6:45,7:00"))
    assert edges(book) == [("4 23:00", "4 23:10", "5 07:00", None)]
    book = book_of(tmp_path, table("sleep time,wake", "6:45,7:00", "7:30,7:00"))
    assert sleeps(book) == [(None, "5 07:00"), (None, "6 07:00")]
    assert "hours_slept" in only_problem(book)


def test_a_column_of_clock_times_keeps_a_bad_night_and_loses_only_a_stray_number(tmp_path):
    book = book_of(tmp_path, table("bed,onset,wake", *(f"23:00,{t},7:00" for t in ["5", "4:30", "0:20", "23:30", "0"])))
    assert [onset for onset, _ in sleeps(book)] == [None, "6 04:30", "7 00:20", "7 23:30", "9 00:00"]
    assert "line 2 (P01, 2024-03-04): The start time cannot be read" in only_problem(book)


@pytest.mark.parametrize("number", ["", "{}. ", "Q{}a "])
@pytest.mark.parametrize("across", [False, True])
def test_the_consensus_sleep_diary_is_read_under_its_own_questions(tmp_path, number, across):
    items = [("ID", "P01"), ("Today's date", "2024-03-05")]
    items += [(f'"{number.format(n)}{text}"', answer) for n, (text, answer) in enumerate(QUESTIONS.items(), 1)]
    book = book_of(tmp_path, "".join(",".join(row) + "\n" for row in (items if across else zip(*items, strict=True))))
    assert edges(book) == [("4 22:15", "4 23:20", "5 06:35", "5 07:20")]
    assert book.problems([wearer()]) == []


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Date,04/03/2024,05/03/2024\nBedtime,23:00,23:00\nWake time,07:00,07:00\n", 3),
        ("My week\n;2024-03-04 00:00:00;2024-03-05 00:00:00\nBedtime;23:00;23:00\nWake time;07:00;07:00\n", 3),
        (",,Sample,,\n,Night,4/5/08,4.3.2024,5.3.2024\n1,Bed,22:15,23:00,23:00\n2,Wake,6:35,7:00,7:00\n", 5),
    ],
)
def test_days_may_run_across_the_top(tmp_path, text, column):
    book = book_of(tmp_path, {"P01_form.csv": text})
    assert classify(tmp_path / "P01_form.csv") == "diary"
    assert edges(book) == BED_AND_WAKE[:2]
    assert book.placed(wearer())[1].source == f"P01_form.csv, column {column}"
    assert book.problems([wearer()]) == []


@pytest.mark.parametrize("name", ["All diaries.xlsx", "diaries.xlsx", "P01_P02.xlsx"])
def test_each_sheet_goes_to_the_participant_that_it_is_named_after(tmp_path, name):
    book = workbook_of(tmp_path, name, ["P01", "P02 diary"], only_participant="P01")
    assert (sleeps(book), sleeps(book, wearer("P02"))) == (WEEK[:1], WEEK[1:2])
    assert "(P02, 2024-03-05): No recording has this ID" in only_problem(book)


@pytest.mark.parametrize(
    ("name", "sheets"),
    [("P01_diary.xlsx", ["Before", "After"]), ("diary.xlsx", ["Week 1", "Week 2"]), ("P01_diary.xlsx", ["P02"])],
)
def test_one_persons_workbook_goes_by_its_path_whatever_its_sheets_are_called(tmp_path, name, sheets):
    book = workbook_of(tmp_path, name, sheets, only_participant="P01")
    assert (sleeps(book), sleeps(book, wearer("P02"))) == (WEEK[: len(sheets)], [])


def test_sheets_have_names_in_other_kinds_of_workbook(tmp_path):
    (tmp_path / "a.xls").write_bytes(saved_files.xls([[1]]))
    (tmp_path / "a.ods").write_bytes(saved_files.ods_with('</table:table><table:table table:name="P02">'))
    assert source.sheet_names(tmp_path / "a.xls") == ["Data"]
    assert source.sheet_names(tmp_path / "a.ods")[1:] == ["P02"]


@pytest.mark.parametrize(
    "word", ["Schlafprotokoll", "Schlaftagebuch", "agenda du sommeil", "slaapdagboek", "Diario_de_sueño"]
)
def test_a_diary_is_known_by_its_name_in_other_languages(tmp_path, word):
    (path := tmp_path / f"{word}.csv").write_text("Datum,Zu Bett,Aufgestanden\n02.07.2024,23:00,07:00\n")
    assert classify(path) == "diary"
    assert sleeps(book_of(tmp_path, {f"{word} P01.csv": "night,onset,wake\n2024-03-04,23:00,7:00\n"})) == WEEK[:1]


def test_a_diary_without_am_and_pm_is_read_as_nights_but_its_naps_are_not_guessed(tmp_path):
    rows = [",10:45,11:00,7:00", ",11:50,12:30,7:00", ",12:45,1:00,8:00", "nap,,2:00,3:00"]
    book = book_of(tmp_path, table("type,bed,onset,wake", *rows))
    assert edges(book) == [
        ("4 22:45", "4 23:00", "5 07:00", None),
        ("5 23:50", "6 00:30", "6 07:00", None),
        ("7 00:45", "7 01:00", "7 08:00", None),
    ]
    notice, nap = book.problems([wearer()])
    assert "no am or pm" in notice
    assert "line 5 (P01, 2024-03-07): Left out. Its times could be am or pm" in nap


@pytest.mark.parametrize("other", ["23:00,7:00", "00:30,7:00", "7:00,12:00", "8:00,3:00"])
def test_a_24_hour_time_or_a_sleep_by_day_rules_out_that_reading(tmp_path, other):
    book = book_of(tmp_path, table("bed,wake", "11:00,7:00", other))
    assert "line 2 (P01, 2024-03-04): Left out. It would last 20 h" in book.problems([wearer()])[0]


@pytest.mark.parametrize(
    ("names", "cells"),
    [("onset,AM/PM,wake,AM/PM", "9:00:00,AM,4:00,p.m."), ("onset,wake,wake_ampm,onset_ampm", "9,16:00,PM,AM")],
)
def test_am_and_pm_may_have_columns_of_their_own(tmp_path, names, cells):
    book = book_of(tmp_path, table(names, cells))
    assert sleeps(book) == [("5 09:00", "5 16:00")]
    assert book.problems([wearer()]) == []


def test_an_id_written_once_holds_for_the_rows_below(tmp_path):
    rows = [f"{who},2024-03-0{day},23:00,07:00\n" for day, who in enumerate(["P01", "", "P02", ""], 4)]
    book = book_of(tmp_path, HEADER + "".join(rows))
    assert (sleeps(book), sleeps(book, wearer("P02"))) == (WEEK[:2], WEEK[2:4])
    assert "given the one above" in only_problem(book, wearer(), wearer("P02"))


@pytest.mark.parametrize("date", ["4 March", "Mon 4-Mar", "04/03", "3/14"])
def test_a_date_without_a_year_is_called_that(tmp_path, date):
    assert "The date has no year" in only_problem(book_of(tmp_path, f"{HEADER}P01,{date},23:00,07:00\n"))


def test_two_sleeps_that_begin_on_one_date_show_that_dates_are_those_of_going_to_bed(tmp_path):
    rows = ["P01 4 23:00", "P01 6 00:30", "P01 6 23:00"]
    book = book_of(tmp_path, by_date(*rows, "P02 4 23:00"))
    assert sleeps(book) == [WEEK[0], ("6 00:30", "6 07:00"), WEEK[2]]
    assert "calendar date of going to bed" in only_problem(book, wearer(), wearer("P02"))
    # Another person's row undoes the proof, and with it any analysis that rested on it.
    undone = book_of(tmp_path, by_date(*rows, "P02 4 00:30"))
    assert sleeps(undone) == WEEK[:1]
    assert undone.excerpt("P01", "P01").digest != book.excerpt("P01", "P01").digest


@pytest.mark.parametrize(
    ("column", "others"),
    [
        ("night", []),
        ("morning", []),
        ("date", ["P01 4 23:00", "P01 5 00:30"]),
        ("date", ["P01 5 00:30", "P01 6 23:00"]),
    ],
)
def test_where_that_is_in_doubt_the_advice_is_to_rename_the_column(tmp_path, column, others):
    book = book_of(tmp_path, by_date(*others, "P01 8 00:30", "P01 8 23:00", column=column))
    assert len(sleeps(book)) == len(others)
    assert book.problems([wearer()])[-1].endswith("name their column bed_date.")


def test_how_dates_were_taken_is_said_once_for_all_files(tmp_path):
    names = [f"P0{n}" for n in range(1, 6)]
    book = book_of(tmp_path, {f"{name}_diary.csv": by_date(f"{name} 6 23:00") for name in names})
    line = only_problem(book, *map(wearer, names))
    assert line.startswith("P01_diary.csv, P02_diary.csv and 3 more diaries: Each date was taken as the evening")
