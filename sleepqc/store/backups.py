"""Checked copies of the log: rolling ones, thinned by age, and one that stays from before each migration."""

import atexit
import logging
import os
import re
import sqlite3
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path

from sleepqc.clock import DAY
from sleepqc.disk.hashes import stamp_of
from sleepqc.disk.outages import cause_of, is_outage, require_room
from sleepqc.store.schema import connected, is_cut_short, is_sound, version_of

FOLDER_NAME = "backups"
DELAY_S = 300  # from an edit to the backup that holds it
STAMP = "%Y-%m-%d_%H-%M-%S.%fZ"
KEPT = {STAMP: 3, "%Y-%m-%d": 4, "%Y-%m": 3}  # the last backup in each of this many latest moments, days and months
NAME = re.compile(r"(.+Z)(_schema-\d+)?\.sqlite")

logger = logging.getLogger(__name__)
_waiting: dict[Callable[[], None], threading.Timer] = {}
_waiting_lock = threading.Lock()


class UnsoundError(Exception):
    """The failure of the log or its copy in the check, so that there is no new backup."""


@dataclass(frozen=True, order=True)
class Backup:
    at: datetime
    path: Path
    lasting: bool


class Backups:
    def __init__(self, log: Path) -> None:
        self._log = log
        self.folder = log.with_name(FOLDER_NAME)

    def all(self) -> list[Backup]:
        """The backups, with the latest first."""
        found = []
        for path in self.folder.glob("*.sqlite"):
            if name := NAME.fullmatch(path.name):
                with suppress(ValueError):
                    found.append(Backup(datetime.strptime(name[1], STAMP).replace(tzinfo=UTC), path, bool(name[2])))
        return sorted(found, reverse=True)

    def latest_sound(self) -> Backup | None:
        return next((backup for backup in self.all() if _end_of_sound(backup.path)), None)

    def roll(self) -> bool:
        """Backs up what is new, and raises nothing. False if the log seems damaged."""
        try:
            if self._log.exists():
                self._thin(self.take(lasting=False))
        except (OSError, sqlite3.Error, UnsoundError) as error:
            cause = cause_of(error) if is_outage(error) else "the log did not pass its check"
            logger.warning("%s: No backup was made (%s). The earlier ones are kept.", self.folder, cause)
            return is_outage(error)
        return True

    def take(self, lasting: bool) -> Backup:
        """A backup of the log as it stands: the latest, if that already is one."""
        earlier = self.all()
        latest = next((backup for backup in earlier if backup.lasting == lasting), None)
        latest_end = latest and _end_of_sound(latest.path)
        draft = self.folder / f"{uuid.uuid4().hex}.tmp"
        try:
            with connected(self._log) as log:
                log.execute("BEGIN")
                end = _End.of(log)  # takes the read lock, for which the copying itself would wait without limit
                if is_cut_short(log, self._log):
                    raise UnsoundError
                if latest and latest_end == end:
                    return latest
                self.folder.mkdir(exist_ok=True)
                require_room(self.folder, self._log.stat().st_size)
                with connected(draft) as copy:
                    copy.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")  # edits are waiting
                    log.backup(copy)
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            with connected(draft) as copy:
                if not is_sound(copy):
                    raise UnsoundError
            # Later than all others even if some computer's clock is wrong, so that the last by name holds the most.
            at = max([datetime.now(UTC), *(backup.at + timedelta(microseconds=1) for backup in earlier)])
            name = f"{at.strftime(STAMP)}{f'_schema-{end.version}' if lasting else ''}.sqlite"
            return Backup(at, draft.replace(self.folder / name), lasting)
        finally:
            with suppress(OSError):
                draft.unlink()

    def _thin(self, latest: Backup) -> None:
        rolling = [backup for backup in self.all() if not backup.lasting]
        kept = {latest}
        for period, count in KEPT.items():
            last_of = {backup.at.strftime(period): backup for backup in reversed(rolling)}
            kept.update(list(last_of.values())[-count:])
        for backup in set(rolling) - kept:
            with suppress(OSError, sqlite3.Error):  # another sleepqc may be doing the same
                if _holds_all_of(latest.path, backup.path):
                    backup.path.unlink()
        for draft in self.folder.glob("*.tmp"):  # left by a process that was killed
            with suppress(OSError):
                if time.time() - draft.stat().st_mtime > DAY:
                    draft.unlink()


def soon(back_up: Callable[[], None]) -> None:
    """Calls `back_up` from a thread of its own after the delay, or when the program ends if that comes first."""
    with _waiting_lock:
        if back_up not in _waiting:
            timer = _waiting[back_up] = threading.Timer(DELAY_S, _call, (back_up,))
            timer.daemon = True
            timer.start()


def _call(back_up: Callable[[], None]) -> None:
    with _waiting_lock:
        _waiting.pop(back_up, None)  # first, so that an edit during this backup asks for another
    back_up()


def cancel_waiting() -> list[Callable[[], None]]:
    with _waiting_lock:
        for timer in _waiting.values():
            timer.cancel()
        cancelled = list(_waiting)
        _waiting.clear()
    return cancelled


@atexit.register
def call_waiting() -> None:
    for back_up in cancel_waiting():
        back_up()


@dataclass(frozen=True)
class _End:
    """A log's last rows, which tell how far it goes, since rows are only ever added."""

    version: int
    sighting: int | None
    token: str | None

    @classmethod
    def of(cls, db: sqlite3.Connection) -> "_End":
        last = "SELECT (SELECT MAX(seq) FROM sightings), (SELECT token FROM actions ORDER BY seq DESC LIMIT 1)"
        return cls(version_of(db), *db.execute(last).fetchone())


def _holds_all_of(latest: Path, older: Path) -> bool:
    """Whether the latest backup has all of an older one's work, as it may not after an earlier copy was restored."""
    with connected(older) as db:
        token = _End.of(db).token
    with connected(latest) as db:
        return token is None or bool(db.execute("SELECT 1 FROM actions WHERE token = ?", (token,)).fetchall())


def _end_of_sound(path: Path) -> _End | None:
    try:
        return _checked(path, stamp) if (stamp := stamp_of(path)) else None
    except sqlite3.Error:
        return None


@lru_cache(maxsize=32)
def _checked(path: Path, _stamp: str) -> _End | None:
    with connected(path) as db:
        return _End.of(db) if is_sound(db) and not is_cut_short(db, path) else None
