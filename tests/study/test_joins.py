"""A visit split over two files: P01_a holds 4 to 8 March, and P01_b the rest, from the middle of a night."""

from dataclasses import replace

import numpy as np
import pytest

from sleepqc.analysis.join import join
from sleepqc.errors import SleepQCError
from sleepqc.recording import VendorIntervals
from sleepqc.study.study import Study
from tests.builders import at, codes, decide, exported, march, night_of, recording, series, span, starting_on, write
from tests.raw_data import simulated_raw


@pytest.fixture
def study(tmp_path):
    write(tmp_path / "P01_a.csv", recording(end="8 04:00"))
    write(tmp_path / "P01_b.csv", recording(start="8 03:00"))
    return Study(tmp_path)


def join_all(study):
    return study.join(list(study.entries.values())[::-1], "RA")


def decided(folder):
    rows = exported(Study(folder))
    return [
        (row["recording"], row["night"][-2:], row["status"], row["note"]) for row in rows if row["status"] != "auto"
    ]


def test_the_newer_file_wins_an_overlap_except_where_it_has_no_data():
    older = series(
        [1, 1, 1, 1], markers=np.ones(4, bool), intervals=VendorIntervals("A", (span("4 12:02", "4 12:04"),))
    )
    newer = replace(series([2, np.nan, 2], light=np.full(3, 9.0)), start=at("4 12:02") + 7)
    last = replace(series([3]), start=at("4 12:06"))
    joined = join([last, newer, older])
    assert joined.start == at("4 12:00")
    np.testing.assert_array_equal(joined.activity, [1, 1, 2, 1, 2, np.nan, 3])
    np.testing.assert_array_equal(joined.light, [np.nan, np.nan, 9, np.nan, 9, np.nan, np.nan])
    assert joined.markers.tolist() == [True, True, False, True, False, False, False]
    assert joined.intervals.sleep == ()
    assert joined.notices == ("The joined files overlap by 2 min. There, the one that ends later is used.",)


def test_raw_files_keep_every_series_in_step():
    first, second = simulated_raw([], "4 12:00", "4 12:30"), simulated_raw([], "4 12:40", "4 13:00")
    raw = join([first, second]).raw
    for name, per_minute in (("second_means", 60), ("angle", 12), ("sd", 1), ("power", 1)):
        values = getattr(raw, name)
        np.testing.assert_array_equal(values[: 30 * per_minute], getattr(first.raw, name))
        assert np.isnan(values[30 * per_minute : 40 * per_minute]).all()
        np.testing.assert_array_equal(values[40 * per_minute :], getattr(second.raw, name))


def test_files_are_separate_until_joined_and_then_the_split_night_is_whole(study):
    assert list(study.entries) == ["P01_a", "P01_b"]
    join_all(study)
    [review] = Study(study.root).reviews(analyse=True)
    assert (review.name, len(review.nights), codes(review)) == ("P01_a", 7, [])
    assert night_of(review, 7).sleep.seconds == pytest.approx(8 * 3600, abs=600)
    assert exported(study, "recordings")[0]["file"] == "P01_a.csv;P01_b.csv"


def test_decisions_go_along_into_a_join_and_back_out(study):
    decide(study, "P01_a", "move", march(5), time=at("5 23:40"))
    decide(study, "P01_b", "exclude", march(9), text="Ill")
    decide(study, "P01_b", "note", march(9), text="Fever")
    decide(study, "P01_b", "accept", march(8))
    join_all(study)
    assert decided(study.root) == [
        ("P01_a", "05", "edited", ""),
        ("P01_a", "08", "accepted", ""),
        ("P01_a", "09", "excluded", "Fever"),
    ]
    assert decide(study, "P01_a", "undo").nights_decided == 3

    decide(study, "P01_a", "reset", march(8))
    decide(study, "P01_a", "move", march(10), time=at("10 22:15"))
    (study.root / "P01_b.csv").rename(study.root / "P01_c.csv")
    study.refresh()
    study.separate(study.entries["P01_a"], "RA")
    assert decided(study.root) == [
        ("P01_a", "05", "edited", ""),
        ("P01_c", "09", "excluded", "Fever"),
        ("P01_c", "10", "edited", ""),
    ]
    assert all("file_changed" not in codes(review) for review in study.reviews())


def test_two_decisions_on_one_night_stop_a_join_and_both_stay(study):
    for name in study.entries:
        decide(study, name, "exclude", march(7), text="Cut")
    with pytest.raises(SleepQCError, match="Thu 7 Mar is decided in two"):
        join_all(study)
    assert decided(study.root) == [("P01_a", "07", "excluded", ""), ("P01_b", "07", "excluded", "")]


@pytest.mark.parametrize(
    ("name", "other", "message"),
    [
        ("P01_c", starting_on("2025-03-04", recording()), "days apart"),
        ("P01_c", series(np.arange(300), epoch_s=30), "30 s epochs and Plain table with 60 s"),
        ("P02", recording(), "different participants"),
    ],
)
def test_what_is_not_one_visit_is_refused(study, name, other, message):
    write(study.root / f"{name}.csv", other)
    study.refresh()
    with pytest.raises(SleepQCError, match=message):
        study.join([study.entries["P01_a"], study.entries[name]], "RA")
    assert len(Study(study.root).entries) == 3


def test_a_joined_file_that_goes_or_changes_is_flagged_and_its_decisions_stay(study):
    join_all(study)
    decide(study, "P01_a", "accept", march(10))
    write(study.root / "P01_b.csv", recording(start="8 02:00"))
    assert codes(next(Study(study.root).reviews(analyse=True))) == ["file_changed"]
    (study.root / "P01_b.csv").unlink()
    [review] = Study(study.root).reviews(analyse=True)
    assert "part_missing" in codes(review)
    assert night_of(review, 10).status == "accepted"


def test_an_edit_to_a_file_that_another_process_has_joined_waits_for_a_fresh_look(study):
    join_all(Study(study.root))
    with pytest.raises(SleepQCError, match="joined or separated elsewhere"):
        decide(study, "P01_b", "accept", march(9))
