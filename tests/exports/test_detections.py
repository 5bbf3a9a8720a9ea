"""The table of each night by each method."""

import io
import shutil
from collections import Counter
from dataclasses import replace

import pandas as pd
import pytest
from click.testing import CliRunner

from sleepqc.analysis import analyser
from sleepqc.analysis.method import Method
from sleepqc.cli import main
from sleepqc.detectors import DETECTORS
from sleepqc.readers import read
from sleepqc.recording import VendorIntervals
from sleepqc.review.blinding import BlindedError
from sleepqc.study import second_review
from sleepqc.study.bulk import accept_counted
from sleepqc.study.study import Study
from sleepqc.validation.unaided import UnaidedAnalysis
from tests.builders import WEEK, at, decide, export_bytes, exported, march, recording, span, write
from tests.two_reviewers import score, study_of

DIARY = """participant,sleep onset,wake time
P01,2024-03-04 23:10,2024-03-05 06:50
P01,2024-03-05 23:20,
P01,2024-03-07 22:00,2024-03-08 10:00
"""
MARKED = VendorIntervals(
    "Actiware",
    sleep=(span("4 23:05", "5 06:55"),),
    rest=(span("4 14:00", "4 15:00"), span("4 22:45:30", "5 07:15"), span("5 22:50", "6 07:10")),
)


@pytest.fixture
def study(tmp_path, monkeypatch):
    """P01 has a diary and vendor's intervals, and left the watch off on 7 March. P02 has neither."""
    write(tmp_path / "P01.csv", recording(end="10 12:00", off=[("7 20:00", "8 09:00")]))
    write(tmp_path / "P02.csv", recording(end="6 12:00"))
    (tmp_path / "diary.csv").write_text(DIARY)
    (tmp_path / "broken.csv").write_text("")

    def read_with_intervals(path, *more):
        return replace(read(path, *more), intervals=MARKED if path.stem == "P01" else None)

    monkeypatch.setattr(analyser, "read", read_with_intervals)
    return Study(tmp_path)


def said(study, method, *columns, recording="P01", **options):
    """What a method says of each night."""
    rows = exported(study, "detections", **options)
    own = (row for row in rows if (row["recording"], row["method"]) == (recording, method))
    return [tuple(row[column].removeprefix("2024-03-") for column in columns) for row in own]


def test_every_night_has_a_row_for_every_method_and_times_or_else_a_reason(study):
    rows, nights = exported(study, "detections"), exported(study)
    methods = [*DETECTORS, "vendor-rest", "vendor-sleep", "diary", "reviewed"]
    keys = ("recording", "participant", "night", "status")
    assert [(*map(row.get, keys), row["method"]) for row in rows] == [
        (*map(night.get, keys), method) for night in nights for method in methods
    ]
    assert all((row["result"] == "found") == bool(row["duration_min"]) != bool(row["reason"]) for row in rows)
    assert [(row["onset"], row["offset"], row["confidence"] or "0") for row in rows if row["in_use"] == "1"] == [
        (night["auto_onset"], night["auto_offset"], night["confidence"]) for night in nights
    ]
    assert said(study, "dpsleep", "onset", "offset", "result", "reason")[2:4] == [
        ("06T23:00:00", "07T07:00:00", "found", ""),
        ("", "", "not_found", "No sleep was found. Off wrist or no data for 13 h."),
    ]
    assert set(said(study, "wacsaw", "result", "reason")) == {
        ("unavailable", "WACSAW needs raw acceleration, not epochs.")
    }


def test_the_vendors_longest_interval_of_a_day_is_its_night(study):
    assert said(study, "vendor-rest", "onset", "duration_min", "result")[:3] == [
        ("04T22:45:30", "509.5", "found"),
        ("05T22:50:00", "500", "found"),
        ("", "", "not_found"),
    ]
    assert said(study, "vendor-sleep", "onset", "reason")[:2] == [
        ("04T23:05:00", ""),
        ("", "The file marks no sleep in this day."),
    ]
    assert set(said(study, "vendor-rest", "result", recording="P02")) == {("unavailable",)}


def test_a_diary_gives_what_it_has_even_when_the_watch_was_off(study):
    assert said(study, "diary", "onset", "offset", "duration_min", "wear_percent", "result")[:4] == [
        ("04T23:10:00", "05T06:50:00", "460", "100", "found"),
        ("05T23:20:00", "", "", "", "one_edge"),
        ("", "", "", "", "unavailable"),
        ("07T22:00:00", "08T10:00:00", "720", "8.3", "found"),
    ]
    assert set(said(study, "diary", "reason", recording="P02")) == {("There is no diary.",)}


