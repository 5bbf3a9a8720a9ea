"""The files of a study. sleepqc only ever reads them."""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path

from sleepqc.readers import is_candidate
from sleepqc.study.cache import Cache
from sleepqc.study.settings import SETTINGS_FILE
from sleepqc.study.version import code_version


@dataclass(frozen=True)
class StudyFile:
    path: str  # from the study's folder, with forward slashes on every system
    stamp: str
    sha256: str  # empty if the file cannot be opened
    is_recording: bool  # or meant as one; diaries, notes and exports are not

    @property
    def path_text(self) -> str:
        """For pages and the log, which cannot hold the stray bytes of a name in another encoding."""
        return self.path.encode(errors="backslashreplace").decode().replace("\\udc", "%")


def stamp_of(path: Path) -> str:
    """Changes whenever the file does, and costs no reading."""
    try:
        stat = path.stat()
    except OSError:
        return ""
    return f"{stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns}"


class Folder:
    def __init__(self, root: Path, cache: Cache) -> None:
        self.root = root
        self._cache = cache
        self._seen: dict[str, StudyFile] = {}

    def files(self) -> list[StudyFile]:
        """Every visible file, in subfolders too, as it is now. A file is read again only if it has changed."""
        paths = []
        for folder, subfolders, names in os.walk(self.root):
            subfolders[:] = [name for name in subfolders if not name.startswith((".", "__MACOSX"))]
            paths += [
                Path(folder, name) for name in names if not name.startswith((".", "~$")) and name != SETTINGS_FILE
            ]
        return [self._describe(path) for path in sorted(paths)]

    def _describe(self, path: Path) -> StudyFile:
        relative = path.relative_to(self.root).as_posix()
        stamp = stamp_of(path)
        key = f"file {code_version()} {path!r} {stamp}"
        if key not in self._seen:
            try:
                self._seen[key] = StudyFile(relative, stamp, *self._examine(path, key))
            except OSError:
                return StudyFile(relative, stamp, "", is_recording=True)
        return self._seen[key]

    def _examine(self, path: Path, key: str) -> tuple[str, bool]:
        if cached := self._cache.get(key):
            sha256, is_recording = json.loads(cached)
            return sha256, is_recording
        sha256, is_recording = "", path.is_file() and is_candidate(path)
        if is_recording:
            with path.open("rb") as file:
                sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        self._cache.set(key, json.dumps([sha256, is_recording]).encode())
        return sha256, is_recording
