"""A damaged log is left as it is, and the message says how to get back to work."""

import re
import shutil

import pytest
from click.testing import CliRunner

from sleepqc.cli import main
from sleepqc.store import backups
from sleepqc.store.backups import Backups
from sleepqc.store.database import LogError
from sleepqc.study.study import Study
from tests.store.kit import contents, note, notes, small_study, sql


def overwrite(log, offset, content):
    with log.open("r+b") as file:
        file.seek(offset)
        file.write(content)


def spoil_page(log, name):
    [(page,)] = sql(log, f"SELECT rootpage FROM sqlite_master WHERE name = '{name}'")
    overwrite(log, (page - 1) * 4096, b"\xff" * 4096)


def spoil_text(log, old, new):
    overwrite(log, log.read_bytes().rindex(old), new)


DAMAGE = {
    "garbage": lambda log: log.write_bytes(b"scrambled" * 500),
    "cut in half": lambda log: log.write_bytes(log.read_bytes()[: log.stat().st_size // 2]),
    "cut within its last page": lambda log: log.write_bytes(log.read_bytes()[:-9]),
    "cut to nothing": lambda log: log.write_bytes(b""),
    "deleted": lambda log: log.unlink(),
    "version wiped": lambda log: sql(log, "PRAGMA user_version = 0"),
    "a table dropped": lambda log: sql(log, "DROP TABLE changes"),
    "a bad page": lambda log: spoil_page(log, "changes"),
    "a row that is not JSON": lambda log: spoil_text(log, b'"text": "third', b"#"),
    "a row that is not text": lambda log: spoil_text(log, b"third", b"\xff"),
    "a row of no known subject": lambda log: sql(log, "INSERT INTO changes VALUES (1, 'nose', '', NULL, '{}')"),
}
# No edit trips over these.
HIDDEN_DAMAGE = {
    "a bad page deep inside": lambda log: spoil_page(log, "unused"),
    "a bad row of another recording": lambda log: sql(
        log,
        "INSERT INTO actions SELECT 4, 'x', at, reviewer, 'other', layer, command, 1, 2, '', '{}', '' FROM actions "
        "LIMIT 1; INSERT INTO changes VALUES (4, 'note', '', NULL, '{}')",
    ),
    "a row removed": lambda log: sql(log, "DROP TRIGGER changes_no_delete; DELETE FROM changes WHERE action = 2"),
}


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    """Its backups hold `first`, then `second`. Only the log holds `third`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLEEPQC_CACHE", str(cache := tmp_path_factory.mktemp("cache")))
        study = small_study(tmp_path_factory.mktemp("study"))
    for text in ("first", "second"):
        note(study, text)
        study.prepare_log()
    sql(study.log.path, "CREATE INDEX unused ON sightings (path) WHERE recording = ''")
    note(study, "third" + ", and long enough to need a page of its own" * 50)
    backups.cancel_waiting()
    return study.root, cache


@pytest.fixture
def study(template, tmp_path, monkeypatch):
    monkeypatch.setenv("SLEEPQC_CACHE", str(template[1]))
    return Study(shutil.copytree(template[0], tmp_path / "my study"))


def follow(message, log):
    if moved := re.search(r"move (.+) to another folder, then", message):
        for name in moved[1].split(" and "):
            log.with_name(name).rename(log.parents[2] / name)
    assert message.startswith(f"{log}: ")
    source, name = re.search(r"copy (\S+) to where the log was, as (\S+)\. Later work", message).groups()
    assert not log.exists()
    shutil.copy(log.parent / source, log.with_name(name))


def refusal(use, *arguments):
    with pytest.raises(LogError) as refused:
        use(*arguments)
    return str(refused.value)


@pytest.mark.parametrize("damage", [*DAMAGE, *HIDDEN_DAMAGE])
def test_damage_is_found_at_the_start_and_following_the_message_restores_the_latest_backup(study, damage):
    latest = Backups(study.log.path).all()[0]
    (DAMAGE | HIDDEN_DAMAGE)[damage](study.log.path)
    before = contents(study.root)
    result = CliRunner().invoke(main, ["export", str(study.root)])
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert f"backup is from {latest.at.astimezone():%d %b %Y, %H:%M}" in result.stderr
    assert contents(study.root) == before
    follow(result.stderr, study.log.path)
    assert notes(study.root) == ["first", "second"]


@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_while_running_stops_edits_until_the_backup_is_put_back(study, damage):
    DAMAGE[damage](study.log.path)
    before = contents(study.root)
    message = refusal(note, study, "fourth")
    assert "--state" not in refusal(study.prepare_log)
    Backups(study.log.path).roll()
    assert contents(study.root) == before
    follow(message, study.log.path)
    note(study, "fourth")
    assert notes(study.root) == ["first", "second", "fourth"]


@pytest.mark.parametrize("damage", HIDDEN_DAMAGE)
def test_hidden_damage_is_found_by_the_next_backup_which_pushes_out_no_good_one(study, damage):
    HIDDEN_DAMAGE[damage](study.log.path)
    note(study, "fourth")
    before = contents(study.root)
    backups.call_waiting()
    message = refusal(note, study, "fifth")
    assert contents(study.root) == before
    follow(message, study.log.path)
    assert notes(study.root) == ["first", "second"]


def test_the_message_passes_over_a_damaged_backup_and_has_a_stray_journal_moved(study):
    DAMAGE["a bad page"](Backups(study.log.path).all()[0].path)
    study.log.path.rename(journal := study.state / "decisions.sqlite-journal")
    follow(refusal(Study, study.root), study.log.path)
    assert not journal.exists()
    assert notes(study.root) == ["first"]


@pytest.mark.parametrize("damage", ["garbage", "cut to nothing", "deleted"])
def test_without_backups_the_message_says_so_and_no_empty_log_takes_over(study, damage):
    shutil.rmtree(study.state / "backups")
    DAMAGE[damage](study.log.path)
    before = contents(study.root)
    assert "There is no sound backup" in refusal(note, study, "fourth")
    assert contents(study.root) == before


def test_a_state_folder_that_goes_away_is_waited_for(study, tmp_path):
    away = study.state.rename(tmp_path / "away")
    assert "Connect its drive again" in refusal(note, study, "fourth")
    away.rename(study.state)
    note(study, "fourth")
    assert notes(study.root)[3:] == ["fourth"]


def test_a_fault_in_sleepqc_is_not_taken_for_damage(study):
    with pytest.raises(ZeroDivisionError), study.log.writing():
        raise ZeroDivisionError
