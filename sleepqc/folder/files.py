"""The files of a study. sleepqc only ever reads them."""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path

from sleepqc.disk.cache import Cache
from sleepqc.disk.hashes import code_version, sha256_of, stamp_of
from sleepqc.folder.classify import HIDDEN, RECORDING_KINDS, FileKind, classify
from sleepqc.folder.settings import SETTINGS_FILE


@dataclass(frozen=True)
class StudyFile:
    path: str  # from the study's folder, with forward slashes on every system
    stamp: str
    sha256: str  # empty if the file cannot be opened
    kind: FileKind

    @property
    def is_recording(self) -> bool:
        """Whether it is a recording, or meant as one. Diaries, notes and exports are not."""
        return self.kind in RECORDING_KINDS

    @property
    def path_text(self) -> str:
        """The path for pages and the log, which cannot hold the stray bytes of a name in another encoding."""
        return self.path.encode(errors="backslashreplace").decode().replace("\\udc", "%")


class Folder:
    def __init__(self, root: Path, cache: Cache) -> None:
        self.root = root
        self._cache = cache
        self._seen: dict[tuple[str, str], StudyFile] = {}

    def files(self) -> list[StudyFile]:
        """Every visible file, in subfolders too, as it is now. A file is read again only if it has changed."""
        return [self._describe(path, stamp) for path, stamp in self._stamps()]

    def fingerprint(self) -> str:
        """A hash that changes whenever a file or the settings do, and costs no reading."""
        return hashlib.sha256(ascii((stamp_of(self.root / SETTINGS_FILE), self._stamps())).encode()).hexdigest()

    def _stamps(self) -> list[tuple[str, str]]:
        """Each visible file's path and stamp. Every page asks for them, so paths are text: `Path` would be slow."""
        stamps = []
        for folder, subfolders, names in os.walk(self.root):
            subfolders[:] = [name for name in subfolders if not name.startswith((".", "__MACOSX"))]
            above = "".join(f"{part}/" for part in Path(folder).relative_to(self.root).parts)
            visible = (name for name in names if not name.startswith(HIDDEN) and name != SETTINGS_FILE)
            stamps += [(above + name, stamp_of(f"{folder}/{name}")) for name in visible]
        return sorted(stamps, key=lambda pair: pair[0].split("/"))

    def _describe(self, path: str, stamp: str) -> StudyFile:
        if (path, stamp) not in self._seen:
            try:
                self._seen[path, stamp] = StudyFile(path, stamp, *self._examine(path, stamp))
            except OSError:
                return StudyFile(path, stamp, "", "recording")
        return self._seen[path, stamp]

    def _examine(self, relative: str, stamp: str) -> tuple[str, FileKind]:
        key = f"file {code_version()} {(str(self.root), relative)!r} {stamp}"
        if cached := self._cache.get(key):
            sha256, kind = json.loads(cached)
            return sha256, kind
        kind = classify(path := self.root / relative)
        sha256 = sha256_of(path) if kind in RECORDING_KINDS else ""
        self._cache.set(key, json.dumps([sha256, kind]).encode())
        return sha256, kind
