import datetime as dt
from pathlib import Path

import openpyxl
import pytest

from sleepqc.diaries import DiaryBook, read_diary
from sleepqc.errors import FileError
from sleepqc.exports.tables import nights, recordings
from sleepqc.folder.classify import classify
from tests.diaries.diary_kit import HEADER, book_of, edges, only_problem, sleeps, wearer

TWO_NIGHTS = [("4 23:10", "5 07:05"), ("6 00:40", "6 08:15")]
LAYOUTS = {
    "night": HEADER + "P01,2024-03-04,23:10,07:05\nP01,2024-03-05,00:40,08:15\n",
    "morning": "Subject;Morning;Fell asleep;Woke up\nP01;5.3.2024;2310;705\nP01;6.3.2024;40;815\n",
    "numbered": "id,night,onset,wake\nP01,1,23:10,07:05\nP01,2,00:40,08:15\n",
    "number and date": "id,night,date,onset,wake\nP01,8,4 Mar 2024,11:10 PM,7:05 AM\nP01,9,5 Mar 2024,12:40 am,8:15\n",
    "date per edge": "id,onset date,onset time,wake date,wake time\nP01,45355,23:10,45356,7:05\nP01,45357,0:40,,8:15\n",
    "timestamps": "id,onset,offset\nP01,2024-03-04T23:10:00,2024-03-05T07:05:00\nP01,3/6/2024 0:40,3/6/2024 8:15\n",
    "consensus": "id,date,try_sleep,sol_min,final_wake\nP01,2024-03-05,23:00,10,07:05\nP01,2024-03-06,23:55,45,08:15\n",
    "redcap": "record_id,participant_id,sleep,sleepdelay,offset,comments\n1,P01,,,,\n"
    '1,,2024-03-04 23:00,10,2024-03-05 07:05,"woke,\ntwice"\n1,,2024-03-06 00:40,,2024-03-06 08:15,\n',
    "basic": "ID,onset_N1,wakeup_N1,onset_N2,wakeup_N2\nP01,23:10:00,07:05:00,00:40:00,08:15:00\n",
    "basic, free names": "ID,a,b,c,d\nP01_week.csv,23:10,07:05,00:40,08:15\n",
    "basic, more columns": "site,ID,onset1,onset2,wake1,wake2\nA,P01,23:10,00:40,07:05,08:15\n",
    "advanced": "ID,D1_date,D1_wakeup,D1_onset,D2_date,D2_wakeup,D2_onset,D3_date,D3_wakeup\n"
    "P01,2024-03-04,,23:10:00,2024-03-05,07:05:00,00:40:00,2024-03-06,08:15:00\n",
    "across": "ID,P01,P01\nNight,2024-03-04,2024-03-05\nFell asleep,23:10,00:40\nWoke up,07:05,08:15\n",
    "pyactigraphy": "SUBJECT ID,P01\n\nTYPE,START,END\nNIGHT,2024-03-04 23:10:00,2024-03-05 07:05:00\n"
    "ACTIVE,2024-03-05 09:00:00,2024-03-05 10:00:00\nNIGHT,2024-03-06 00:40:00,2024-03-06 08:15:00\n",
}


