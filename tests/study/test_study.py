"""Decisions on the disk: they outlive the process, the cache, and whatever happens to the files."""

import os
import shutil
import sqlite3
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from sleepqc.analysis.wear_edits import WearEdits
from sleepqc.review.edits import Edit
from sleepqc.review.pairs import disputes, night_pairs
from sleepqc.study.study import Study
from tests.builders import WEEK, at, codes, march, night_of, recording, span, write

CORRECTED = span("5 23:40", "6 07:00")


def correct(study, name="P01", token=None, time="5 23:40"):
    return study.apply(study.entries[name], Edit(token or uuid.uuid4().hex, "RA", "move", march(5), time=at(time)))


def reopened(folder):
    return {review.name: review for review in Study(folder).reviews(analyse=True)}


def sql(study, statement):
    with closing(sqlite3.connect(study.log.path)) as db, db:
        return db.execute(statement).fetchall()


@pytest.fixture
def study(tmp_path):
    """P01 has one corrected night; P02 has none."""
    write(tmp_path / "P01.csv")
    write(tmp_path / "P02.csv", recording(WEEK[:4], end="8 12:00"))
    study = Study(tmp_path)
    study.prepare_log()
    correct(study)
    return study


def test_the_log_says_who_did_what_and_when(study):
    [(when, reviewer, command)] = sql(study, "SELECT at, reviewer, command FROM actions")
    assert (reviewer, command) == ("RA", "move")
    assert abs(datetime.now(UTC) - datetime.fromisoformat(when)) < timedelta(minutes=10)
    assert sql(study, "SELECT new ->> '$.span.start' FROM changes WHERE subject = 'episode'") == [(CORRECTED.start,)]
    assert sql(study, "PRAGMA journal_mode") == [("delete",)]


@pytest.mark.parametrize("statement", ["DELETE FROM changes", "UPDATE actions SET reviewer = 'x'"])
def test_the_log_is_append_only(study, statement):
    with pytest.raises(sqlite3.IntegrityError, match="append-only"):
        sql(study, statement)


def test_decisions_and_undo_survive_a_restart_without_the_cache(study, cache_folder):
    shutil.rmtree(cache_folder)
    assert night_of(reopened(study.root)["P01"], 5).sleep == CORRECTED
    again = Study(study.root)
    review, _ = again.apply(again.entries["P01"], Edit("undo", "RA", "undo"))
    assert night_of(review, 5).status == "auto"
    assert sql(study, "SELECT command FROM actions") == [("move",), ("undo",)]


def test_an_edit_sent_again_after_a_later_one_is_not_applied_again(study):
    correct(study, token="first", time="5 23:10")
    correct(study, token="second", time="5 23:20")
    review, action = correct(study, token="first", time="5 23:10")
    assert action is None
    assert night_of(review, 5).sleep.start == at("5 23:20")


def test_a_renamed_file_keeps_its_decisions_even_if_it_later_changes(study):
    (study.root / "visit 1").mkdir()
    path = (study.root / "P01.csv").rename(study.root / "visit 1" / "P99.csv")
    reviews = reopened(study.root)
    assert (list(reviews), night_of(reviews["P99"], 5).sleep, codes(reviews["P99"])) == (["P02", "P99"], CORRECTED, [])
    write(path, recording(end="10 12:00"))
    review = reopened(study.root)["P99"]
    assert (night_of(review, 5).sleep, codes(review)) == (CORRECTED, ["file_changed"])


def test_files_that_swap_names_take_their_decisions_along(study):
    for old, new in (("P01", "spare"), ("P02", "P01"), ("spare", "P02")):
        (study.root / f"{old}.csv").rename(study.root / f"{new}.csv")
    assert {name: review.nights_decided for name, review in reopened(study.root).items()} == {"P01": 0, "P02": 1}


def test_a_copy_is_a_recording_of_its_own_even_if_the_original_changes(study):
    shutil.copy(study.root / "P01.csv", study.root / "A_copy.csv")
    assert [review.nights_decided for review in reopened(study.root).values()] == [0, 1, 0]
    write(study.root / "P01.csv", recording(end="10 12:00"))
    assert [review.nights_decided for review in reopened(study.root).values()] == [0, 1, 0]


