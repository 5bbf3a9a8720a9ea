"""Logs from an older or a newer sleepqc."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from sleepqc.store import schema
from sleepqc.store.backups import Backups
from sleepqc.store.database import Database, LogError
from sleepqc.study.study import Study
from tests.builders import decide, exported, march
from tests.store.kit import contents, install_schema_1, note, small_study, sql, tokens


@pytest.fixture
def old_log(tmp_path):
    return install_schema_1(tmp_path)


def dump(path):
    with schema.connected(path) as db:
        return schema.version_of(db), list(db.iterdump())


def lasting(log):
    return [backup.path for backup in Backups(log).all() if backup.lasting]


def test_an_older_log_is_backed_up_then_migrated_and_that_backup_stays(old_log, tmp_path):
    before, nights = dump(old_log), exported(Study(tmp_path))
    (study := Study(tmp_path)).prepare_log()
    assert (dump(old_log)[0], exported(Study(tmp_path))) == (schema.SCHEMA_VERSION, nights)
    assert sql(old_log, "SELECT DISTINCT reason FROM actions") == [("",)]
    for number in range(5):
        decide(study, "P01", "note", march(5), text=str(number))
        study.prepare_log()
    assert [dump(path) for path in lasting(old_log)] == [before]


def test_a_migrated_log_has_the_tables_indexes_and_triggers_of_a_new_one(old_log, tmp_path):
    with Database(old_log.parent).writing(), Database(tmp_path / "new").writing():
        pass
    layout = "SELECT m.type, m.name, c.* FROM sqlite_master m LEFT JOIN pragma_table_info(m.name) c ORDER BY 2, 3"
    assert sql(old_log, layout) == sql(tmp_path / "new" / "decisions.sqlite", layout)


def test_a_migration_that_fails_half_way_changes_nothing_however_often_it_is_tried(old_log, tmp_path, monkeypatch):
    before, study = old_log.read_bytes(), Study(tmp_path)
    # This works in memory, where the log is checked, and fails in the file.
    fails = "SELECT json(IIF(file = '', 1, '{')) FROM pragma_database_list"
    monkeypatch.setitem(schema.MIGRATIONS, 2, (*schema.MIGRATIONS[2], fails))
    for _ in range(2):
        with pytest.raises(LogError, match="malformed JSON"):
            study.prepare_log()
    assert (old_log.read_bytes(), len(lasting(old_log))) == (before, 1)


def test_without_a_backup_there_is_no_migration(old_log, tmp_path):
    before = old_log.read_bytes()
    old_log.with_name("backups").write_text("a file in the way")
    with pytest.raises(LogError, match="must be backed up before it is upgraded"):
        Study(tmp_path).prepare_log()
    assert old_log.read_bytes() == before


def test_of_programs_that_open_an_older_log_at_once_one_migrates_it(old_log, monkeypatch):
    """Each has a connection of its own, which SQLite locks as it does a process's. The first waits for company."""
    before, company, take = dump(old_log), threading.Barrier(2), Backups.take

    def take_slowly(*arguments, **options):
        with suppress(threading.BrokenBarrierError):
            company.wait(0.3)
        return take(*arguments, **options)

    def open_log(_):
        with Database(old_log.parent).writing() as db:
            return schema.version_of(db)

    monkeypatch.setattr(Backups, "take", take_slowly)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(open_log, range(4))) == {schema.SCHEMA_VERSION}
    assert [dump(path) for path in lasting(old_log)] == [before]
    assert len(tokens(old_log)) == 8


def test_an_older_log_that_is_read_only_can_be_exported(old_log, tmp_path, monkeypatch):
    def read_only(target, **options):
        """Permissions would not bind root."""
        return connect(f"{target.as_uri()}?mode=ro" if target == old_log else target, uri=True, **options)

    (tmp_path / "P01.csv").rename(tmp_path / "P02.csv")  # which sleepqc would like to log
    before, connect = contents(tmp_path), sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", read_only)
    nights = exported(study := Study(tmp_path))
    assert [night["status"] for night in nights[:5]] == ["accepted", "edited", "no_sleep", "excluded", "auto"]
    with pytest.raises(LogError, match=r"readonly.*--state"):
        study.prepare_log()
    assert contents(tmp_path) == before


def test_a_newer_log_is_refused_untouched_and_without_a_backup(tmp_path):
    note(study := small_study(tmp_path), "kept")
    sql(study.log.path, f"PRAGMA user_version = {schema.SCHEMA_VERSION + 1}")
    before = contents(tmp_path)
    for use in (lambda: Study(tmp_path), study.prepare_log, lambda: note(study, "more"), lambda: exported(study)):
        with pytest.raises(LogError, match=r"newer sleepqc\. Upgrade sleepqc to open this study\.$"):
            use()
    Backups(study.log.path).roll()
    assert contents(tmp_path) == before