@pytest.mark.parametrize("title", ["", "Sleep diary, spring, 2024\n\n"])
@pytest.mark.parametrize("name", ["diary.csv", "table.csv"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_two_nights(tmp_path, layout, name, title):
    book = book_of(tmp_path, {name: title + LAYOUTS[layout]})
    assert classify(tmp_path / name) == "diary"
    assert sleeps(book) == TWO_NIGHTS
    assert book.problems([wearer()]) == []


def test_a_workbook_is_read_from_every_sheet_that_holds_a_diary(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Filled in by the wearers"])
    for day, onset, wake in [(4, dt.time(23, 10), dt.time(7, 5)), (5, dt.timedelta(hours=24, minutes=40), 0.34375)]:
        sheet = workbook.create_sheet()
        sheet.append(["id", "night", "onset", "wake"])
        sheet.append(["P01", dt.datetime(2024, 3, day), onset, wake])
    workbook.save(tmp_path / "book.xlsx")
    book = DiaryBook({"book.xlsx": read_diary(tmp_path / "book.xlsx")}, str, None)
    assert sleeps(book) == TWO_NIGHTS
    assert book.placed(wearer())[1].source == "book.xlsx, sheet 3, line 2"


@pytest.mark.parametrize(
    ("names", "cells", "expected"),
    [
        ("bedtime,wake time", "22:30,7:00", ("4 22:30", None, "5 07:00", None)),
        ("in bed,got up", "22:30,7:00", ("4 22:30", None, None, "5 07:00")),
        ("bed,latency (min),wake", "23:50,20 min,7:00", ("4 23:50", "5 00:10", "5 07:00", None)),
        ("lights out,SOL,wake", "23:50,0:20,7:00", ("4 23:50", "5 00:10", "5 07:00", None)),
        ("bed,lights out,wake,rise", "23:50,0:05,7:00,7:10", ("4 23:50", "5 00:05", "5 07:00", "5 07:10")),
        ("bed,onset,latency,wake", "23:00,23:30,10,7:00", ("4 23:00", "4 23:30", "5 07:00", None)),
        ("bed,Sleep (min),wake", "23:00,420,7:00", ("4 23:00", None, "5 07:00", None)),
    ],
)
def test_columns_fill_only_the_times_that_they_tell(tmp_path, names, cells, expected):
    assert edges(book_of(tmp_path, f"id,night,{names}\nP01,2024-03-04,{cells}\n")) == [expected]


def test_the_template_holds_nights_a_nap_and_a_removal():
    diary = read_diary(Path(__file__).parents[2] / "data" / "example_diary.csv")
    book, who = DiaryBook({"a": diary}, str, None), wearer("example_recording", "2024-05-14", "2024-05-18")
    assert sleeps(book, who) == [("14 23:05", "15 06:50"), ("16 00:35", "16 07:30"), ("16 23:25", None)]
    assert sleeps(book, who, "nap") == [("15 14:10", "15 14:45")]
    assert sleeps(book, who, "off_wrist") == [("15 18:30", "15 19:00")]
    assert book.problems([who]) == []


def test_a_column_named_date_is_the_evening_and_says_so_unless_the_recording_proves_it(tmp_path):
    book = book_of(tmp_path, "id,date,onset,wake\nP01,2024-03-04,23:00,07:00\n")
    assert read_diary(tmp_path / "diary.csv").format == "Diary table, dated by the evening"
    assert sleeps(book) == [("4 23:00", "5 07:00")]
    assert book.problems([wearer()]) == []
    assert "taken as the evening" in only_problem(book, wearer(start="2 12:00"))
    assert "the morning fits the recordings better" in book.problems([wearer(start="2 12:00", end="4 12:00")])[0]


def test_an_advanced_log_joins_only_days_that_follow_and_keeps_naps_and_removals(tmp_path):
    names = ",".join(f"D{n}_{name}" for n in (1, 2) for name in ["date", "wakeup", "inbed", "nap_onset", "nap_end"])
    text = f"ID,{names},D2_nonwear_off,D2_nonwear_on\nP01,2024-03-04,,23:00,14:00,14:30,2024-03-07,7:00,,,,9:00,9:20\n"
    assert edges(book_of(tmp_path, text)) == [
        (None, "4 14:00", "4 14:30", None),
        ("4 23:00", None, None, None),
        (None, None, "7 07:00", None),
        (None, "7 09:00", "7 09:20", None),
    ]


def test_a_wide_table_that_may_not_follow_ggir_says_how_it_was_read(tmp_path):
    text = "ID,date1,onset1,wakeup1,date2,onset2,wakeup2\nP01,2024-03-05,23:00,7:00,2024-03-06,23:30,7:30\n"
    assert "As in GGIR" in only_problem(book_of(tmp_path, text))


def header_of(export):
    return ",".join(each.name for each in export.VARIABLES)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("nights.csv", header_of(nights) + "\nP01,P01,2024-03-04,2024-03-04T23:00:00,2024-03-05T07:00:00\n"),
        ("diary_nights.csv", header_of(nights) + "\n"),
        ("recordings.csv", header_of(recordings) + "\n"),
        ("people.csv", "id,start,end\nP01,2024-03-04 12:00,2024-03-11 12:00\n"),
        ("people.csv", "id,bedtime,waketime\nP01,23:00,07:00\n"),
        ("people.csv", "id,age,date,bedtime,waketime\nP01,30,2024-03-04,23:00,07:00\n"),
        ("scored.csv", "file,onset,offset\nP01.csv,2024-03-04 23:00,2024-03-05 07:00\n"),
        ("P01.csv", "Sleep Algorithm,In Bed Date,In Bed Time,Out Bed Date,Out Bed Time\nSadeh,3/4/2024,23:00,,7:00\n"),
        ("P01_diary_week.csv", "timestamp,activity\n2024-03-04 12:00,1\n2024-03-04 12:01,2\n"),
        ("~$diary.xlsx", "lock"),
        ("diary.pdf", "%PDF"),
        ("diary instructions.txt", "Fill it in each morning."),
    ],
)
def test_other_files_are_no_diaries(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert classify(tmp_path / name) != "diary"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Tag,ins Bett,aufgewacht\n04.03.2024,23:00,07:00\n", "Name them night"),
        ("id,night,wake,wake,onset\nP01,2024-03-04,3:00,7:00,23:00\n", "same name"),
        ("ID,wakeup1,onset1,date1,wakeup2,onset2,date2\nP01,,23:00,2024-03-04,7:00,,2024-03-05\n", "Name them"),
        ("", "empty"),
    ],
)
def test_a_file_named_as_a_diary_is_refused_aloud(tmp_path, text, advice):
    (path := tmp_path / "P01 Sleep-Log.csv").write_text(text)
    assert classify(path) == "diary"
    with pytest.raises(FileError, match=advice):
        read_diary(path)


def test_free_text_is_never_kept(tmp_path):
    book = book_of(
        tmp_path, "id,night,type,onset,wake,notes\nP01,2024-03-04,,secret,7:00,secret\nP01,secret,secret,1,2\n"
    )
    assert len(book.problems([wearer()])) == 2
    assert "secret" not in repr(read_diary(tmp_path / "diary.csv")) + str(book.problems([wearer()]))
