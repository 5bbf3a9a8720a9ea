"""From a file on disk to text: archives opened, workbooks flattened, encoding and line ends settled."""

import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from sleepqc.readers import workbook
from sleepqc.readers.refusal import UnreadableError

HEAD_BYTES = 32 * 1024
HEAD_ROWS = 200
MAX_BYTES = 512 * 1024**2
CHUNK_BYTES = 4 * 1024**2
GT3X_MARK = "\0GT3X\n"  # opens the text of a GT3X archive, which is that of its info.txt

Bytes = IO[bytes] | gzip.GzipFile

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_WORKBOOK = "xl/workbook.xml"
_UTF8_MARKS = [codecs.BOM_UTF8.decode(encoding) for encoding in ("utf-8", "cp1252")]
_TOO_LARGE = f"The file holds more than {MAX_BYTES // 1024**2} MB of data. Split it, or export longer epochs."
# zipfile answers a damaged directory with any of these, and a password or unknown method with RuntimeError.
_ARCHIVE_FAULTS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)
_LINE_IN_ONE_CELL = re.compile(r'^"((?:[^"\n]|"")*+)"[,;\t]*$', re.MULTILINE)
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # begins with the mark of UTF-16, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def load(path: Path, *, head_only: bool) -> list[str]:
    """The file's text with `\\n` line ends: one text for each sheet of a workbook, otherwise just one."""
    return [_unwrap(text) for text in _texts(path, head_only)]


def _unwrap(text: str) -> str:
    """Excel, expecting another delimiter, takes each line for one cell and saves it in quotation marks."""
    last_lines = [line for line in text[-4000:].split("\n")[1:-1] if line.strip()][-2:]
    if last_lines and all(_LINE_IN_ONE_CELL.match(line) for line in last_lines):
        return _LINE_IN_ONE_CELL.sub(lambda line: line[1].replace('""', '"'), text)
    return text


def stream_text(path: Path) -> Iterator[str]:
    """The same text as `load` gives, in runs of whole lines, for files too large to hold."""
    with opened(path) as stream:
        data = stream.read(CHUNK_BYTES)
        decoder = codecs.getincrementaldecoder(_encoding(data[:HEAD_BYTES]))(errors="replace")
        rest = ""
        while data:
            text = rest + decoder.decode(data)
            data = stream.read(CHUNK_BYTES)
            # A CR at the very end may be half of a line end.
            end = (text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1) if data else len(text)
            text, rest = text[:end], text[end:]
            if len(rest) > CHUNK_BYTES and rest.strip("\0"):
                raise UnreadableError("Part of the file is damaged. Copy or export it again.")
            rest = rest[:CHUNK_BYTES]
            yield _unwrap(_tidy(text))


@contextmanager
def opened(path: Path) -> Iterator[Bytes]:
    """The file's bytes, or those of the one file packed in it."""
    with explained_faults(), path.open("rb") as file:
        magic = file.read(4)
        file.seek(0)
        if magic.startswith(_GZIP):
            with gzip.open(file) as unpacked:
                yield unpacked
        elif magic == _ZIP:
            with zipfile.ZipFile(file) as archive:
                if any(name == _WORKBOOK or name.lower().endswith(".xlsx") for name in archive.namelist()):
                    raise UnreadableError("sleepqc cannot read raw samples from a workbook. Save the sheet as .csv.")
                with archive.open(_only_member(archive)) as member:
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


def _texts(path: Path, head_only: bool) -> list[str]:
    with explained_faults():
        if path.exists() and not path.is_file():
            raise UnreadableError("This is not a file. Choose one recording.")
        with path.open("rb") as file:
            if file.read(4) == _ZIP:
                return _unzip(file, head_only)
    with opened(path) as stream:
        return [_text(stream, head_only)]


def _decode(data: bytes) -> str:
    return _tidy(codecs.getincrementaldecoder(_encoding(data))(errors="replace").decode(data))


def _encoding(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), _unmarked_utf16(data))
    if encoding:
        return encoding
    try:
        # The incremental decoder forgives a character cut in two at the end of a head.
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _tidy(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for mark in _UTF8_MARKS:
        text = text.removeprefix(mark)
    # Interrupted copies end in NULs, and DOS programs close a file with Ctrl-Z.
    return text.rstrip("\0\x1a").replace("\u00a0", " ")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if min(even, odd) > 2 or max(even, odd) <= len(data[:200]) // 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _text(stream: Bytes, head_only: bool) -> str:
    return _decode(stream.read(HEAD_BYTES) if head_only else _bounded(stream))


def _bounded(stream: Bytes) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(CHUNK_BYTES):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise UnreadableError(_TOO_LARGE)
    return b"".join(chunks)


def _unzip(file: IO[bytes], head_only: bool, nested: bool = False) -> list[str]:
    with zipfile.ZipFile(file) as archive:
        names = archive.namelist()
        if "info.txt" in names and {"log.bin", "activity.bin"} & set(names):
            with archive.open("info.txt") as info:
                return [GT3X_MARK + _text(info, head_only=True)]
        is_workbook = _WORKBOOK in names
        if (is_workbook or not head_only) and sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise UnreadableError(_TOO_LARGE)
        if is_workbook:
            return workbook.sheets_as_text(file, HEAD_ROWS if head_only else None)
        if "mimetype" in names or "[Content_Types].xml" in names:
            raise UnreadableError("sleepqc cannot read this kind of document. Save the table as .xlsx or .csv.")
        name = _only_member(archive)
        with archive.open(name) as member:
            if name.lower().endswith(".xlsx") and not nested:
                return _unzip(io.BytesIO(_bounded(member)), head_only, nested=True)
            return [_text(member, head_only)]


def _only_member(archive: zipfile.ZipFile) -> str:
    # macOS adds a hidden twin of every file that it zips.
    names = [name for name in archive.namelist() if not name.endswith("/") and PurePosixPath(name).name[:1] != "."]
    if len(names) != 1:
        raise UnreadableError(f"The archive holds {len(names)} files. Unpack it into the study folder.")
    return names[0]