def test_only_a_persons_decision_is_the_reviewed_night_and_it_changes_no_other_method(study):
    before = said(study, "circacp", "onset", "offset")
    decide(study, "P01", "move", march(4), time=at("5 00:00"))
    decide(study, "P01", "exclude", march(5), text="Fever")
    decide(study, "P01", "no_sleep", march(6))
    accept_counted(study, {"P01": [span(*night) for night in WEEK[4:6]]}, "RA")
    assert said(study, "reviewed", "status", "onset", "result", "reason") == [
        ("edited", "05T00:00:00", "found", ""),
        ("excluded", "", "unavailable", "Excluded: Fever"),
        ("no_sleep", "", "not_found", "No sleep"),
        ("auto", "", "unavailable", "Not reviewed"),
        ("bulk_accepted", "", "unavailable", "Accepted in bulk"),
        ("bulk_accepted", "", "unavailable", "Accepted in bulk"),
    ]
    assert said(study, "circacp", "onset", "offset") == before
    kept = Counter(row["night"] for row in exported(study, "detections", reviewed_only=True))
    assert kept == {night["night"]: 11 for night in exported(study, reviewed_only=True)}
    assert len(kept) == 3

    coded = exported(study, "detections", deidentified=True, keep_ids=True)
    assert "reason" not in coded[0]
    assert [coded[10][column] for column in ("recording", "night", "method", "onset")] == [
        *("P01-1", "1", "reviewed", "D2 00:00:00")
    ]


def test_a_trimmed_night_and_a_file_that_broke_after_review_keep_their_rows(study):
    decide(study, "P01", "trim_start", march(5), span=span("4 12:00", "5 12:00"))
    assert said(study, "consensus", "result", "reason")[0] == ("unavailable", "Trimmed from the recording")
    decide(study, "P02", "accept", march(4))
    (study.root / "P02.csv").write_text("")
    broken = Study(study.root)
    assert [reason[:27] for (reason,) in said(broken, "stc", "reason", recording="P02")] == [
        "P02.csv: The file is empty."
    ]


def test_a_later_choice_of_detector_moves_in_use_but_not_the_reviewed_night(study):
    decide(study, "P01", "accept", march(4))
    accepted = said(study, "reviewed", "onset", "offset")[0]
    study.set_method(Method("tudor-locke"), "RA", study.entries["P01"], whole_study=True)
    assert {row["method"] for row in exported(study, "detections") if row["in_use"] == "1"} == {"tudor-locke"}
    assert said(study, "reviewed", "onset", "offset")[0] == accepted == ("04T23:00:00", "05T07:00:00")


def test_someone_who_sleeps_by_day_has_the_same_nights_in_both_tables(tmp_path):
    write(tmp_path / "P01.csv", recording([(f"{day} 08:00", f"{day} 15:00") for day in range(5, 9)], end="9 00:00"))
    study = Study(tmp_path)
    nights = [(row["night"][8:], row["onset"].removeprefix("2024-03-")) for row in exported(study)]
    assert said(study, "dpsleep", "night", "onset") == nights
    assert sum(bool(onset) for _, onset in nights) == 4


def test_a_blind_second_reviewer_is_refused_and_others_get_the_first_review(tmp_path):
    study = study_of(tmp_path, "P01")
    second_review.assign(study, ["P01"], "Ben", "Ann")
    score(study, "P01", "Ann", 4, "4 23:30", WEEK[0][1])
    score(study, "P01", "Ben", 4, "4 22:30", WEEK[0][1])
    assert said(study.seen_by("Cy"), "reviewed", "onset")[0] == ("04T23:30:00",)
    assert {row["method"] for row in exported(study, "detections")} == {*DETECTORS, "reviewed"}
    with pytest.raises(BlindedError):
        export_bytes(study.seen_by("Ben"), "detections")


def test_on_a_real_file_the_methods_are_those_of_detect_and_of_validate(shared, tmp_path):
    path = shutil.copy(next(shared.glob("studies/insomnia_actiwatch/P1161*")), tmp_path)

    def printed(*arguments):
        return pd.read_csv(io.StringIO(CliRunner().invoke(main, arguments).stdout))

    table = printed("export", str(tmp_path), "--format", "detections").set_index("method")
    for name in ("circacp", "hierarchy"):
        columns = ["night", "onset", "offset"]
        assert (
            table.loc[name, columns].values.tolist()
            == printed("detect", path, "--detector", name)[columns].values.tolist()
        )
    study = Study(tmp_path)
    review = next(study.reviews())
    rest, sleep = UnaidedAnalysis(study, review).vendors()
    for judged in (rest, sleep):
        assert table.loc[judged.method.name, "onset"].tolist() == [review.clock.iso(n.start) for n in judged.nights]
