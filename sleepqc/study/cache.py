"""The disposable cache of analyses. Whatever goes wrong with it, the worst outcome is computing something again."""

import json
import logging
import os
import shutil
import sqlite3
from collections.abc import Callable
from pathlib import Path
from typing import Any

import diskcache
import platformdirs
from diskcache.core import MODE_PICKLE

SIZE_LIMIT_BYTES = 8 * 2**30

logger = logging.getLogger(__name__)


class PlainDisk(diskcache.Disk):  # type: ignore[misc]
    """Stores bytes or JSON. The stock class unpickles whatever it finds (CVE-2025-69872); this one never does."""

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
    """Only its owner may enter the folder, since it holds health data."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return diskcache.Cache(str(folder), disk=PlainDisk, size_limit=SIZE_LIMIT_BYTES)


class Cache:
    """Bytes by key. It carries on if its folder is deleted or damaged while sleepqc runs."""

    def __init__(self) -> None:
        self._folder = cache_folder() / "analyses"
        self._store: diskcache.Cache | None = None
        self._warned = False

    def get(self, key: str) -> bytes | None:
        value = self._use(lambda store: store.get(key, retry=True))
        return value if isinstance(value, bytes) else None

    def set(self, key: str, value: bytes, expire_s: float | None = None) -> None:
        self._use(lambda store: store.set(key, value, expire=expire_s, retry=True))

    def _use(self, operation: Callable[[diskcache.Cache], object]) -> object:
        try:
            if self._store is None or not (self._folder / diskcache.core.DBNAME).exists():
                self._folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._store = open_diskcache(self._folder)
            return operation(self._store)
        except (OSError, ValueError, sqlite3.Error) as error:
            self._store = None
            if type(error) is sqlite3.DatabaseError:  # damaged, as opposed to busy or full
                shutil.rmtree(self._folder, ignore_errors=True)
            elif not self._warned:
                self._warned = True
                logger.warning("%s: the cache cannot be used (%s). Deleting it loses nothing.", self._folder, error)
            return None
