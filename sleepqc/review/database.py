"""The SQLite file that holds the log: its schema, and transactions on it. docs/storage.md describes it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pydantic import ValidationError

from sleepqc.errors import SleepQCError

FILE_NAME = "decisions.sqlite"
SCHEMA_VERSION = 2
BUSY_TIMEOUT_S = 15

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


class LogError(SleepQCError):
    """The log cannot be read or written just now. Nothing in it has changed."""


class Database:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A log that does not exist reads as empty and is not created, so a read-only study can be exported."""
        with self._explained("read"):
            exists = self.path.exists() and self.path.stat().st_size > 0
            with self._transaction(self.path if exists else ":memory:", "BEGIN") as db:
                yield db

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """Holds the write lock throughout. When the block ends without an error, its entries are on the disk."""
        with self._explained("written"):
            # Without its parents: if the study's drive has gone, a new empty log must not take its place.
            self.path.parent.mkdir(exist_ok=True)
            with self._transaction(self.path, "BEGIN IMMEDIATE") as db:
                yield db

    @contextmanager
    def _transaction(self, target: Path | str, begin: str) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(target, timeout=BUSY_TIMEOUT_S, isolation_level=None)) as db:
            # The default rollback journal, because WAL does not work on network shares.
            db.execute("PRAGMA synchronous = EXTRA")
            db.execute(begin)
            (version,) = db.execute("PRAGMA user_version").fetchone()
            if version > SCHEMA_VERSION:
                raise LogError(
                    f"{self.path}: The log was written by a newer sleepqc. Upgrade sleepqc to open this study."
                )
            if version == 0:
                _create_schema(db)
            elif version == 1:
                db.execute("ALTER TABLE actions ADD COLUMN reason TEXT NOT NULL DEFAULT ''")
                db.execute("PRAGMA user_version = 2")
            yield db
            db.execute("COMMIT")

    @contextmanager
    def _explained(self, verb: str) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.OperationalError) as error:
            cause = getattr(error, "strerror", None) or error
            raise LogError(f"{self.path}: The log cannot be {verb} ({cause}).") from error
        except (sqlite3.DatabaseError, ValidationError) as error:
            raise LogError(
                f"{self.path}: The log is damaged, and was left as it is. Restore it from a backup."
            ) from error


def _create_schema(db: sqlite3.Connection) -> None:
    for table, columns in TABLES.items():
        db.execute(f"CREATE TABLE {table} ({columns})")
        for event in ("update", "delete"):
            db.execute(
                f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END"
            )
    db.execute("CREATE INDEX actions_by_recording ON actions (recording)")
    db.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")
