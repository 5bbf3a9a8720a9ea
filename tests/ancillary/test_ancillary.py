import shutil
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from sleepqc.ancillary import AncillaryBook
from sleepqc.clock import DAY, Days, Span, iso
from sleepqc.diaries import Wearer
from sleepqc.disk.hashes import stamp_of
from sleepqc.folder.classify import classify
from sleepqc.zone import FileStart, LocalClock, local_clock
from tests.builders import at, march, span

MONTH = Span(at("4 12:00"), at("31 12:00"))
NO_ZONE = LocalClock()
BERLIN = local_clock("Europe/Berlin", (), [FileStart(MONTH.start)], MONTH.end + 300 * DAY)  # goes forward on the 31st


def wearer(clock=NO_ZONE, during=MONTH):
    return Wearer("P01_wrist", "P01", True, during, clock, Days())


@pytest.fixture
def book_of(tmp_path):
    def read(*lines, name="table.csv", encoding="utf-8", date_order=None):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        if lines:
            path.write_text("\n".join([*lines, ""]), encoding)
        assert classify(path) == "ancillary"
        return AncillaryBook({name: (path, stamp_of(path) + repr(lines))}, date_order=date_order)

    return read


def test_daily_values_are_read_as_a_german_spreadsheet_saves_them(book_of):
    rows = ["Survey", "ID;Datum;Müde;note", "p01;13.03.2024;2,5;fine", "", "P01;14.03.2024;NA;ill", "P01;15.03.2024;0;"]
    book = book_of(*rows, encoding="utf-16")
    assert book.daily(wearer()) == {"Müde": {march(13): 2.5, march(15): 0}}
    assert book.problems([wearer()]) == []


def test_each_sheet_of_a_workbook_is_read(book_of, tmp_path):
    workbook = openpyxl.Workbook()
    for row in (("date", "panss"), (march(4), 61), (date(2024, 4, 4), 55)):  # no swap of day and month
        workbook.active.append(row)
    places = workbook.create_sheet()
    for row in (("date", "start", "end", "place"), (march(5), "22:00", "07:30", "Hotel")):
        places.append(row)
    workbook.save(tmp_path / "P01.xlsx")
    book = AncillaryBook({"P01.xlsx": (tmp_path / "P01.xlsx", "")}, lambda path: path[:3])
    assert book.daily(wearer()) == {"panss": {march(4): 61, date(2024, 4, 4): 55}}
    assert [(each.span, each.label) for each in book.intervals(wearer())["Place"]] == [
        (span("5 22:00", "6 07:30"), "Hotel")
    ]


def test_bad_rows_and_unknown_ids_are_listed(book_of):
    rows = ["P01,2024-03-04,1", "P01,2024-03-05,2", "P01,2024-03-05,3", "P01,soon,4", "P01,2024-03-07,good"]
    book = book_of("id,date,mood", *rows, ",2024-03-08,5", "P01,2024-03-09,2,5", "P1,2024-03-04,1", "P01,2024-03-04,1")
    assert book.daily(wearer()) == {"mood": {march(4): 1}}
    assert sorted(line.split(". ")[0] for line in book.problems([wearer()])) == [
        "table.csv (P1): No recording has this ID",
        "table.csv, line 5: Left out",
        "table.csv, line 6: The value of mood is not a number, so it counts as missing.",
        "table.csv, line 7: Left out",
        "table.csv, line 8: Left out",
        "table.csv, lines 3, 4: Left out",
    ]


@pytest.mark.parametrize(
    "lines",
    [
        ("id,date,mood", "P01,2024-03-04,1,2"),
        ("id,time,event", "P01,2024-03-04 10:00,lock,2"),
        ("id,time,event", "P01,noon,lock"),
        ("id,start,end,place", "P01,2024-03-04 10:00,2024-03-04 11:00,Home,2"),
        ("id,start,end,place", "P01,2024-03-04 10:00,2024-03-04 09:00,Home"),
        ("id,date,mood,note", "P01,2024-03-04,1,fine", 'P01,2024-03-05,1,"so', "P01,2024-03-06,1,"),
    ],
)
def test_a_table_with_nothing_usable_says_why(book_of, lines):
    book = book_of(*lines)
    assert (book.daily(wearer()), book.phone(wearer()), book.intervals(wearer())) == ({}, None, {})
    assert len(book.problems([wearer()])) == 1


def test_a_date_that_reads_both_ways_needs_the_setting(book_of):
    rows = ["id,date,mood", "P01,05/03/2024,1"]
    assert "Set date_order" in book_of(*rows).problems([wearer()])[0]
    assert book_of(*rows, date_order="dmy").daily(wearer()) == {"mood": {march(5): 1}}
    assert "Check the dates" in book_of(*rows, date_order="mdy").problems([wearer()])[0]


