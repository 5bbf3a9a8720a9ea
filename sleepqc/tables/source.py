"""A file on disk as text: archives opened, workbooks flattened, sizes checked before anything is held."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO

import numpy as np

from sleepqc.errors import FileError, UnreadableError
from sleepqc.tables import archive, decoding, limits, workbook

HEAD_BYTES = 32 * 1024
HEAD_ROWS = 200
CHUNK_BYTES = 4 * 1024**2
GT3X_MARK = "\0GT3X\n"  # opens the text of a GT3X archive, which is that of its info.txt

Bytes = IO[bytes] | gzip.GzipFile
_SheetReader = Callable[[IO[bytes], workbook.WorkbookKind], list[str]]

_GZIP, _ZIP, _OLD_OFFICE = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PADDING = b' \t,;|"'
# zipfile answers a damaged directory with any of these, and a password with RuntimeError.
_ARCHIVE_FAULTS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError)


def load(path: Path, *, head_only: bool) -> list[str]:
    """The file's text with `\\n` line ends: one text for each sheet of a workbook, otherwise just one."""
    texts = _document_texts(path, partial(workbook.sheets_as_text, max_rows=HEAD_ROWS if head_only else None))
    if texts is None:
        if not head_only:
            check_size(path, limits.MAX_TABLE_BYTES)
            _check_lines(path)
        with opened(path) as stream:
            texts = [decoding.decode(stream.read(HEAD_BYTES) if head_only else _whole(stream))]
    return [decoding.unwrap(text) for text in texts]


def sheet_names(path: Path) -> list[str]:
    """The names of the texts that `load` has given, if they are a workbook's sheets."""
    return _document_texts(path, workbook.sheet_names) or []


def stream_text(path: Path, head: str = "") -> Iterator[str]:
    """The same text as `load` gives, in runs of whole lines. Of a workbook, the sheet that begins with `head`."""
    if (sheets := _document_texts(path, partial(workbook.sheets_as_text, max_rows=None))) is None:
        return map(decoding.unwrap, _runs(path))
    return iter([text for text in map(decoding.unwrap, sheets) if text.startswith(head)][:1])


def check_size(path: Path, limit: int) -> None:
    """Refuses a file that holds more than `limit` bytes once unpacked, or that is packed like a bomb."""
    with explained_faults(), path.open("rb") as file:
        size = path.stat().st_size
        limits.check_size(size, limit)
        magic = _magic(file)
        if magic == _ZIP:
            with archive.open_zip(file) as zipped:
                archive.check_stated_size(zipped, size, limit, limits.ANY_PACKING_BYTES)
        elif magic.startswith(_GZIP):  # states no size that can be trusted
            with gzip.open(file) as stream:
                while stream.read(CHUNK_BYTES):
                    limits.check_packing(stream.tell(), size, limits.ANY_PACKING_BYTES)
                    limits.check_packing(stream.tell(), file.tell(), limits.ANY_START_PACKING_BYTES)
                    limits.check_size(stream.tell(), limit)


@contextmanager
def opened(path: Path) -> Iterator[Bytes]:
    """The file's bytes, or those of the one file packed in it. Call `check_size` before reading them all."""
    with explained_faults(), path.open("rb") as file:
        magic = _magic(file)
        if magic.startswith(_GZIP):
            with gzip.open(file) as unpacked:
                yield unpacked
        elif magic == _ZIP:
            with archive.open_zip(file) as zipped, zipped.open(archive.only_member(zipped)) as member:
                yield member
        else:
            yield file


