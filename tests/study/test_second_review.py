import hashlib

import pytest

from sleepqc.errors import SleepQCError
from sleepqc.review.review import Review
from sleepqc.store.accounts import Accounts
from sleepqc.study import second_review
from tests.two_reviewers import act, study_of


@pytest.fixture
def study(tmp_path):
    (tmp_path / "broken.csv").write_text("timestamp,activity\n2024-03-04 12:00,1\n")
    return study_of(tmp_path, "P01", "P02")


def sent(study):
    return {review.name: review.history.second_reviewer for review in second_review.assigned(study)}


def test_a_sample_depends_on_its_seed_and_the_names_alone():
    reviews = [Review(f"P{i:02}", "", "", "", None) for i in range(100)]
    drawn = second_review.draw_sample(reviews, 7, 3, "Ben")
    ranked = sorted((review.name for review in reviews), key=lambda n: hashlib.sha256(f"3 {n}".encode()).hexdigest())
    assert (drawn.names, drawn.reason) == (sorted(ranked[:7]), "7% sample with seed 3: 7 of 100 recordings")
    assert second_review.draw_sample(reviews[::-1], 7, 3, "Ben") == drawn
    assert second_review.draw_sample(reviews, 7, 4, "Ben").names != drawn.names
    assert [len(second_review.draw_sample(reviews, share, 3, "Ben").names) for share in (1e-12, 7.1, 100)] == [
        1,
        8,
        100,
    ]
    for share in (0, -1, 101, float("nan")):
        with pytest.raises(SleepQCError, match="above 0%"):
            second_review.draw_sample(reviews, share, 3, "Ben")


def test_one_recording_that_cannot_go_stops_them_all_and_is_never_drawn(study):
    act(study, "P02", "ben", "accept", 5)
    refusals = {"P02": "has nights that Ben has reviewed", "broken": "cannot be read", "P03": "no recording called"}
    for name, why in refusals.items():
        with pytest.raises(SleepQCError, match=why):
            second_review.assign(study, ["P01", name], "Ben", "Ann")
    assert sent(study) == {}
    assert second_review.draw_sample(study.reviews(), 100, 1, "Ben").names == ["P01"]
    act(study, "P01", "Ann", "exclude_recording", text="Wrong wrist")
    with pytest.raises(SleepQCError, match="No recording can go to Ben"):
        second_review.draw_sample(study.reviews(), 100, 1, "Ben")


def test_sending_is_logged_with_its_reason_and_a_refusal_tells_nothing_of_the_first_review(study):
    second_review.assign(study, ["P01", "P01.csv"], " Ben ", "Ann", "By lot")
    (action,) = study.review(study.entries["P01"]).history.actions
    assert (action.reviewer, action.reason, sent(study)) == ("Ann", "By lot", {"P01": "Ben"})
    act(study, "P01", "Ann", "exclude_recording", text="Wrong wrist")
    with pytest.raises(SleepQCError, match=r"^P01 already has a second reviewer, Ben\.$"):
        second_review.assign(study, ["P01"], "Cy", "Ben")


def test_a_begun_review_is_withdrawn_only_by_another_and_goes_back_only_to_its_reviewer(study):
    second_review.assign(study, ["P01", "P02"], "Ben", "Ann")
    act(study, "P02", "Ben", "accept", 5)
    with pytest.raises(SleepQCError, match="someone else"):
        second_review.withdraw(study, ["P01", "P02"], "ben")
    second_review.withdraw(study, ["P01", "P02"], "Ann")
    with pytest.raises(SleepQCError, match="P01 has no second reviewer"):
        second_review.withdraw(study, ["P01"], "Ann")
    with pytest.raises(SleepQCError, match="only go back to Ben"):
        second_review.assign(study, ["P02"], "Cy", "Ann")
    second_review.assign(study, ["P01"], "Cy", "Ann")
    second_review.assign(study, ["P02"], "Ben", "Ann")
    assert study.seen_by("Ben").review(study.entries["P02"]).nights_reviewed == 1


def test_with_accounts_the_second_reviewer_must_have_one(study):
    Accounts(study.state).add("Ben", "a long password")
    for name, why in (("Cy", "no account called Cy"), (" ", "Give the second reviewer's name")):
        with pytest.raises(SleepQCError, match=why):
            second_review.assign(study, ["P01"], name, "Ann")
    second_review.assign(study, ["P01"], "BEN", "Ann")
    assert sent(study) == {"P01": "Ben"}
