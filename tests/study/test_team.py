"""Sign-off, the blind second review, adjudication, stale edits and the history, through a study's log."""

import json
import shutil

import pytest

from sleepqc import __version__
from sleepqc.analysis.method import Method
from sleepqc.review.blinding import BlindedError, may_see
from sleepqc.review.edits import EditError
from sleepqc.review.flags import recording_flags
from sleepqc.review.pairs import disputes, night_pairs
from sleepqc.review.queue import is_clear, waiting_nights
from sleepqc.review.stale import ConflictError
from sleepqc.study.bulk import accept_counted, count_confident, last_batch, take_back
from sleepqc.study.review_cache import ReviewCache
from sleepqc.study.second_review import assign
from sleepqc.study.study import Study
from tests.builders import WEEK, at, decide, exported, march, night_of, recording, span, write

DAYS = (4, 5, 6)


@pytest.fixture
def study(tmp_path):
    write(tmp_path / "P01.csv", recording(end="7 12:00"))
    return Study(tmp_path)


def by(study, reviewer, command, day=None, **details):
    return decide(study, "P01", command, day and march(day), reviewer, **details)


def seen_by(study, reviewer):
    return next(study.seen_by(reviewer).reviews(analyse=True))


def finish(study, reviewer):
    for day in DAYS:
        by(study, reviewer, "accept", day)
    return by(study, reviewer, "sign_off")


@pytest.fixture
def twice(study):
    """The reviewers are 60 min apart on the 5th, and exactly the tolerance apart on the 6th."""
    by(study, "First", "move", 5, time=at("5 23:10"))
    assign(study, ["P01"], "Second", "Lead")
    by(study, "second", "move", 5, time=at("6 00:10"))
    by(study, "Second", "move", 6, edge="offset", time=at("7 07:30"))
    for reviewer in ("First", "Second"):
        finish(study, reviewer)
    return study


def test_only_a_finished_recording_is_signed_off_and_then_nothing_changes_until_it_is_reopened(study):
    with pytest.raises(EditError, match="Decide every night"):
        by(study, "RA", "sign_off")
    assert finish(study, "RA").signed_off.reviewer == "RA"
    attempts = {"no_sleep": {}, "note": {"text": "x"}, "undo": {}, "off_wrist": {"span": span("5 13:00", "5 14:00")}}
    for command, details in attempts.items():
        with pytest.raises(EditError, match="signed off by RA"):
            by(study, "RA", command, 5, **details)
    with pytest.raises(EditError, match="signed off by RA"):
        study.set_method(Method("circacp"), "RA", study.entries["P01"], whole_study=False)
    assert exported(study, "recordings")[0]["signed_off_by"] == "RA"
    with pytest.raises(EditError, match="Say why"):
        by(study, "Lead", "reopen")
    assert not by(study, "Lead", "reopen", text="New diary").signed_off
    last = exported(study, "history")[-1]
    assert [last[key] for key in ("action", "reviewer", "old", "reason")] == [
        "reopen",
        "Lead",
        "signed off",
        "New diary",
    ]
    assert night_of(by(study, "RA", "undo"), 6).status == "auto"


def test_taking_back_a_bulk_acceptance_spares_a_recording_that_is_signed_off(study):
    accept_counted(study, count_confident(waiting_nights(seen_by(study, "RA")), 0).sleeps, "RA")
    batch = last_batch(study.reviews())
    by(study, "RA", "sign_off")
    assert (last_batch(study.reviews()), take_back(study, batch.name, "RA")) == (None, 0)


