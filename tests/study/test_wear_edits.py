"""Marks of wear and trims go into the analysis, so these use a whole study."""

import numpy as np
import pytest

from sleepqc.analysis.pipeline import analyse
from sleepqc.analysis.wear_edits import WearEdits, trimmed
from sleepqc.clock import MINUTE
from sleepqc.readers import read
from sleepqc.review.edits import EditError
from sleepqc.study.study import Study
from tests.builders import WEEK, at, codes, decide, exported, march, night_of, recording, span, write
from tests.raw_data import simulated_raw

STILL = ("7 23:00", "8 07:00")


@pytest.fixture
def study(tmp_path):
    """The night of the 7th is so still that it reads as off wrist."""
    write(tmp_path / "P01.csv", recording(zeros=[STILL]))
    return Study(tmp_path)


def mark(study, command, start, end, day=5, **details):
    return decide(study, "P01", command, march(day), span=span(start, end), **details)


def test_time_marked_off_wrist_is_no_sleep_and_no_wear(study):
    before = exported(study, "recordings")[0]
    review = mark(study, "off_wrist", "5 22:00", "6 08:00")
    assert (night_of(review, 5).sleep, "off_wrist" in codes(night_of(review, 5))) == (None, True)
    scored = study.signals(review).scored
    assert np.isnan(scored.within(span("5 22:00", "6 08:00")).values).all()
    after = exported(study, "recordings")[0]
    assert float(before["wear_percent"]) - float(after["wear_percent"]) == pytest.approx(100 * 10 / 168, abs=0.1)
    assert after["mesor"] != before["mesor"]
    assert night_of(decide(study, "P01", "undo"), 5).sleep == span(*WEEK[1])


def test_a_sleep_that_begins_soon_after_a_long_mark_is_flagged(study):
    night = night_of(mark(study, "off_wrist", "5 18:00", "5 22:45"), 5)
    assert (night.sleep, "off_wrist" in codes(night)) == (span(*WEEK[1]), True)


def test_time_marked_as_worn_is_searched_for_sleep(study):
    assert night_of(study.review(study.entries["P01"], analyse=True), 7).sleep is None
    review = mark(study, "worn", "7 22:00", "8 08:00", 7)
    assert review.analysis.wear.off_wrist == ()
    assert night_of(review, 7).sleep.overlap(span(*STILL)) > 7.5 * 3600


def test_marking_part_of_a_stillness_as_worn_leaves_the_rest_off_wrist(study):
    assert mark(study, "worn", "8 00:00", "8 06:00", 7).analysis.wear.off_wrist[-1].start == at("8 06:00")


def test_a_mark_replaces_what_it_covers_and_joins_its_like(study):
    mark(study, "off_wrist", "5 13:00", "5 18:00")
    edits = mark(study, "worn", "5 14:00", "5 15:00").decisions.wear_edits
    assert edits.off_wrist == (span("5 13:00", "5 14:00"), span("5 15:00", "5 18:00"))
    edits = mark(study, "off_wrist", "5 14:00", "5 15:00").decisions.wear_edits
    assert edits == WearEdits(off_wrist=(span("5 13:00", "5 18:00"),))
    assert decide(study, "P01", "off_wrist", march(5), was=edits.off_wrist[0]).decisions.wear_edits == WearEdits()


def test_a_mark_changes_no_decided_night(study):
    decide(study, "P01", "accept", march(5))
    assert night_of(mark(study, "off_wrist", "5 22:00", "6 08:00"), 5).sleep == span(*WEEK[1])


def test_a_trimmed_recording_is_analysed_as_a_file_of_that_length_would_be(study, tmp_path_factory):
    mark(study, "trim_start", "4 12:00", "5 15:00")
    review = mark(study, "trim_end", "10 18:00", "11 12:00")
    lines = (study.root / "P01.csv").read_text().splitlines()
    short = tmp_path_factory.mktemp("short") / "P01.csv"
    short.write_text("\n".join([lines[0], *(x for x in lines[1:] if "2024-03-05T15" <= x < "2024-03-10T18")]))
    expected = analyse(read(short)).analysis
    assert (review.analysis.span, review.analysis.wear) == (span("5 15:00", "10 18:00"), expected.wear)
    assert review.analysis.results == expected.results


def test_trimmed_nights_keep_their_rows_and_their_decisions(study):
    decide(study, "P01", "move", march(4), time=at("4 23:30"))
    mark(study, "trim_start", "4 12:00", "6 15:00")
    rows = exported(study)
    assert [(row["status"], row["onset"], row["reason"]) for row in rows[:2]] == 2 * [
        ("excluded", "", "Trimmed from the recording")
    ]
    assert (len(rows), rows[2]["status"], exported(study, "recordings")[0]["trimmed_min"]) == (7, "auto", "3060")
    with pytest.raises(EditError, match="trimmed"):
        decide(study, "P01", "add", march(5))
    assert night_of(decide(study, "P01", "trim_start", march(4)), 4).sleep == span("4 23:30", "5 07:00")


def test_a_trim_cuts_through_no_decided_sleep_and_leaves_some_data(study):
    decide(study, "P01", "accept", march(5))
    with pytest.raises(EditError, match="cut through a decided sleep of Tue 5 Mar"):
        mark(study, "trim_end", "6 03:00", "11 12:00")
    with pytest.raises(EditError, match="less than an hour"):
        mark(study, "trim_end", "4 12:30", "11 12:00")


def test_raw_series_are_trimmed_in_step():
    whole = simulated_raw([], "4 12:00", "4 20:00")
    kept = trimmed(whole, whole.span_of(100, 400))
    assert kept.span == whole.span_of(100, 400)
    np.testing.assert_array_equal(kept.raw.second_means, whole.raw.second_means[100 * MINUTE : 400 * MINUTE])
    np.testing.assert_array_equal(kept.raw.angle, whole.raw.angle[1200:4800])
    np.testing.assert_array_equal(kept.raw.sd, whole.raw.sd[100:400])


def test_marks_follow_their_files_through_a_join_and_back(tmp_path):
    write(tmp_path / "P01_a.csv", recording(end="7 12:00"))
    write(tmp_path / "P01_b.csv", recording(start="7 12:00"))
    study, marks = Study(tmp_path), {"P01_a": span("5 14:00", "5 15:00"), "P01_b": span("9 14:00", "9 15:00")}
    for name, marked in marks.items():
        decide(study, name, "off_wrist", march(5 if name == "P01_a" else 9), span=marked)
    joined = study.join(list(study.entries.values()), "RA")
    assert study.review(joined, analyse=True).analysis.wear.off_wrist == tuple(marks.values())
    study.separate(joined, "RA")
    assert {each.name: each.decisions.wear_edits.off_wrist[0] for each in study.reviews()} == marks
