from dataclasses import replace

import pytest

from sleepqc.analysis.result import Failure
from sleepqc.detectors.interface import Flag, NightConfidence
from sleepqc.quality.flags import FlaggedSleep
from sleepqc.review.decisions import Change, Mark
from sleepqc.review.history import Action, History
from sleepqc.review.queue import in_order, urgency, waiting_nights
from sleepqc.study.bulk import count_confident
from sleepqc.study.review_cache import ReviewCache
from sleepqc.study.study import Study
from tests.builders import decide, march, recording, review_of, span, with_sleep, write

FLAG = (Flag("short", "Very short."),)


@pytest.fixture(scope="module")
def week():
    """The watch is off for the night of 10 March."""
    return review_of(recording(off=[("10 18:00", "11 12:00")]))


def judged(week, name, confidences, flagged=()):
    """With a sleep on each day of March that is named, at this confidence."""
    sleep = tuple(
        FlaggedSleep(
            span(f"{day} 23:00", f"{day + 1} 07:00"), FLAG * (day in flagged), 0, sure and NightConfidence(sure)
        )
        for day, sure in confidences.items()
    )
    return replace(week, name=name, outcome=with_sleep(week.analysis, sleep))


def marked(review, key, text):
    change = Change("mark", key, None, Mark(text, "RA"))
    return replace(review, history=History((Action("t", "RA", "mark", None, "sha", (change,)),)))


def order(*reviews):
    nights = in_order(night for review in reviews for night in waiting_nights(review))
    return " ".join(f"{night.recording}{night.night.day}" for night in nights)


def test_doubtful_and_flagged_nights_come_first_then_empty_days_then_confident_nights(week):
    a = judged(week, "A", {4: 0.99, 5: 0.6, 6: 0.98, 7: 0.93, 8: None}, flagged=[6])  # no sleep found on the 9th
    b = judged(week, "B", {4: 0.2, 5: 0.95, 6: 0.7, 7: 0.94, 8: 0.96, 9: 0.97})
    assert order(a, b) == "A9 B4 A8 A5 B6 A6" + " A10 B10" + " A7 B7 B5 B8 B9 A4"
    assert order(marked(a, "excluded", "Withdrew"), replace(b, outcome=None)) == ""


def test_the_grid_follows_the_queue(week):
    sure = dict.fromkeys(range(4, 11), 0.99)
    reviews = [
        marked(judged(week, "excluded", sure | {5: 0.1}), "excluded", "Withdrew"),
        replace(week, name="unreadable", outcome=Failure("Empty.")),
        judged(week, "sure", sure),
        judged(week, "flagged", sure, flagged=[5, 6, 7]),
        judged(week, "doubtful", sure | {5: 0.4}),
    ]
    assert [each.name for each in sorted(reviews, key=urgency)] == [
        "doubtful",
        "flagged",
        "sure",
        "unreadable",
        "excluded",
    ]


def test_only_unflagged_sleeps_at_the_threshold_are_counted_and_none_under_a_ch_flag(week):
    review = judged(week, "A", {4: 0.9, 5: 0.899, 6: 0.99, 7: 0.96, 8: None}, flagged=[6])
    found = count_confident(waiting_nights(review))
    assert found.sleeps == {"A": [span("4 23:00", "5 07:00"), span("7 23:00", "8 07:00")]}
    assert (found.undecided, found.expected_wrong) == (7, pytest.approx(0.14))
    assert count_confident(waiting_nights(review), 0.95).nights == 1
    for key, text, nights in (("ch_flag", "confirmed", 0), ("ch_flag", "dismissed", 2), ("excluded", "Ill", 0)):
        assert count_confident(waiting_nights(marked(review, key, text))).nights == nights


def test_the_backlog_reads_again_only_what_changed_whoever_changed_it(tmp_path):
    write(tmp_path / "P01.csv")
    write(tmp_path / "P02.csv", recording(end="9 12:00"))
    study, elsewhere = Study(tmp_path), Study(tmp_path)
    review_cache = ReviewCache(study)
    assert [todo.status for todo in review_cache.todos().values()] == ["pending", "pending"]
    list(elsewhere.reviews(analyse=True))
    before = review_cache.todos()
    decide(elsewhere, "P01", "accept", march(5))
    after = review_cache.todos()
    assert [len(todos["P01"].nights) for todos in (before, after)] == [7, 6]
    assert after["P02"] is before["P02"]
    (tmp_path / "P02.csv").unlink()
    study.refresh()
    assert review_cache.todos().keys() == {"P01"}
