import pytest

from sleepqc.analysis.method import Method
from sleepqc.clock import Span
from sleepqc.review.edits import EditError
from sleepqc.study.bulk import accept_counted, last_batch, take_back
from sleepqc.study.study import Study
from tests.builders import at, decide, exported, march, night_of, recording, write

LETTERS = {"auto": "-", "bulk_accepted": "b", "accepted": "a", "edited": "e", "no_sleep": "n", "excluded": "x"}


@pytest.fixture
def study(tmp_path):
    write(tmp_path / "P01_a.csv", recording(end="8 12:00"))
    write(tmp_path / "P01_b.csv", recording(start="8 12:00"))
    return Study(tmp_path)


@pytest.fixture
def sleeps(study):
    return {review.name: [night.sleep for night in review.nights] for review in study.reviews(analyse=True)}


def statuses(study):
    """A letter for each night, as the disk has it."""
    return "".join(LETTERS[row["status"]] for row in exported(Study(study.root)))


def test_bulk_nights_finish_a_recording_but_are_not_reviewed_until_a_person_decides(study, sleeps):
    review = decide(study, "P01_a", "accept_confident", counted=tuple(sleeps["P01_a"]))
    assert [(night.sleep, night.reviewed) for night in review.nights] == [(sleep, False) for sleep in sleeps["P01_a"]]
    row = exported(study, "recordings")[0]
    assert (row["nights_reviewed"], row["nights_bulk_accepted"], row["status"]) == ("0", "4", "reviewed")

    assert night_of(decide(study, "P01_a", "accept", march(4)), 4).reviewed
    decide(study, "P01_a", "move", march(5), time=at("5 23:40"))
    assert statuses(study) == "aebb---"
    for expected in ("abbb---", "bbbb---", "-------"):
        decide(study, "P01_a", "undo")
        assert statuses(study) == expected


def test_the_studys_undo_outlives_a_restart_and_a_join_and_spares_what_a_person_decided(study, sleeps):
    accept_counted(study, {"P01_a": sleeps["P01_a"][:1]}, "First")
    accept_counted(study, {"P01_a": sleeps["P01_a"][1:], "P01_b": sleeps["P01_b"]}, "Second")
    decide(study, "P01_a", "accept", march(5))
    decide(study, "P01_b", "no_sleep", march(9))
    joined = study.join(list(study.entries.values()), "RA")
    assert statuses(study) == "babbbnb"
    study.separate(joined, "RA")
    study.join(list(study.entries.values()), "RA")

    study = Study(study.root)
    for reviewer, nights, expected in (("Second", 4, "ba---n-"), ("First", 1, "-a---n-")):
        batch = last_batch(study.reviews())
        assert (batch.reviewer, batch.nights, take_back(study, batch.name, "RA")) == (reviewer, nights, nights)
        assert statuses(study) == expected
    assert (last_batch(study.reviews()), take_back(study, "", "RA")) == (None, 0)


def test_a_recordings_undo_does_not_bring_back_what_the_study_took_back(study, sleeps):
    decide(study, "P01_a", "note", march(4), text="Before")
    accept_counted(study, sleeps, "RA")
    take_back(study, last_batch(study.reviews()).name, "RA")
    review = decide(study, "P01_a", "undo")
    assert (review.nights_decided, night_of(review, 4).note, review.history.to_undo) == (0, "", None)


def test_nothing_is_accepted_if_any_counted_night_has_changed(study, sleeps):
    last = sleeps["P01_b"][-1]
    for changed in ({"P01_b": [Span(last.start + 60, last.end)]}, {"P01_b": [last, last]}, {"Gone": [last]}):
        with pytest.raises(EditError, match="none was accepted"):
            accept_counted(study, sleeps | changed, "RA")
    decide(study, "P01_b", "no_sleep", march(9))
    with pytest.raises(EditError, match="P01_b have changed"):
        accept_counted(study, sleeps, "RA")
    assert statuses(study) == "-----n-"


def test_a_new_detector_leaves_bulk_nights_as_they_were_counted(study, sleeps):
    accept_counted(study, sleeps, "RA")
    study.set_method(Method("tudor-locke"), "RA", study.entries["P01_a"], whole_study=True)
    assert {review.name: [night.sleep for night in review.nights] for review in study.reviews(analyse=True)} == sleeps
    assert statuses(study) == "bbbbbbb"