@contextmanager
def explained_faults() -> Iterator[None]:
    """Turns what can go wrong in opening and unpacking a file into a refusal."""
    try:
        yield
    except _ARCHIVE_FAULTS:
        raise UnreadableError("The archive is damaged or has a password. Unpack it, or copy it again.") from None
    except FileNotFoundError:
        raise UnreadableError("There is no such file. Check its name and folder.") from None
    except OSError as error:
        reason = error.strerror or "read error"
        raise UnreadableError(f"The file cannot be opened ({reason}). Close it elsewhere, or copy it again.") from None


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turns a refusal of content into a FileError that names the file."""
    try:
        yield
    except UnreadableError as refusal:
        raise FileError(path, str(refusal)) from None


def _whole(stream: Bytes) -> bytes:
    return b"".join(iter(lambda: stream.read(CHUNK_BYTES), b""))


def _check_lines(path: Path) -> None:
    """Refuses a file that breaks a limit on lines, in a pass that holds a few megabytes. A small one breaks none."""
    with explained_faults(), path.open("rb") as file:
        is_small = not _magic(file).startswith((_GZIP, _ZIP)) and path.stat().st_size < limits.MAX_BLANK_LINES
    if not is_small:
        limits.check_span(sum(text.count("\n") for text in _runs(path)), epoch_s=1)


def _runs(path: Path) -> Iterator[str]:
    with opened(path) as stream:
        data = stream.read(CHUNK_BYTES)
        decoder, rest, surplus_blanks = decoding.decoder(data[:HEAD_BYTES]), "", 0
        while data:
            text = rest + decoder.decode(data)
            data = stream.read(CHUNK_BYTES)
            # A CR at the very end may be half of a line end.
            end = (text.rfind("\n") + 1 or text.rfind("\r", 0, -2) + 1) if data else len(text)
            text, rest = decoding.tidy(text[:end]), text[end:]
            # Only a line that crosses from one chunk to the next can be too long.
            limits.check_line(max(len(rest), text.find("\n") if "\n" in text else len(text)))
            surplus_blanks += _surplus_blanks(text)
            if surplus_blanks > limits.MAX_BLANK_LINES:
                raise UnreadableError(f"The file has more than {limits.MAX_BLANK_LINES:,} empty lines. Delete them.")
            yield text


def _surplus_blanks(text: str) -> int:
    """The number of empty lines less that of filled ones, counted without splitting the text."""
    ends = np.frombuffer(b"\n" + text.encode().translate(None, _PADDING), np.uint8) == ord("\n")
    return int(2 * np.count_nonzero(ends[1:] & ends[:-1]) - np.count_nonzero(ends[1:]))


def _document_texts(path: Path, read: _SheetReader) -> list[str] | None:
    """The texts of a workbook, which may itself be packed, or of a GT3X archive. None for any other file."""
    with explained_faults():
        if path.exists() and not path.is_file():
            raise UnreadableError("This is not a file. Choose one recording.")
        with path.open("rb") as file:
            if (texts := _sheets(file, read)) is not None:
                return texts
    with opened(path) as stream:
        if stream.read(4) not in (_ZIP, _OLD_OFFICE):
            return None
    check_size(path, limits.MAX_WORKBOOK_BYTES)
    with opened(path) as stream:
        texts = _sheets(io.BytesIO(_whole(stream)), read)
    if texts is None or any(text.startswith(GT3X_MARK) for text in texts):
        raise UnreadableError("The archive holds another archive. Unpack it into the study folder.")
    return texts


def _sheets(file: IO[bytes], read: _SheetReader) -> list[str] | None:
    size = file.seek(0, io.SEEK_END)
    magic = _magic(file)
    if magic == _OLD_OFFICE:
        limits.check_size(size, limits.MAX_WORKBOOK_BYTES)
        return read(file, "xls")
    if magic != _ZIP:
        return None
    with archive.open_zip(file) as zipped:
        names = set(zipped.namelist())
        if "info.txt" in names and {"log.bin", "activity.bin"} & names:
            return [GT3X_MARK + decoding.decode(archive.start_of(zipped, "info.txt", HEAD_BYTES))]
        if not names & {"mimetype", "[Content_Types].xml", "xl/workbook.xml"}:
            return None
        archive.check_stated_size(zipped, size, limits.MAX_WORKBOOK_BYTES, limits.ANY_WORKBOOK_PACKING_BYTES)
        archive.verify(zipped)
        if "xl/workbook.xml" in names:
            return read(file, "xlsx")
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.start_of(zipped, "mimetype", 100):
            return read(file, "ods")
    raise UnreadableError(workbook.OTHER_DOCUMENT)


def _magic(file: IO[bytes]) -> bytes:
    file.seek(0)
    magic = file.read(4)
    file.seek(0)
    return magic