def test_the_second_reviewer_sees_nothing_of_the_first_and_changes_nothing_of_it(study):
    untouched = seen_by(study, "Second")
    by(study, "First", "move", 5, time=at("5 23:40"))
    by(study, "First", "note", 5, text="Party")
    by(study, "First", "nap", 6, span=span("6 14:00", "6 15:00"))
    by(study, "First", "off_wrist", 4, span=span("4 22:00", "5 08:00"))
    by(study, "First", "flag_recording", text="Odd")
    assign(study, ["P01"], "Second", "Lead")
    first = seen_by(study, "First").final_nights

    blind = seen_by(study, "SECOND")
    assert (blind.final_nights, blind.analysis) == (untouched.nights, untouched.analysis)
    assert recording_flags(blind) == recording_flags(untouched)
    assert (night_pairs(blind), blind.history.to_undo) == ({}, None)
    assert [action.command for action in blind.history.actions if may_see(blind, action)] == ["assign"]
    assert not any(is_clear(blind, night) for night in blind.nights)
    assert night_of(by(study, "Second", "no_sleep", 5), 5).status == "no_sleep"
    assert seen_by(study, "First").final_nights == first
    assert night_of(by(study, "Second", "undo"), 5).status == "auto"


def test_the_background_analysis_covers_the_second_reviewers_wear_too(study, cache_folder):
    assign(study, ["P01"], "Second", "Lead")
    by(study, "Second", "off_wrist", 5, span=span("5 13:00", "5 14:00"))
    shutil.rmtree(cache_folder)
    assert [task.edits.off_wrist for task in study.pending()] == [(), (span("5 13:00", "5 14:00"),)]


@pytest.mark.parametrize("typed", ["Zoë  Lee", "Zoe\u0308 Lee", " ZOË\u00a0lee", "\uff3aoë Lee"])
def test_the_second_reviewer_stays_blind_however_they_spell_their_name(study, typed):
    by(study, "First", "move", 5, time=at("5 23:40"))
    assign(study, ["P01"], "Zoë Lee", "Lead")
    assert night_of(seen_by(study, typed), 5).status == "auto"
    with pytest.raises(BlindedError):
        exported(study.seen_by(typed))
    assert night_of(by(study, typed, "no_sleep", 5), 5).reviewer == "Zoë Lee"
    assert night_of(seen_by(study, "First"), 5).sleep.start == at("5 23:40")


def test_a_study_that_is_bound_to_a_viewer_follows_the_folder_and_leaves_other_viewers_alone(study):
    bound = study.seen_by("Second")
    write(study.root / "P02.csv")
    bound.refresh()
    assert (list(study.entries), study.viewer, bound.viewer) == (["P01", "P02"], "", "Second")


def test_each_viewer_has_their_own_nights_to_do(study):
    assign(study, ["P01"], "Second", "Lead")
    by(study, "First", "accept", 5)
    review_cache, left = ReviewCache(study), {}
    for name in ("First", "Second", "First"):
        study.viewer = name
        left[name] = len(review_cache.todos()["P01"].nights)
    assert left == {"First": 2, "Second": 3}


def test_a_dispute_is_open_to_a_third_person_at_once_and_to_the_reviewers_once_signed_off(study):
    assign(study, ["P01"], "Second", "Lead")
    by(study, "Second", "no_sleep", 5)
    by(study, "First", "accept", 5)

    def judges():
        return [name for name in ("Third", "First", "Second") if disputes(seen_by(study, name)) == [march(5)]]

    assert judges() == ["Third"]
    assert by(study, "First", "move", 5, time=at("5 23:05")).history.actions[-1].layer == "primary"
    finish(study, "First")
    assert judges() == ["Third", "First"]
    finish(study, "Second")
    assert judges() == ["Third", "First", "Second"]


def test_once_they_have_seen_each_others_review_neither_can_copy_it(twice):
    before = night_pairs(seen_by(twice, ""))
    with pytest.raises(EditError, match="second review is closed"):
        by(twice, "Second", "reopen", text="Slip")
    by(twice, "First", "reopen", text="Slip")
    with pytest.raises(EditError, match="second review is closed"):
        by(twice, "Second", "no_sleep", 4)
    assert night_pairs(by(twice, "First", "move", 5, time=at("6 00:10"))) == before
    assert {action.reviewer for action in seen_by(twice, "").history.actions if action.layer == "second"} == {"Second"}


def test_the_last_sign_off_shows_the_second_reviewer_the_first_reviews_own_analysis(study):
    assign(study, ["P01"], "Second", "Lead")
    by(study, "First", "trim_end", 6, span=span("7 09:00", "7 12:00"))
    finish(study, "First")
    with pytest.raises(EditError, match="same method"):
        study.set_method(Method("circacp"), "Second", study.entries["P01"], whole_study=False)
    assert finish(study, "Second").analysis == seen_by(study, "First").analysis


