"""The disposable cache of analyses. Whatever goes wrong with it, the worst outcome is computing something again."""

import json
import logging
import os
import shutil
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import diskcache
import platformdirs
from diskcache.core import MODE_PICKLE

from sleepqc.disk.atomic import write_atomically
from sleepqc.disk.outages import cause_of, is_outage, require_room
from sleepqc.errors import SleepQCError

GIGABYTE = 10**9
DEFAULT_LIMIT_GB = 8
LIMIT_FILE = "limit_gb.txt"
CHECKSUM_BYTES = 4

T = TypeVar("T")

logger = logging.getLogger(__name__)


class PlainDisk(diskcache.Disk):  # type: ignore[misc]
    """A diskcache format of bytes or JSON. The stock one unpickles whatever it finds (CVE-2025-69872)."""

    def store(self, value: Any, read: bool, key: Any = diskcache.UNKNOWN) -> Any:
        return super().store(value if isinstance(value, bytes) else json.dumps(value), False, key)

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> Any:
        if mode == MODE_PICKLE:
            raise OSError("pickled cache entry")  # diskcache takes this for a miss
        stored = super().fetch(mode, filename, value, False)
        return json.loads(stored) if isinstance(stored, str) else stored


def cache_folder() -> Path:
    return Path(os.environ.get("SLEEPQC_CACHE") or platformdirs.user_cache_dir("sleepqc", appauthor=False)).resolve()


def open_diskcache(folder: Path) -> diskcache.Cache:
    """A diskcache in a folder that only its owner may enter, since it holds health data."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    # An index that is mapped into memory and then cut short would kill the process.
    return diskcache.Cache(
        str(folder), disk=PlainDisk, size_limit=DEFAULT_LIMIT_GB * GIGABYTE, sqlite_mmap_size=0, sqlite_cache_size=512
    )


class Store:
    """A diskcache that carries on if its folder is deleted, damaged or full, by this process's doing or another's."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._index: Path = folder / diskcache.core.DBNAME
        self.outage = ""  # why the last operation failed, unless that was damage
        self._opened: tuple[diskcache.Cache, int | None] | None = None

    def use(self, operation: Callable[[diskcache.Cache], T]) -> T | None:
        """The result of an operation on the diskcache, or None if it fails."""
        for _ in range(2):
            try:
                result, self.outage = operation(self._open()), ""
                return result
            except Exception as error:  # diskcache trusts its index, so damage there can raise anything
                if is_outage(error) or isinstance(error, diskcache.Timeout):
                    self.outage = cause_of(error) or "it is busy"
                    break  # it stays open: opening needs room, and reading does not
                self._opened = None
                shutil.rmtree(self.folder, ignore_errors=True)
        return None

    def _open(self) -> diskcache.Cache:
        opened = self._opened
        if not opened or opened[1] != self._index_id():
            self.folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            opened = self._opened = open_diskcache(self.folder), self._index_id()
        return opened[0]

    def _index_id(self) -> int | None:
        try:
            return self._index.stat().st_ino
        except FileNotFoundError:
            return None


class Cache:
    """Bytes by key. Each value has a checksum of itself and its key, so that an altered or misplaced one is a miss."""

    def __init__(self, name: str = "analyses") -> None:
        self._store = Store(cache_folder() / name)
        self._warned = False

    def __contains__(self, key: str) -> bool:
        """Whether the key is there. Its value is not read, and may yet be damaged."""
        return bool(self._store.use(lambda store: key in store))

    @property
    def outage(self) -> str:
        return self._store.outage

    @property
    def limit_bytes(self) -> float:
        """The size beyond which what was stored first is dropped."""
        return DEFAULT_LIMIT_GB * GIGABYTE

    def get(self, key: str) -> bytes | None:
        stored = self._store.use(lambda store: store.get(key, retry=True))
        if not isinstance(stored, bytes):
            return None
        value = stored[CHECKSUM_BYTES:]
        return value if stored[:CHECKSUM_BYTES] == _checksum(key, value) else None

    def set(self, key: str, value: bytes, expire_s: float | None = None) -> None:
        self._write(key, value, expire_s)
        if self._store.outage and not self._warned:
            self._warned = True
            logger.warning("%s", self._problem())

    def problem(self) -> str:
        """Why nothing can be kept just now, if so."""
        self._write("probe", b"", None)
        return self._problem() if self._store.outage else ""

    def _problem(self) -> str:
        return f"Analyses cannot be kept: {self._store.outage} ({self._store.folder.parent})"

    def _write(self, key: str, value: bytes, expire_s: float | None) -> None:
        def write(store: diskcache.Cache) -> None:
            require_room(self._store.folder, len(value))
            store.size_limit = self.limit_bytes
            store.set(key, _checksum(key, value) + value, expire=expire_s, retry=True)

        self._store.use(write)


class SeriesCache(Cache):
    """The large arrays behind plots and variables. Its limit is kept in a file, so that every process obeys it."""

    def __init__(self) -> None:
        super().__init__("series")
        self._limit_file = self._store.folder.with_name(LIMIT_FILE)

    @property
    def limit_bytes(self) -> float:
        try:
            gigabytes = float(self._limit_file.read_text())
        except (OSError, ValueError):
            gigabytes = 0
        return gigabytes * GIGABYTE if gigabytes > 0 else super().limit_bytes

    def set_limit(self, gigabytes: float) -> None:
        if problem := self.problem():  # which also makes the folder
            raise SleepQCError(problem)
        write_atomically(self._limit_file, f"{gigabytes}\n".encode())

        def shrink(store: diskcache.Cache) -> None:
            store.size_limit = self.limit_bytes
            store.cull(retry=True)

        self._store.use(shrink)


def _checksum(key: str, value: bytes) -> bytes:
    return zlib.crc32(value, zlib.crc32(ascii(key).encode())).to_bytes(CHECKSUM_BYTES)
