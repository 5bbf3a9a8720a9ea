"""From a file on disk to text: archives opened, workbooks flattened, encoding and line ends settled."""

import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from sleepqc.readers import workbook
from sleepqc.readers.refusal import UnreadableError

HEAD_BYTES = 32 * 1024
HEAD_ROWS = 200
MAX_BYTES = 512 * 1024**2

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


def _texts(path: Path, head_only: bool) -> list[str]:
    try:
        if path.exists() and not path.is_file():
            raise UnreadableError("This is not a file. Choose one recording.")
        with path.open("rb") as file:
            magic = file.read(4)
            file.seek(0)
            if magic.startswith(b"\x1f\x8b"):
                with gzip.open(file) as unpacked:
                    return [_text(unpacked, head_only)]
            return _unzip(file, head_only) if magic == b"PK\x03\x04" else [_text(file, head_only)]
    except _ARCHIVE_FAULTS:
        raise UnreadableError("The archive is damaged or has a password. Unpack it, or copy it again.") from None
    except FileNotFoundError:
        raise UnreadableError("There is no such file. Check its name and folder.") from None
    except OSError as error:
        reason = error.strerror or "read error"
        raise UnreadableError(f"The file cannot be opened ({reason}). Close it elsewhere, or copy it again.") from None


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), _unmarked_utf16(data))
    if encoding:
        text = data.decode(encoding, errors="replace")
    else:
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            # The incremental decoder forgives a character cut in two at the end of a head.
            text = codecs.getincrementaldecoder("utf-8")().decode(data)
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Interrupted copies end in NULs, and DOS programs close a file with Ctrl-Z.
    return text.rstrip("\0\x1a").replace("\u00a0", " ")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if min(even, odd) > 2 or max(even, odd) <= len(data[:200]) // 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _text(stream: IO[bytes] | gzip.GzipFile, head_only: bool) -> str:
    return _decode(stream.read(HEAD_BYTES) if head_only else _bounded(stream))


def _bounded(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(4 * 1024**2):
        chunks.append(chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise UnreadableError(_TOO_LARGE)
    return b"".join(chunks)


def _unzip(file: IO[bytes], head_only: bool, nested: bool = False) -> list[str]:
    with zipfile.ZipFile(file) as archive:
        names = archive.namelist()
        if "info.txt" in names and {"log.bin", "activity.bin"} & set(names):
            raise UnreadableError("sleepqc cannot read ActiGraph GT3X files. Export a table of times and counts.")
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise UnreadableError(_TOO_LARGE)
        if "xl/workbook.xml" in names:
            return workbook.sheets_as_text(file, HEAD_ROWS if head_only else None)
        if "mimetype" in names or "[Content_Types].xml" in names:
            raise UnreadableError("sleepqc cannot read this kind of document. Save the table as .xlsx or .csv.")
        # macOS adds a hidden twin of every file that it zips.
        members = [name for name in names if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")]
        if len(members) != 1:
            raise UnreadableError(f"The archive holds {len(members)} files. Unpack it into the study folder.")
        with archive.open(members[0]) as member:
            if members[0].lower().endswith(".xlsx") and not nested:
                return _unzip(io.BytesIO(_bounded(member)), head_only, nested=True)
            return [_text(member, head_only)]