def test_use_runs_from_unlock_to_lock_for_15_minutes_at_most_and_silence_is_unknown(book_of):
    events = {"4 22:00:30": "unlock", "4 22:03:10": "lock", "5 01:00": "unlock", "5 07:00": "lock"}
    events |= {"5 20:00": "Charging", "7 09:00": "Screen turned on", "7 09:00:40": "Screen turned off"}
    book = book_of("id,time,event", *(f"P01,{iso(at(time))},{event}" for time, event in reversed(events.items())))
    phone = book.phone(wearer())
    assert phone.used(MONTH) == [
        span("4 22:00", "4 22:04"),
        span("5 01:00", "5 01:15"),
        span("5 07:00", "5 07:01"),
        span("7 09:00", "7 09:01"),
    ]
    assert phone.unknown(MONTH) == [span("4 12:00", "4 22:00"), span("5 20:01", "7 09:00"), span("7 09:01", "31 12:00")]


@pytest.mark.parametrize(
    ("column", "written", "device"),
    [
        ("time", "2024-03-31 08:00", "31 07:00"),
        ("time", "2024-03-31 02:30", "31 02:30"),  # skipped
        ("time", "2024-03-30 08:00", "30 08:00"),
        ("time", "2024-03-31T02:00:00-04:00", "31 07:00"),
        ("UTC time", "2024-03-31T06:00:00.250", "31 07:00"),
        ("timestamp", "1711864800", "31 07:00"),
        ("timestamp", "1711864800000", "31 07:00"),
    ],
)
def test_times_are_put_on_the_clock_of_a_device_that_stays_on_winter_time(book_of, column, written, device):
    book = book_of(f"{column},event", f"{written},Unlocked", name="P01/power_state/march.csv")
    assert [use.start for use in book.phone(wearer(BERLIN)).used(MONTH)] == [at(device)]
    assert book.problems([wearer(BERLIN)]) == []
    assert len(book.problems([wearer()])) == (" " not in written)  # that the study has no zone


def test_a_stay_across_the_autumn_clock_change_lasts_an_hour_longer(book_of):
    book = book_of("id,start,end,place", "P01,2024-10-26 22:00,2024-10-27 08:00,Home")
    (stay,) = book.intervals(wearer(BERLIN, MONTH.widened(300 * DAY)))["Place"]
    assert stay.span.seconds == 11 * 3600


def test_a_holiday_includes_its_last_day(book_of):
    book = book_of("id,start date,end date,label", "P01,2024-03-09,2024-03-10,Holiday")
    assert book.intervals(wearer())["Label"][0].span == span("9 00:00", "11 00:00")


@pytest.mark.parametrize(
    "names", ["lat,lon", "Latitude,Longitude", "home_lat,home_long", "homelat,homelng", "x,y", "GPS 1,gpsEast"]
)
def test_coordinates_are_never_daily_values(book_of, names):
    book = book_of(f"id,date,latency,{names},long_nap", "P01,2024-03-04,12,42.3601,-71.0589,1")
    assert list(book.daily(wearer())) == ["latency", "long_nap"]


def test_a_missing_cell_does_not_shift_a_coordinate_into_a_value(book_of):
    book = book_of("id,date,mood,lat,lon", "P01,2024-03-04,3,42.3601,-71.0589", "P01,2024-03-05,42.3601,-71.0589")
    assert book.daily(wearer()) == {"mood": {march(4): 3}}
    assert "line 3: Left out" in book.problems([wearer()])[0]


@pytest.mark.parametrize(
    ("name", "text", "ours"),
    [
        ("caffeine_diary.csv", "id,date,cups\nP01,2024-03-04,2", True),
        ("sleep_diary.csv", "id,date,zubett,auf\nP01,2024-03-04,2300,700", False),
        ("a.csv", "id,date,bed time,wake time,quality\nP01,2024-03-04,23:00,07:00,3", False),
        ("a.csv", "id,start,end,type\nP01,2024-03-04 23:00,2024-03-05 07:00,night", False),
        ("a.csv", "id,start,end,label\nP01,2024-03-04 23:00,2024-03-05 07:00,sleep", False),
        ("a.csv", "recording,date,start,end,minutes\nP01,2024-03-04,23:00,07:00,480", False),
        ("a.csv", "id,date,age\nP01,2024-03-04,31\nP02,2024-03-09,45", False),
        ("a.csv", "date,time,zcm\n" + "".join(f"2024-03-04,12:0{i},5\n" for i in range(9)), False),
        ("a.csv", "timestamp,activity,event\n2024-03-04 12:00,5,lock\n2024-03-04 12:01,5,", False),
    ],
)
def test_diaries_scorings_and_recordings_are_not_ancillary(tmp_path, name, text, ours):
    (tmp_path / name).write_text(text + "\n")
    assert (classify(tmp_path / name) == "ancillary") == ours


def test_the_templates_read_without_a_problem(book_of, tmp_path):
    example = Wearer("example_recording", "example_recording", True, MONTH.widened(90 * DAY), NO_ZONE, Days())
    books = []
    for name in ("example_daily_values.csv", "example_phone_events.csv", "example_places.csv"):
        shutil.copy(Path(__file__).parents[2] / "data" / name, tmp_path)
        books.append(book_of(name=name))
    assert [book.problems([example]) for book in books] == [[]] * 3
    assert list(books[0].daily(example)) == ["sleep_rating", "caffeine_drinks"]
    assert np.nansum(books[1].phone(example).minutes.values) == 8 + 2 + 7
    assert [stay.label for stay in books[2].intervals(example)["Place"]] == ["Home", "Work", "Home"]
