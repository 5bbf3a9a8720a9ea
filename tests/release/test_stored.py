"""What users stored with release 0.1.0 opens whole. No later change may alter what these tests expect."""

import json
import sqlite3
from contextlib import closing
from dataclasses import asdict
from datetime import date

import pytest

from sleepqc.store.accounts import Accounts
from sleepqc.study.study import Study
from tests.builders import decide

LOG = ".sleepqc/decisions.sqlite"
ACTION = ("token", "at", "reviewer", "layer", "command", "file_sha256", "reason")


def released_actions(release):
    """By token, read with plain SQL from the file that the release wrote."""
    with closing(sqlite3.connect(f"{(release / 'study' / LOG).as_uri()}?immutable=1", uri=True)) as db:
        db.row_factory = sqlite3.Row
        actions = {}
        for row in db.execute("SELECT * FROM actions").fetchall():
            changes = db.execute("SELECT * FROM changes WHERE action = ? ORDER BY rowid", (row["seq"],))
            actions[row["token"]] = {
                **{name: row[name] for name in ACTION},
                "day": row["day_start"] and {"start": row["day_start"], "end": row["day_end"]},
                "context": json.loads(row["context"]),
                "changes": [
                    {"subject": subject, "key": key, "old": json.loads(old or "null"), "new": json.loads(new or "null")}
                    for _, subject, key, old, new in changes
                ],
            }
        return actions


def opened_actions(study):
    actions = (action for entry in (None, *study.entries.values()) for action in study.actions(entry))
    return {action.token: json.loads(json.dumps(asdict(action))) for action in actions}


def cut_to(released, now):
    """`now` without the fields that later releases have added."""
    if isinstance(released, dict) and isinstance(now, dict):
        return {name: cut_to(released[name], now[name]) for name in released if name in now}
    if isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        return list(map(cut_to, released, now))
    return now


@pytest.mark.parametrize("worked_on", [False, True])
def test_every_logged_action_is_read_with_every_field_of_its_decisions(release, folder, worked_on):
    if worked_on:  # the first write migrates a log
        study = Study(folder)
        study.prepare_log()
        decide(
            study, "221_acttrust", "note", study.review(study.entries["221_acttrust"], True).nights[0].date, text="!"
        )
    released = released_actions(release)
    subjects = {change["subject"] for action in released.values() for change in action["changes"]}
    assert (len(released), len(subjects)) == (79, 13)
    opened = opened_actions(Study(folder))
    assert cut_to(released, opened) == released
    assert len(opened) == len(released) + worked_on


def test_the_joined_files_are_one_recording_and_each_has_its_method(folder):
    reviews = {review.name: review for review in Study(folder).reviews()}
    assert list(reviews) == ["202_acttrust", "221_acttrust", "C1228_part1", "P1161_actiware"]
    assert reviews["C1228_part1"].parts == ("C1228_part1.csv.gz", "C1228_part2.csv.gz")
    assert reviews["202_acttrust"].method.detector == "stc"
    method = reviews["P1161_actiware"].method
    assert (method.detector, method.changed) == ("tudor-locke", {"scoring": {"rescore": True}})


def test_every_account_opens_with_its_password_alone(folder):
    accounts = Accounts(folder / ".sleepqc")
    assert accounts.names() == ["reviewer1", "reviewer2", "reviewer3"]
    assert [accounts.check(name, "fixture-password").name for name in accounts.names()] == accounts.names()
    assert accounts.check("reviewer1", "another-password") is None


def test_every_setting_holds_and_the_file_is_left_as_it_is(release, folder):
    study = Study(folder)
    study.prepare_log()
    assert (study.title, study.settings.timezone) == ("Release fixture", "Europe/Berlin")
    assert [(each.participant, each.arrival, each.timezone) for each in study.settings.travel] == [
        ("C1228", date(2017, 1, 1), "Australia/Melbourne"),
        ("P1161", date(2017, 1, 1), "Australia/Melbourne"),
    ]
    assert (folder / "sleepqc.toml").read_bytes() == (release / "study/sleepqc.toml").read_bytes()
