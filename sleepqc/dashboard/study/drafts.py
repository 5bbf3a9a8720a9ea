"""A file on its way into a study. It has a hidden name until it is whole, and never takes another file's place."""

import errno
import hashlib
import os
import re
import time
import uuid
from contextlib import suppress
from pathlib import Path

from sleepqc.errors import SleepQCError
from sleepqc.folder.settings import SETTINGS_FILE

PREFIX = ".sleepqc-upload-"
LEFT_BEHIND_S = 3600  # long, since another sleepqc may be writing to the same network share
MAX_NAME_BYTES = 255

# Windows' rules hold everywhere, because studies move between computers.
_FORBIDDEN = re.compile(r'[<>:"\\|?*\x00-\x1f\ud800-\udfff]')
_RESERVED = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.IGNORECASE)


def destination(root: Path, name: str) -> Path:
    """Where a file goes. `name` has forward slashes after any subfolders."""
    parts = name.split("/")
    for part in parts:
        if part in ("", ".", ".."):
            raise SleepQCError("The name leads outside the study's folder.")
        if part.startswith((".", "~$", "__MACOSX")):
            raise SleepQCError("sleepqc ignores hidden and temporary files. If this is a recording, rename it.")
        if _FORBIDDEN.search(part) or part.endswith((".", " ")) or _RESERVED.fullmatch(part):
            raise SleepQCError('Windows does not allow this name. Rename it, and leave out < > : " \\ | ? *')
        if len(part.encode()) > MAX_NAME_BYTES:
            raise SleepQCError("The name is too long. Shorten it.")
        if part.casefold() == SETTINGS_FILE:
            raise SleepQCError("This is a study's settings file. Use Settings to change this study's.")
    path = root.joinpath(*parts)
    for folder in path.parents[: len(parts) - 1]:
        if folder.is_symlink() or (folder.exists() and folder.resolve() != folder):
            raise SleepQCError(f"{folder.name} is a link to another folder, which is no part of the study.")
        if folder.exists() and not folder.is_dir():
            raise SleepQCError(f"The study has a file called {folder.name}. Give the folder another name.")
    return path


class IncomingFile:
    def __init__(self, root: Path, name: str, size: int) -> None:
        self.name = name
        self.size = size
        self.received = 0
        self.digest = hashlib.sha256()
        self.path = root / f"{PREFIX}{uuid.uuid4().hex}"
        self.path.touch(exist_ok=False)

    def append(self, content: bytes) -> None:
        with self.path.open("r+b") as file:  # not "ab", which would start a deleted draft again
            file.seek(self.received)
            file.write(content)
            self.received += len(content)
            if self.received == self.size:
                file.flush()
                os.fsync(file.fileno())
        self.digest.update(content)

    def put_at(self, target: Path) -> None:
        """Gives the file its name. Raises FileExistsError if that is taken, however lately."""
        new_folders = [folder for folder in target.parents if not folder.exists()]
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            _link_or_move(self.path, target)
        except OSError:
            for folder in new_folders:
                with suppress(OSError):
                    folder.rmdir()
            raise

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink()


def _link_or_move(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except FileExistsError:
        raise
    except OSError:
        # Memory sticks and many shares have no links. A plain rename would overwrite, so claim the name first.
        target.touch(exist_ok=False)
        try:
            source.replace(target)
        except OSError:
            target.unlink()
            raise


def clear_left_behind(root: Path) -> None:
    """Deletes the drafts of a sleepqc that was killed, or lost its power."""
    for path in root.glob(f"{PREFIX}*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > LEFT_BEHIND_S:
                path.unlink()


def explain(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "The study's disk is full. Make room, then add the file again."
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return "The study's folder is read-only. Ask for permission to write there."
    return f"The file cannot be written ({error.strerror}). Check the study's drive, then add it again."
