"""The append-only SQLite log of decisions. docs/storage.md describes the file."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from sleepqc.clock import Span
from sleepqc.errors import SleepQCError
from sleepqc.review.decisions import SUBJECTS, Change, Decision, Join
from sleepqc.review.history import Action, History

FILE_NAME = "decisions.sqlite"
SCHEMA_VERSION = 1
LAYER = "primary"
BUSY_TIMEOUT_S = 15

TABLES = {
    "sightings": """
        seq INTEGER PRIMARY KEY, at TEXT NOT NULL, recording TEXT, path TEXT NOT NULL, sha256 TEXT NOT NULL""",
    "actions": """
        seq INTEGER PRIMARY KEY, token TEXT NOT NULL UNIQUE, at TEXT NOT NULL, reviewer TEXT NOT NULL,
        recording TEXT NOT NULL, layer TEXT NOT NULL, command TEXT NOT NULL, day_start INTEGER, day_end INTEGER,
        file_sha256 TEXT NOT NULL, context TEXT NOT NULL""",
    "changes": """
        action INTEGER NOT NULL REFERENCES actions, subject TEXT NOT NULL, key TEXT NOT NULL, old TEXT, new TEXT,
        PRIMARY KEY (action, subject, key)""",
}

_ADAPTERS = {subject: TypeAdapter(kind) for subject, kind in SUBJECTS.items()}


class LogError(SleepQCError):
    """The log cannot be read or written just now. Nothing in it has changed."""


@dataclass(frozen=True)
class Sighting:
    """Where a recording's file was last seen, and with what content."""

    path: str
    sha256: str


class Transaction:
    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def sightings(self) -> dict[str, Sighting]:
        """The latest of each recording that has decisions, by its ID."""
        rows = self._db.execute("SELECT recording, path, sha256 FROM sightings WHERE recording NOTNULL ORDER BY seq")
        return {recording: Sighting(path, sha256) for recording, path, sha256 in rows}

    def seen_content(self) -> set[str]:
        return {sha256 for (sha256,) in self._db.execute("SELECT sha256 FROM sightings")}

    def joins(self) -> dict[str, Join]:
        """Those that stand, by the ID of the recording that holds the others."""
        rows = self._db.execute(
            "SELECT recording, new FROM changes JOIN actions ON action = seq WHERE subject = 'join' ORDER BY seq"
        )
        latest = {recording: _decode("join", new) for recording, new in rows}
        return {recording: join for recording, join in latest.items() if isinstance(join, Join)}

    def revisions(self) -> dict[str, int]:
        """How many actions each recording has."""
        return dict(self._db.execute("SELECT recording, COUNT(*) FROM actions GROUP BY recording"))

    def history(self, recording: str | None) -> History:
        changes = defaultdict(list)
        rows = self._db.execute(
            "SELECT token, reviewer, command, day_start, day_end, file_sha256, subject, key, old, new "
            "FROM actions JOIN changes ON action = seq WHERE recording = ? AND layer = ? ORDER BY seq",
            (recording, LAYER),
        )
        for token, reviewer, command, start, end, sha256, subject, key, old, new in rows:
            day = None if start is None else Span(start, end)
            change = Change(subject, key, _decode(subject, old), _decode(subject, new))
            changes[token, reviewer, command, day, sha256].append(change)
        return History(tuple(Action(*action, tuple(its)) for action, its in changes.items()))

    def add_sighting(self, recording: str | None, sighting: Sighting) -> None:
        """`recording` is None for a file without decisions."""
        self._db.execute(
            "INSERT INTO sightings (at, recording, path, sha256) VALUES (?, ?, ?, ?)",
            (_now(), recording, sighting.path, sighting.sha256),
        )

    def add_action(self, recording: str, action: Action, context: Mapping[str, object]) -> None:
        """`context` says what produced the automatic values that the reviewer saw."""
        day = (action.day.start, action.day.end) if action.day else (None, None)
        who = (action.token, _now(), action.reviewer, recording, LAYER)
        seq = self._db.execute(
            "INSERT INTO actions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (*who, action.command, *day, action.file_sha256, json.dumps(context)),
        ).lastrowid
        self._db.executemany(
            "INSERT INTO changes VALUES (?, ?, ?, ?, ?)",
            [(seq, change.subject, change.key, _encode(change.old), _encode(change.new)) for change in action.changes],
        )


class Log:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """A log that does not exist reads as empty and is not created, so a read-only study can be exported."""
        with self._explained("read"):
            exists = self.path.exists() and self.path.stat().st_size > 0
            with self._transaction(self.path if exists else ":memory:", "BEGIN") as transaction:
                yield transaction

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Holds the write lock throughout. When the block ends without an error, its entries are on the disk."""
        with self._explained("written"):
            # Without its parents: if the study's drive has gone, a new empty log must not take its place.
            self.path.parent.mkdir(exist_ok=True)
            with self._transaction(self.path, "BEGIN IMMEDIATE") as transaction:
                yield transaction

    @contextmanager
    def _transaction(self, target: Path | str, begin: str) -> Iterator[Transaction]:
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
            yield Transaction(db)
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


def _encode(decision: Decision | None) -> str | None:
    return None if decision is None else json.dumps(asdict(decision), ensure_ascii=False)


def _decode(subject: str, text: str | None) -> Decision | None:
    return None if text is None else _ADAPTERS[subject].validate_json(text)


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")
