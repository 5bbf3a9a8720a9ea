"""The SQLite file that holds the log: transactions on it, and what to say when they fail. See docs/storage.md."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sleepqc.disk.outages import cause_of, is_full, is_outage
from sleepqc.errors import SleepQCError
from sleepqc.store import schema
from sleepqc.store.backups import Backups, UnsoundError, soon

FILE_NAME = "decisions.sqlite"
BUSY_TIMEOUT_S = 15
TRY_FOR_S = 0.008


class LogError(SleepQCError):
    """A failure to read or write the log just now. Nothing in it has changed."""


class OutageError(LogError):
    """A failure of the disk, a permission or a lock. The log itself may well be sound."""


class Database:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._backups = Backups(self.path)
        self._turn = threading.Lock()  # this process's writers queue here, and not by trying again and again
        self._seen = False
        self._trusted = False  # until it is, every transaction begins with a check of the whole file

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A connection that changes no file, so a read-only study can be exported. A missing log reads as empty."""
        with self._explained("read"):
            exists = self._exists()
            with schema.connected(self.path if exists else ":memory:", TRY_FOR_S) as db:
                if exists:
                    self._check(db)
                with schema.in_present_schema(db) as present:
                    yield present

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """A connection that holds the write lock. When the block ends without an error, its entries are on the disk."""
        with self._explained("written"), self._in_turn():
            if not self._exists():
                # Without its parents: if the study's drive has gone, a new empty log must not take its place.
                self.path.parent.mkdir(exist_ok=True)
            with schema.connected(self.path, TRY_FOR_S) as db:
                # The default rollback journal, because WAL does not work on network shares.
                _when_free(db, "PRAGMA synchronous = EXTRA")
                self._check(db)
                _when_free(db, "COMMIT")
                self._begin_writing(db)
                yield db
                self._seen = True
                if db.total_changes:
                    _when_free(db, "COMMIT")
                    soon(self._back_up)

    def _begin_writing(self, db: sqlite3.Connection) -> None:
        """Takes the write lock and reads the version under it, so of two processes only one creates or migrates."""
        _when_free(db, "BEGIN IMMEDIATE")
        self._admit(db)
        version = schema.version_of(db)
        db.execute(f"PRAGMA user_version = {version}")  # only a write finds out that the log is read-only
        if version == schema.SCHEMA_VERSION:
            return
        if schema.is_blank(db):
            schema.create(db)
        else:
            self._keep_older()
            schema.migrate(db)
        _when_free(db, "COMMIT")
        self._begin_writing(db)

    def _keep_older(self) -> None:
        try:
            self._backups.take(lasting=True)
        except (OSError, sqlite3.Error, UnsoundError) as error:
            cause = cause_of(error) or "the copy did not pass its check"
            raise OutageError(
                f"{self.path}: The log is from an older sleepqc, and must be backed up before it is upgraded. "
                f"{self._backups.folder} cannot be written ({cause})."
            ) from error

    def _back_up(self) -> None:
        if not self._backups.roll():
            self._trusted = False  # more edits would only be lost with it

    @contextmanager
    def _in_turn(self) -> Iterator[None]:
        if not self._turn.acquire(timeout=BUSY_TIMEOUT_S):
            raise OutageError(f"{self.path}: The log cannot be written (it is busy).")
        try:
            yield
        finally:
            self._turn.release()

    def _exists(self) -> bool:
        if self.path.exists():
            return True
        if self._seen and not self.path.parent.exists():
            raise OutageError(f"{self.path.parent} cannot be reached. Connect its drive again, or put the folder back.")
        if self._had_content() and not self.path.exists():  # another process may just have made both
            raise self._lost("is missing")
        return False

    def _had_content(self) -> bool:
        return self._seen or bool(self._backups.all())

    def _admit(self, db: sqlite3.Connection) -> None:
        """Refuses a log that is newer or has been emptied."""
        if schema.version_of(db) > schema.SCHEMA_VERSION:
            raise LogError(f"{self.path}: The log was written by a newer sleepqc. Upgrade sleepqc to open this study.")
        if schema.is_blank(db) and self._had_content():
            raise self._lost("has been emptied")

    def _check(self, db: sqlite3.Connection) -> None:
        """Begins to read, and refuses a damaged log. Under the write lock, an older one could not be checked."""
        db.execute("BEGIN")
        _when_free(db, "PRAGMA user_version")
        self._admit(db)
        if schema.is_blank(db):
            return
        self._seen = True
        if schema.is_cut_short(db, self.path):
            raise self._lost()
        if not self._trusted:
            if not schema.is_sound(db):
                raise self._lost()
            self._trusted = True

    @contextmanager
    def _explained(self, verb: str) -> Iterator[None]:
        try:
            yield
        except SleepQCError:
            raise
        except Exception as error:
            # A bad row can raise anything in the code that reads it, and so can a fault in that code.
            if not is_outage(error) and self._is_damaged():
                raise self._lost() from error
            if not isinstance(error, OSError | sqlite3.Error):
                raise
            if is_full(error):
                raise OutageError(f"The disk is full. Make room on the one that holds {self.path.parent}.") from error
            raise OutageError(f"{self.path}: The log cannot be {verb} ({cause_of(error)}).") from error

    def _is_damaged(self) -> bool:
        with suppress(OSError, sqlite3.Error):
            if self.path.stat().st_size:
                with schema.connected(self.path) as db:
                    db.execute("BEGIN")
                    return not schema.is_sound(db)
        return False

    def _lost(self, how: str = "is damaged, and was left as it is") -> LogError:
        self._trusted = False
        if not (backup := self._backups.latest_sound()):
            return LogError(
                f"{self.path}: The log {how}. There is no sound backup in {self._backups.folder}. Put back a copy of "
                "your own. Or, to start again with no decisions, stop sleepqc and move the log and the backups away."
            )
        # SQLite would play a journal that is left behind into the restored file.
        remains = [path.name for path in (self.path, self.path.with_name(f"{FILE_NAME}-journal")) if path.exists()]
        move = f"move {' and '.join(remains)} to another folder, then " if remains else ""
        return LogError(
            f"{self.path}: The log {how}. The latest sound backup is from {backup.at.astimezone():%d %b %Y, %H:%M}. "
            f"To put it back, {move}copy {backup.path.relative_to(self.path.parent)} to where the log was, "
            f"as {FILE_NAME}. Later work must be done again."
        )


def _when_free(db: sqlite3.Connection, statement: str) -> None:
    """Runs a statement once its lock is free.

    Left to itself, SQLite tries less often the longer it has waited, so newcomers overtake it for seconds.
    """
    deadline = time.monotonic() + BUSY_TIMEOUT_S
    while True:
        try:
            db.execute(statement)
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
