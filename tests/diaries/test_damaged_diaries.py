from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sleepqc.clock import from_datetime
from sleepqc.diaries import DiaryBook, read_diary
from sleepqc.errors import FileError
from sleepqc.folder.classify import classify
from tests.diaries.diary_kit import book_of, wearer
from tests.diaries.test_layouts import LAYOUTS

WEARERS = [
    wearer(),
    wearer(start="2024-03-05", end="2024-11-01", zone="Europe/London", recording="P01_b", boundary_h=26),
]
SCRAPS = [
    b"",
    b",",
    b";",
    b"\n",
    b'"',
    b"\0",
    b"\xff",
    b"9",
    b"0",
    b":",
    b".",
    b"-",
    b"Z",
    b"e-9",
    b"9999",
    "²".encode(),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("diaries")


@pytest.mark.slow
@pytest.mark.parametrize(
    "layout", ["night", "morning", "consensus", "redcap", "basic", "advanced", "across", "pyactigraphy"]
)
@settings(max_examples=30)
@given(
    st.lists(st.tuples(st.integers(0, 200), st.integers(0, 3), st.sampled_from(SCRAPS)), max_size=4),
    st.integers(0, 400),
)
def test_a_damaged_diary_is_read_or_refused(folder, layout, changes, length):
    data = LAYOUTS[layout].encode()
    for back, width, scrap in changes:
        at = max(len(data) - back, 0)
        data = data[:at] + scrap + data[at + width :]
    (path := folder / "diary.csv").write_bytes(data[: 400 - length])
    assert classify(path) == "diary"
    try:
        book = DiaryBook({"diary.csv": read_diary(path)}, str, None)
    except FileError:
        return
    assert all(line.startswith("diary.csv") for line in book.problems(WEARERS))
    for entry in (entry for who in WEARERS for entry in book.placed(who)):
        times = [time for time in entry.times if time is not None]
        assert times == sorted(times) != []


@given(st.integers(0, 1439), st.integers(0, 120), st.integers(1, 14 * 60), st.sampled_from(["night", "morning"]))
def test_clock_times_and_a_date_give_back_the_timestamps(folder, after_noon, awake, asleep, column):
    onset = datetime(2024, 3, 5, 12) + timedelta(minutes=after_noon)
    times = [onset - timedelta(minutes=awake), onset, onset + timedelta(minutes=asleep)]
    date = "2024-03-05" if column == "night" else times[2].date()
    text = f"id,{column},bed,onset,wake\nP01,{date}," + ",".join(f"{time:%I:%M %p}" for time in times) + "\n"
    (entry,) = book_of(folder, text).placed(wearer())
    assert list(entry.times[:3]) == list(map(from_datetime, times))
