"""Several files as one archive or one folder, whole or not at all."""

import io
import shutil
import uuid
import zipfile
from collections.abc import Iterable
from pathlib import Path

from sleepqc.disk.atomic import write_atomically
from sleepqc.errors import FileError

MARKER = ".sleepqc-export"  # lists a folder's files, so that a later export may replace them and nothing else


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    """A zip archive of the files, without the time or the system, so that the same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files:
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def write_folder(path: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Writes the files as a folder, which may replace an empty one or an earlier export, and nothing else."""
    path = path.resolve()
    if path.exists() and not (path.is_dir() and _names_in(path) <= _listed(path)):
        raise FileError(path, "This holds other things than an earlier export. Name a new folder, or a .zip file.")
    draft, old = (path.with_name(f".sleepqc-{uuid.uuid4().hex}.tmp") for _ in range(2))
    try:
        draft.mkdir()
        for name, content in files:
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(draft / name, content)
        write_atomically(draft / MARKER, "\n".join(sorted(_names_in(draft))).encode())
        if path.exists():
            path.rename(old)
        draft.rename(path)
    except OSError as error:
        if old.exists():
            old.rename(path)
        raise FileError(path, f"The folder cannot be written ({error.strerror}).") from error
    finally:
        for left in (draft, old):
            shutil.rmtree(left, ignore_errors=True)


def _names_in(folder: Path) -> set[str]:
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if not file.is_dir()} - {MARKER}


def _listed(folder: Path) -> set[str]:
    marker = folder / MARKER
    return set(marker.read_text(encoding="utf-8").split("\n")) if marker.is_file() else set()
