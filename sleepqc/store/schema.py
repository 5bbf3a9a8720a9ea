"""The log's tables, the way from each older schema to the present one, and what makes a log sound."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from sleepqc.disk.outages import is_outage
from sleepqc.review.decisions import SUBJECTS

TABLES = {
    "sightings": """
        seq INTEGER PRIMARY KEY, at TEXT NOT NULL, recording TEXT, path TEXT NOT NULL, sha256 TEXT NOT NULL""",
    "actions": """
        seq INTEGER PRIMARY KEY, token TEXT NOT NULL UNIQUE, at TEXT NOT NULL, reviewer TEXT NOT NULL,
        recording TEXT NOT NULL, layer TEXT NOT NULL, command TEXT NOT NULL, day_start INTEGER, day_end INTEGER,
        file_sha256 TEXT NOT NULL, context TEXT NOT NULL, reason TEXT NOT NULL DEFAULT '' """,
    "changes": """
        action INTEGER NOT NULL REFERENCES actions, subject TEXT NOT NULL, key TEXT NOT NULL, old TEXT, new TEXT,
        PRIMARY KEY (action, subject, key)""",
}
# The statements that lead to each schema from the one before it.
MIGRATIONS = {
    2: ("ALTER TABLE actions ADD COLUMN reason TEXT NOT NULL DEFAULT ''",),
}
SCHEMA_VERSION = max(MIGRATIONS)

ADAPTERS = {subject: TypeAdapter(kind) for subject, kind in SUBJECTS.items()}


@contextmanager
def connected(target: Path | str, wait_s: float = 10) -> Iterator[sqlite3.Connection]:
    """A connection that rolls back whatever is not committed at the end."""
    with closing(sqlite3.connect(target, timeout=wait_s, isolation_level=None)) as db:
        yield db


def version_of(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def is_blank(db: sqlite3.Connection) -> bool:
    return not version_of(db) and not db.execute("SELECT 1 FROM sqlite_master").fetchall()


def create(db: sqlite3.Connection) -> None:
    for table, columns in TABLES.items():
        db.execute(f"CREATE TABLE {table} ({columns})")
        for event in ("update", "delete"):
            db.execute(
                f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END"
            )
    db.execute("CREATE INDEX actions_by_recording ON actions (recording)")
    db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")


def migrate(db: sqlite3.Connection) -> None:
    for version in range(version_of(db) + 1, SCHEMA_VERSION + 1):
        for statement in MIGRATIONS[version]:
            db.execute(statement)
        db.execute(f"PRAGMA user_version = {version}")


@contextmanager
def in_present_schema(db: sqlite3.Connection) -> Iterator[sqlite3.Connection]:
    """The log in the present schema, for reading. An older one is migrated in memory, so it may be read-only."""
    if version_of(db) == SCHEMA_VERSION:
        yield db
        return
    with connected(":memory:") as copy:
        if is_blank(db):
            create(copy)
        else:
            db.backup(copy)
            migrate(copy)
        yield copy


def is_cut_short(db: sqlite3.Connection, path: Path) -> bool:
    """Whether the file ends inside a page. SQLite notices lost pages, but reads the rest of a cut one as zeros."""
    return bool(path.stat().st_size % db.execute("PRAGMA page_size").fetchone()[0])


def is_sound(db: sqlite3.Connection) -> bool:
    """Whether every page and row can be read. Raises if a disk or lock is in the way, which says nothing of that."""
    try:
        if not 0 < version_of(db) <= SCHEMA_VERSION or db.execute("PRAGMA integrity_check(1)").fetchall() != [("ok",)]:
            return False
        with in_present_schema(db) as present:
            return all(_is_whole(present, table) for table in TABLES) and _rows_make_sense(present)
    except sqlite3.DatabaseError as error:
        if is_outage(error):
            raise
        return False


def _is_whole(db: sqlite3.Connection, table: str) -> bool:
    if _columns(db, table) != _expected_columns()[table]:
        return False
    mistyped = " OR ".join(f"typeof({name}) NOT IN ('null', '{kind.lower()}')" for name, kind in _columns(db, table))
    if db.execute(f"SELECT 1 FROM {table} WHERE {mistyped} LIMIT 1").fetchall():
        return False
    rows = sum(1 for _ in db.execute(f"SELECT * FROM {table}"))  # fetching finds text that is not UTF-8
    return bool(db.execute(f"SELECT IFNULL(MAX(rowid), 0) = ? FROM {table}", (rows,)).fetchone()[0])  # none is removed


def _rows_make_sense(db: sqlite3.Connection) -> bool:
    try:
        for subject, *values in db.execute("SELECT subject, old, new FROM changes"):
            for value in values:
                if value is not None:
                    ADAPTERS[subject].validate_json(value)
    except (KeyError, ValidationError):
        return False
    bad_context = db.execute("SELECT 1 FROM actions WHERE NOT json_valid(context) LIMIT 1").fetchall()
    return not bad_context and not db.execute("PRAGMA foreign_key_check").fetchall()


def _columns(db: sqlite3.Connection, table: str) -> list[tuple[str, str]]:
    return db.execute("SELECT name, type FROM pragma_table_info(?)", (table,)).fetchall()


@cache
def _expected_columns() -> dict[str, list[tuple[str, str]]]:
    with connected(":memory:") as db:
        create(db)
        return {table: _columns(db, table) for table in TABLES}
