import csv
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from sleepqc.clock import HOUR, Days, iso
from sleepqc.diaries import DiaryBook, Wearer, read_diary
from sleepqc.folder.classify import classify
from sleepqc.folder.participants import Participants
from sleepqc.readers import read
from sleepqc.zone import FileStart, LocalClock, local_clock


def book_in(folder):
    return DiaryBook(
        {path.name: read_diary(path) for path in folder.iterdir() if classify(path) == "diary"}, Participants().of, None
    )


def wearer_of(path):
    return Wearer(path.stem, Participants().of(path.name), True, read(path).span, LocalClock(), Days())


@pytest.fixture(scope="module")
def study(shared):
    return shared / "studies" / "daily_life_acttrust"


@pytest.mark.slow
def test_only_the_diaries_among_all_real_files_are_taken_for_diaries(shared):
    files = [path for path in shared.rglob("*") if path.is_file()]
    expected = {path for path in files if "sleepdiary" in path.name or "masklog" in path.name}
    assert len(expected) == 16
    assert {path for path in files if classify(path) == "diary"} == expected


def test_the_acttrust_diaries_match_with_no_settings_and_give_the_reference_nights(shared, study):
    book, wearers = book_in(study), {path.name: wearer_of(path) for path in study.glob("*.txt")}
    placed = [(name, entry) for name, wearer in wearers.items() for entry in book.placed(wearer)]
    with (shared / "reference" / "nights" / "daily_life_acttrust.csv").open() as file:
        reference = {tuple(row.values()) for row in csv.DictReader(file)}
    assert (len(placed), len(reference)) == (91, 84)
    assert reference <= {(name, iso(entry.onset), iso(entry.offset)) for name, entry in placed if entry.offset}
    (problem,) = book.problems(list(wearers.values()))
    assert "line 8 (231, 2023-11-12): The time out of bed was left out" in problem


def test_diary_and_activity_of_221_line_up_after_the_clocks_go_back(study):
    (path,) = study.glob("221*.txt")
    recording, plain = read(path), wearer_of(path)
    berlin = replace(plain, clock=local_clock("Europe/Berlin", [], [FileStart(recording.start)], recording.span.end))
    as_written, placed = (book_in(study).placed(wearer) for wearer in (plain, berlin))
    assert [(b.offset - a.offset) / HOUR for a, b in zip(as_written, placed, strict=True)] == [0, 0, 0, 0, 0, 1, 1]

    def rise(time):
        """Activity in the hour after a time over that in the hour before."""
        minute = (time - recording.start) // recording.epoch_s
        return np.mean(recording.activity[minute : minute + 60]) / np.mean(recording.activity[minute - 60 : minute])

    assert rise(placed[5].out_of_bed) > 5 > rise(as_written[5].out_of_bed)
    assert rise(placed[6].onset) < 0.5 < rise(as_written[6].onset)


def test_pyactigraphys_workbooks_match_their_recording(shared):
    book, wearer = (
        book_in(shared / "formats" / "diaries"),
        wearer_of(shared / "formats" / "camntech" / "example_01.AWD"),
    )
    placed = book.placed(wearer)
    assert Counter(entry.kind for entry in placed) == {"night": 10, "nap": 10, "off_wrist": 2}
    assert (iso(placed[1].onset), iso(placed[1].offset)) == ("1918-01-24T23:00:00", "1918-01-25T07:00:00")
    unknown_type, nobodys_masks = book.problems([wearer])
    assert "extra_states.ods, line 26 (EXAMPLE_01, 1918-01-29): Left out. The type" in unknown_type
    assert nobodys_masks.startswith("example_masklog.csv, 2 entries")

    masks = DiaryBook({"example_01_masklog.csv": read_diary(shared / "formats/diaries/example_masklog.csv")}, str, None)
    assert [(entry.kind, entry.offset - entry.onset) for entry in masks.placed(wearer)] == [
        ("off_wrist", 53 * 60),
        ("off_wrist", 54 * 60),
    ]
