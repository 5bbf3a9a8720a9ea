"""What the server and a job tell each other."""

from pathlib import Path
from typing import Any

from sleepqc.disk.cache import Store

WANTED = "wanted"  # the task that a reviewer is waiting for
CURRENT = "current"  # the task that the job is on
FATAL = "fatal"  # the tasks that jobs have died on too often


class Messages:
    """A store with as much of diskcache as Dash uses. Damage to its folder loses only what it then held."""

    def __init__(self, folder: Path) -> None:
        self._store = Store(folder)

    def __reduce__(self) -> tuple[object, ...]:
        return Messages, (self._store.folder,)

    def get(self, key: str, default: object = None) -> Any:
        value = self._store.use(lambda store: store.get(key, retry=True))
        return default if value is None else value

    def set(self, key: str, value: object, expire: float | None = None) -> None:
        self._store.use(lambda store: store.set(key, value, expire=expire, retry=True))

    def pop(self, key: str) -> Any:
        return self._store.use(lambda store: store.pop(key, retry=True))

    def delete(self, key: str) -> None:
        self.pop(key)
