"""Zip archives, whose directory may say anything about their content."""

import copy
import zipfile
from pathlib import PurePosixPath
from typing import IO

from sleepqc.errors import UnreadableError
from sleepqc.tables import limits


def open_zip(file: IO[bytes]) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(file)
    # zipfile unpacks the other methods without a bound on memory.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
        raise UnreadableError("The archive is packed in an unusual way. Unpack it into the study folder.")
    return archive


def members(archive: zipfile.ZipFile) -> list[str]:
    """The names of the visible files. macOS adds a hidden twin of every file that it zips."""
    return [name for name in archive.namelist() if not name.endswith("/") and PurePosixPath(name).name[:1] != "."]


def only_member(archive: zipfile.ZipFile) -> str:
    if len(names := members(archive)) != 1:
        raise UnreadableError(f"The archive holds {len(names)} files. Unpack it into the study folder.")
    return names[0]


def check_stated_size(archive: zipfile.ZipFile, packed: int, limit: int, allowance: int) -> None:
    """Refuses an archive that states too large a size. zipfile stops there, if a member is read in pieces."""
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.check_size(unpacked, limit)
    limits.check_packing(unpacked, packed, allowance)


def verify(archive: zipfile.ZipFile) -> None:
    """Raises BadZipFile if a member understates its size. A library that reads it in one go would unpack it all."""
    for member in map(copy.copy, archive.infolist()):
        member.file_size += 1  # if there is such a byte, the checksum fails
        with archive.open(member) as stream:
            while stream.read(limits.MB):
                pass


def start_of(archive: zipfile.ZipFile, name: str, size: int) -> bytes:
    with archive.open(name) as member:
        return member.read(size)