def test_a_nap_that_only_one_reviewer_saw_is_adjudicated_and_a_note_is_not(study):
    assign(study, ["P01"], "Second", "Lead")
    by(study, "First", "note", 5, text="Party")
    by(study, "Second", "nap", 5, span=span("5 14:00", "5 14:31"))
    for reviewer in ("First", "Second"):
        finish(study, reviewer)
    assert night_of(by(study, "Third", "use_second", 5), 5).naps == (span("5 14:00", "5 14:31"),)
    assert [row["item"] for row in exported(study, "history") if row["layer"] == "adjudicated"] == ["naps"]
    assert night_of(by(study, "Third", "use_first", 5), 5).naps == ()


def test_only_nights_beyond_the_tolerance_are_disputed(twice):
    assert disputes(seen_by(twice, "Third")) == [march(5)]
    twice.change_settings(tolerance_min=29)
    assert disputes(seen_by(twice, "Third")) == [march(5), march(6)]


@pytest.mark.parametrize(
    ("command", "details", "onset"),
    [
        ("accept", {}, "2024-03-05T23:10:00"),
        ("use_first", {}, "2024-03-05T23:10:00"),
        ("use_second", {}, "2024-03-06T00:10:00"),
        ("move", {"time": at("5 23:45")}, "2024-03-05T23:45:00"),
        ("exclude", {"text": "Unclear"}, ""),
    ],
)
def test_adjudication_is_final_and_leaves_both_reviews_as_they_were(twice, command, details, onset):
    before = exported(twice)[1]
    assert (before["final_decision"], before["reviewer"], before["reviewers_differ"]) == ("primary", "First", "1")
    assert disputes(by(twice, "Third", command, 5, **details)) == []
    row = exported(twice)[1]
    assert (row["onset"], row["final_decision"], row["reviewer"]) == (onset, "adjudicated", "Third")
    assert (row["first_onset"], row["second_onset"]) == ("2024-03-05T23:10:00", "2024-03-06T00:10:00")
    assert disputes(by(twice, "Third", "undo")) == [march(5)]
    assert exported(twice)[1] == before | {"revision": "11"}


def test_an_adjudication_can_be_changed_and_withdrawn_but_other_nights_stay_locked(twice):
    by(twice, "Third", "use_second", 5)
    assert night_of(by(twice, "Third", "move", 5, edge="offset", time=at("6 08:00")), 5).sleep == span(
        "6 00:10", "6 08:00"
    )
    assert night_of(by(twice, "Third", "use_first", 5), 5).sleep == span("5 23:10", "6 07:00")
    assert disputes(by(twice, "Third", "reset", 5)) == [march(5)]
    with pytest.raises(EditError, match="signed off"):
        by(twice, "Third", "no_sleep", 6)


def test_an_edit_goes_nowhere_if_its_page_showed_another_layer(study):
    assign(study, ["P01"], "Second", "Lead")
    with pytest.raises(EditError, match="was assigned"):
        by(study, "Second", "accept", 5, view="final")


STALE = {"revision": 0, "seen": span(*WEEK[1])}


@pytest.mark.parametrize(
    ("command", "details", "sleep"),
    [
        ("accept", {}, span(*WEEK[1])),
        ("move", {"edge": "offset", "time": at("6 08:00")}, span("5 23:00", "6 08:00")),
        ("no_sleep", {}, None),
        ("reset", {}, span(*WEEK[1])),
        ("undo", {}, span(*WEEK[1])),
    ],
)
def test_a_stale_edit_is_held_back_until_its_reviewer_insists(study, command, details, sleep):
    (theirs,) = by(study, "First", "move", 5, time=at("5 23:40")).history.actions
    with pytest.raises(ConflictError) as conflict:
        by(study, "Other", command, 5, **STALE, **details)
    assert conflict.value.theirs == [theirs] == list(seen_by(study, "").history.actions)
    review = by(study, "Other", command, 5, known=(theirs.token,), insist=True, **STALE, **details)
    assert night_of(review, 5).sleep == sleep