def test_the_decisions_of_a_file_that_has_gone_are_still_there(study):
    (study.root / "P01.csv").unlink()
    review = reopened(study.root)["P01"]
    assert "no longer in the study's folder" in review.problem
    assert [night.sleep for night in review.nights] == [CORRECTED]


def test_the_whole_study_can_be_moved(study, tmp_path_factory):
    elsewhere = shutil.copytree(study.root, tmp_path_factory.mktemp("drive") / "study")
    assert night_of(reopened(elsewhere)["P01"], 5).sleep == CORRECTED


def test_two_programs_editing_at_once_lose_nothing(study):
    def annotate(number):
        own = Study(study.root)
        for i in range(10):
            own.apply(own.entries["P02"], Edit(uuid.uuid4().hex, "RA", "note", march(5), text=f"{number} {i}"))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(annotate, range(4)))
    assert len(reopened(study.root)["P02"].history.actions) == 40


def test_looking_at_a_study_writes_nothing_into_it_and_state_moves_the_log(tmp_path):
    path = write(tmp_path / "study" / "P01.csv")
    before = path.read_bytes()
    reopened(path.parent)
    correct(Study(path.parent, state=tmp_path / "state"))
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)
    assert (tmp_path / "state" / "decisions.sqlite").exists()


def test_stray_files_raise_no_alarm_and_a_broken_recording_gets_a_row(study):
    for name, content in {".DS_Store": b"\0\1", "~$diary.xlsx": b"x", "plan.pdf": b"%PDF-1.4", "P03.csv": b""}.items():
        (study.root / name).write_bytes(content)
    study.refresh()
    assert study.other_files == ["plan.pdf"]
    assert [review.status for review in study.reviews(analyse=True)] == ["in_progress", "not_started", "unreadable"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_file_name_in_another_encoding_stops_nothing(study):
    write(study.root / os.fsdecode(b"M\xfcller 03.csv"), recording(end="9 12:00"))
    study.refresh()
    correct(study, "M%fcller 03")
    assert night_of(reopened(study.root)["M%fcller 03"], 5).sleep == CORRECTED


def from_dump(folder, name, source=None):
    """The dump is what that schema's release wrote. Never regenerate it: add a new one for a new schema."""
    write(folder / "P01.csv", source)
    (folder / ".sleepqc").mkdir()
    with closing(sqlite3.connect(folder / ".sleepqc" / "decisions.sqlite")) as db:
        db.executescript((Path(__file__).parents[1] / "store" / name).read_text(encoding="utf-8"))
    return reopened(folder)["P01"]


def test_a_log_in_schema_2_opens_whole(tmp_path):
    review = from_dump(tmp_path, "schema_2.sql", recording(end="8 12:00"))
    first, second, _, last = review.nights
    assert (first.bed, second.sleep, second.reason) == (span("4 22:30", "5 07:30"), span("6 00:10", "6 07:00"), "Light")
    assert (night_pairs(review)[march(5)].first.naps, last.trimmed) == ((span("5 14:00", "5 15:00"),), True)
    edits = WearEdits((span("4 14:00", "4 15:00"),), (span("4 16:00", "4 17:00"),), None, at("7 15:00"))
    assert (review.decisions.wear_edits, review.method.changed) == (edits, {"scoring": {"rescore": True}})
    assert (review.signed_off.reviewer, review.history.second_reviewer) == ("First", "Second")
    assert (review.history.adjudicated, disputes(review)) == ({march(5)}, [march(6)])
    assert [action.reason for action in review.history.actions if action.command == "assign"] == ["Chosen"]


def test_a_log_in_schema_1_opens_whole(tmp_path):
    review = from_dump(tmp_path, "schema_1.sql")
    assert [(night.status, night.sleep, night.reason, night.note) for night in review.nights[:4]] == [
        ("accepted", span("4 22:59", "5 07:00"), "", ""),
        ("edited", CORRECTED, "", "Späte Feier"),
        ("no_sleep", None, "", ""),
        ("excluded", None, "Fever", ""),
    ]
    assert (review.nights_decided, review.mark("flagged").text, review.history.to_redo.command) == (4, "Ask", "accept")
