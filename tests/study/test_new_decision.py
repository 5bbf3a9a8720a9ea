"""A kind of decision that is only declared is logged, undone, reset, audited and adjudicated like the others."""

from dataclasses import dataclass

import pytest
from pydantic import TypeAdapter

from sleepqc.clock import Span
from sleepqc.review.decisions import SUBJECTS, NightScoring
from sleepqc.review.edits import NIGHT_RULES
from sleepqc.store.schema import ADAPTERS
from sleepqc.study.second_review import assign
from tests.builders import at, exported, span
from tests.two_reviewers import act, score, study_of

EARLY, LATE = span("5 21:00", "5 22:00"), span("5 22:00", "5 22:30")


@dataclass(frozen=True)
class Reading(NightScoring):
    day: Span
    span: Span

    def audit_fields(self):
        return {"reading_from": self.span.start}


def read_in_bed(review, night, edit):
    return review.decisions.change("reading", str(night.day.start), Reading(night.day, edit.span))


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.setitem(SUBJECTS, "reading", Reading)
    monkeypatch.setitem(ADAPTERS, "reading", TypeAdapter(Reading))
    monkeypatch.setitem(NIGHT_RULES, "read", read_in_bed)
    return study_of(tmp_path, "P01")


def standing(review):
    return [each.span for each in review.decisions.of(Reading).values()]


def test_it_is_logged_reset_undone_and_shown_in_the_history(study):
    act(study, "P01", "Ann", "read", 5, span=EARLY)
    assert standing(act(study, "P01", "Ann", "reset", 5)) == []
    act(study, "P01", "Ann", "undo")
    assert standing(study.review(study.entries["P01"])) == [EARLY]
    rows = [(row["action"], row["night"], row["item"], row["new"]) for row in exported(study, "history")]
    assert rows == [
        ("read", "2024-03-05", "reading_from", "2024-03-05T21:00:00"),
        ("reset", "2024-03-05", "reading_from", ""),
        ("undo", "2024-03-05", "reading_from", "2024-03-05T21:00:00"),
    ]


def test_a_dispute_is_settled_with_all_that_the_chosen_reviewer_decided(study):
    assign(study, ["P01"], "Ben", "Ann")
    act(study, "P01", "Ann", "read", 5, span=EARLY)
    act(study, "P01", "Ann", "bed", 5, span=span("5 22:00", "6 08:00"))
    act(study, "P01", "Ben", "read", 5, span=LATE)
    score(study, "P01", "Ben", 5, "6 00:30", "6 07:00")

    second = act(study, "P01", "Cy", "use_second", 5)
    assert (standing(second), second.nights[1].sleep.start, second.nights[1].bed) == ([LATE], at("6 00:30"), None)
    first = act(study, "P01", "Cy", "use_first", 5)
    assert (standing(first), first.nights[1].bed) == ([EARLY], span("5 22:00", "6 08:00"))
