"""Changing the detector or its settings."""

from dataclasses import replace

import pytest

from sleepqc.analysis.method import Method
from sleepqc.analysis.pipeline import analyse
from sleepqc.errors import SleepQCError
from sleepqc.review.edits import Edit
from sleepqc.study.study import Study
from tests.builders import WEEK, at, codes, march, night_of, recording, write
from tests.raw_data import simulated_raw


@pytest.fixture
def study(tmp_path):
    write(tmp_path / "P01.csv")
    write(tmp_path / "P02.csv", recording(WEEK[:5], end="9 12:00"))
    return Study(tmp_path)


def detectors(study):
    return [review.analysis.detector for review in Study(study.root).reviews(analyse=True)]


def test_a_recordings_own_choice_outranks_the_studys_until_the_studys_is_set_from_it(study):
    first, second = study.entries.values()
    study.set_method(Method("dpsleep"), "RA", first, whole_study=False)
    assert detectors(study) == ["dpsleep", "consensus"]
    study.set_method(Method("stc"), "RA", second, whole_study=True)
    assert detectors(study) == ["dpsleep", "stc"]
    study.set_method(Method(), "RA", first, whole_study=True)
    assert detectors(study) == ["consensus", "consensus"]


def test_a_new_detector_reruns_and_touches_no_decided_night(study):
    entry = study.entries["P01"]
    study.apply(entry, Edit("a", "RA", "accept", march(5)))
    before, _ = study.apply(entry, Edit("b", "RA", "move", march(6), time=at("6 23:30")))
    study.set_method(Method("tudor-locke"), "RA", entry, whole_study=False)
    assert study.review(entry).status == "pending"

    after = study.review(entry, analyse=True)
    for day in (5, 6):
        old, new = night_of(before, day), night_of(after, day)
        assert replace(new, proposed=None) == replace(old, proposed=None)
    assert night_of(after, 7).detector == "tudor-locke"
    assert (after.history.to_undo.command, codes(after)) == ("move", [])


def test_a_decided_night_keeps_the_flags_that_its_reviewer_saw(tmp_path):
    write(tmp_path / "P01.csv", recording(quiet=[("6 19:30", "6 23:00")]))
    study = Study(tmp_path)
    entry = study.entries["P01"]
    study.apply(entry, Edit("a", "RA", "accept", march(6)))
    study.set_method(Method("tudor-locke", {"tudor-locke": {"shortest_min": 600}}), "RA", entry, whole_study=True)
    review = study.review(entry, analyse=True)
    assert [codes(night_of(review, day)) for day in (5, 6)] == [["no_sleep_found"], ["unusual_time"]]


def test_choosing_wacsaw_for_a_study_leaves_its_count_recordings_their_nights(study):
    study.set_method(Method("wacsaw"), "RA", study.entries["P01"], whole_study=True)
    assert detectors(study) == ["consensus", "consensus"]


def test_a_setting_reaches_the_detector(study):
    entry = study.entries["P01"]
    study.set_method(Method.checked(None, {"circacp": {"night_fraction": "0,5"}}), "RA", entry, whole_study=True)
    review = study.review(entry, analyse=True)
    [fit] = review.analysis.fits
    assert fit.rough_sleep(study.signals(review).stretches[fit.span]).mean() == pytest.approx(0.5, abs=0.01)


def test_the_angle_rules_limits_are_settings():
    source = simulated_raw(WEEK[:1], "4 22:00", "5 08:00")  # the sleeper turns at least every 21 minutes
    usual, strict = (analyse(source, Method(None, {"scoring": {"still_min": n}})).signals.scored for n in (5, 25))
    assert usual.values.sum() > 450
    assert strict.values.sum() < usual.values.sum() / 2


def test_only_what_differs_from_the_defaults_is_kept():
    given = {"circacp": {"edge_penalty": "50"}, "scoring": {"rescore": True, "threshold": "file"}}
    assert Method.checked("stc", given) == Method("stc", {"scoring": {"rescore": True}})


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"circacp": {"edge_penalty": "lots"}}, "give a number from 0 to 500"),
        ({"circacp": {"edge_penalty": "inf"}}, "give a number from 0 to 500"),
        ({"circacp": {"speed": 1}}, "no setting called speed. Choose from: night_fraction, edge_penalty"),
        ({"scoring": {"scorer": "mine"}}, "choose from device, "),
        ({"scoring": {"rescore": "maybe"}}, "give true or false"),
    ],
)
def test_a_wrong_setting_is_refused_with_what_would_do(values, message):
    with pytest.raises(SleepQCError, match=message):
        Method.checked(None, values)
