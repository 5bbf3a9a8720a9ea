import os
import shutil
from datetime import UTC, datetime, timedelta

import pytest

from sleepqc.disk import outages
from sleepqc.store import backups
from sleepqc.store.backups import STAMP, Backups
from tests.servers import wait_until
from tests.store.kit import contents, note, notes, small_study, tokens


@pytest.fixture
def study(tmp_path):
    (study := small_study(tmp_path)).prepare_log()
    note(study, "first")
    return study


@pytest.fixture
def kept(study):
    return Backups(study.log.path)


def actions_in(kept):
    return [len(tokens(backup.path)) for backup in kept.all()]


def test_each_start_backs_up_what_is_new_and_nothing_else(study, kept):
    for _ in range(2):
        study.prepare_log()
        assert actions_in(kept) == [1, 0]
    assert study.depends_on(kept.all()[0].path)


def test_an_edit_is_backed_up_after_the_delay_though_no_other_follows(tmp_path, monkeypatch):
    monkeypatch.setattr(backups, "DELAY_S", 0)
    kept = Backups((study := small_study(tmp_path)).log.path)
    note(study, "first")
    wait_until(kept.all)
    note(study, "second")
    wait_until(lambda: kept.all()[1:])
    assert actions_in(kept) == [2, 1]


def test_backups_are_thinned_to_the_latest_three_and_the_last_of_four_days_and_three_months(study, kept):
    [empty] = kept.all()
    for hours in range(0, 150 * 24, 12):
        at = datetime(2020, 1, 1, 6, tzinfo=UTC) + timedelta(hours=hours)
        shutil.copy(empty.path, kept.folder / f"{at.strftime(STAMP)}.sqlite")
    for name in ("mine.sqlite", "abandoned.tmp", "in use.tmp"):
        empty.path.with_name(name).touch()
    os.utime(kept.folder / "abandoned.tmp", (0, 0))
    kept.roll()
    assert [f"{backup.at:%d %b %H}" for backup in kept.all()[2:]] == [
        "29 May 18",
        "28 May 18",
        "27 May 18",
        "30 Apr 18",
    ]
    assert [path.name for path in sorted(kept.folder.glob("[a-z]*"))] == ["in use.tmp", "mine.sqlite"]


def test_work_that_is_no_longer_in_the_log_is_never_thinned_away(study, kept):
    kept.roll()
    with_first, empty = kept.all()
    shutil.copy(empty.path, study.log.path)
    for number in range(5):
        note(study, f"anew {number}")
        kept.roll()
    assert actions_in(kept) == [5, 4, 3, 1]
    assert kept.all()[-1] == with_first


def test_a_backup_from_a_clock_that_ran_ahead_does_not_pass_for_the_latest(study, kept):
    kept.all()[0].path.rename(kept.folder / f"{datetime(2200, 1, 1).strftime(STAMP)}.sqlite")
    kept.roll()
    assert actions_in(kept) == [1, 0]


def test_a_damaged_backup_is_passed_over_and_made_again(study, kept):
    kept.roll()
    latest, empty = kept.all()
    latest.path.write_bytes(latest.path.read_bytes()[:5000])
    assert kept.latest_sound() == empty
    kept.roll()
    assert len(tokens(kept.latest_sound().path)) == 1


@pytest.mark.parametrize("obstacle", ["the disk is full", "File exists"])
def test_a_backup_that_fails_stops_no_edit_and_leaves_nothing_behind(study, kept, monkeypatch, caplog, obstacle):
    if obstacle == "File exists":
        shutil.rmtree(kept.folder)
        kept.folder.touch()
    else:
        monkeypatch.setattr(outages, "SPARE_BYTES", 2**60)
    before = contents(study.state)
    study.prepare_log()
    backups.call_waiting()
    assert contents(study.state) == before
    assert f"No backup was made ({obstacle}" in caplog.text
    note(study, "second")
    assert notes(study.root) == ["first", "second"]
