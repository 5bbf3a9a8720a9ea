"""Telling a disk that is full, busy or away from a file that is damaged."""

import errno
import shutil
import sqlite3
from pathlib import Path

SPARE_BYTES = 32 * 2**20  # of a disk; the cache and the backups leave this much for decisions

_OUTAGES = {
    *(sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_PROTOCOL, sqlite3.SQLITE_NOMEM),
    *(sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_FULL),
}


def is_outage(error: Exception) -> bool:
    return isinstance(error, OSError) or _code(error) & 0xFF in _OUTAGES


def is_full(error: Exception) -> bool:
    """Whether the error is for lack of room. SQLite reports a quota or a size limit only as a write that failed."""
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return _code(error) in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)


def cause_of(error: Exception) -> str:
    return "the disk is full" if is_full(error) else str(getattr(error, "strerror", None) or error)


def require_room(folder: Path, size: int) -> None:
    disk = shutil.disk_usage(folder)
    if disk.total and disk.free < size + SPARE_BYTES:  # some network drives report no size at all
        raise OSError(errno.ENOSPC, "No space left on device")


def _code(error: Exception) -> int:
    return int(getattr(error, "sqlite_errorcode", 0))