def test_what_clashes_with_nothing_is_no_conflict(study):
    by(study, "First", "accept", 5)
    assert len(by(study, "Other", "accept", 5, **STALE).history.actions) == 1
    own = by(study, "Other", "no_sleep", 6, revision=0).history.actions[-1]
    assert night_of(by(study, "Other", "reset", 6, revision=0, known=(own.token,)), 6).status == "auto"


def test_nobody_undoes_anothers_work_or_signs_off_unseen_changes_unawares(study):
    for day in DAYS:
        by(study, "First", "accept", day)
    with pytest.raises(ConflictError):
        by(study, "Other", "undo", revision=3)
    with pytest.raises(ConflictError):
        by(study, "Other", "sign_off", revision=2)


def test_a_conflict_never_shows_the_first_review_to_the_second_reviewer(study):
    assign(study, ["P01"], "Second", "Lead")
    by(study, "First", "no_sleep", 5)
    assert night_of(by(study, "Second", "accept", 5, **STALE), 5).status == "accepted"


def test_the_history_says_who_changed_what_why_and_what_made_the_automatic_value(study):
    entry = study.entries["P01"]
    study.set_method(Method.checked("circacp", {"circacp": {"night_fraction": 0.2}}), "Lead", entry, whole_study=True)
    auto = exported(study)[1]["auto_onset"]
    by(study, "RA", "move", 5, time=at("5 23:40"), text="=Snapped")
    study.set_method(None, "Lead", entry, whole_study=True)
    by(study, "Other", "move", 5, time=at("5 23:50"))
    by(study, "Other", "undo")

    rows = exported(study, "history")
    assert [(row["recording"], row["reviewer"], row["item"]) for row in rows[:2]] == 2 * [("", "Lead", "method")]
    assert [
        [row[key] for key in ("entry", "reviewer", "action", "item", "old", "new", "reason")] for row in rows[2:]
    ] == [
        ["1", "RA", "move", "onset", auto, "2024-03-05T23:40:00", "'=Snapped"],
        ["1", "RA", "move", "status", "auto", "edited", "'=Snapped"],
        ["2", "Other", "move", "onset", "2024-03-05T23:40:00", "2024-03-05T23:50:00", ""],
        ["3", "Other", "undo", "onset", "2024-03-05T23:50:00", "2024-03-05T23:40:00", ""],
    ]
    for row in rows[2:]:
        assert (row["detector"], row["auto_onset"], row["sleepqc_version"]) == ("circacp", auto, __version__)
        assert json.loads(row["settings"]) == {"circacp": {"night_fraction": 0.2}}
        assert row["time"].endswith("+00:00")


def test_the_history_holds_every_layer_and_shows_an_adjudication_against_the_first_review(twice):
    by(twice, "Third", "use_second", 5)
    onsets = [row for row in exported(twice, "history") if (row["night"], row["item"]) == ("2024-03-05", "onset")]
    assert [(row["layer"], row["old"][11:16], row["new"][11:16]) for row in onsets] == [
        ("primary", "23:00", "23:10"),
        ("second", "23:00", "00:10"),
        ("adjudicated", "23:10", "00:10"),
    ]


def test_restoring_brings_back_a_nights_wear_and_note_too_under_the_restorers_name(study):
    by(study, "RA", "note", 5, text="Party")
    by(study, "RA", "off_wrist", 5, span=span("5 13:00", "5 14:00"))
    then = by(study, "RA", "move", 5, time=at("5 23:40"))
    by(study, "RA", "note", 5, text="")
    by(study, "RA", "worn", 5, span=span("5 13:00", "5 15:00"))
    by(study, "RA", "no_sleep", 5)
    review = by(study, "Lead", "restore", 5, entry=then.history.actions[-1].token)
    night = night_of(review, 5)
    assert (night.sleep, night.note, night.reviewer) == (span("5 23:40", "6 07:00"), "Party", "Lead")
    assert review.analysis == then.analysis
