"""GENEActiv .bin: a text header, then pages of 300 samples in hexadecimal, each with its own time."""

import re
from collections.abc import Iterator
from pathlib import Path

from sleepqc.readers import source
from sleepqc.readers.dates import DateOrder
from sleepqc.readers.raw import bridge
from sleepqc.readers.raw.samples import CUT_SHORT, NO_SAMPLES, Stream, damage_notices
from sleepqc.readers.refusal import UnreadableError

_PAGE_MARK = b"Recorded Data"
_PAGE_HEAD = re.compile(
    rb"\s*\n(?:[ -~]*\r?\n){2}"
    rb"Page Time:20\d\d-(?:0?[1-9]|1[0-2])-[0-3]?\d [0-2]?\d:[0-5]?\d:[0-5]?\d:\d{1,3} *\r?\n"
    rb"[ -~]*\r?\nTemperature:-?\d+(?:[.,]\d+)? *\r?\nBattery voltage:\d+(?:[.,]\d+)? *\r?\n[ -~]*\r?\n"
    rb"Measurement Frequency:[1-9]\d{0,3}(?:[.,]\d+)?[ Hz]*\r?\n"
)
_HEX = b"0123456789ABCDEFabcdef"
_SAMPLE_DIGITS, _PAGE_DIGITS = 12, 3600
_CALIBRATION = [*(rf"{axis} gain:[1-9]\d*" for axis in "xyz"), *(rf"{axis} offset:-?\d+" for axis in "xyz")]


def recognises(head: str) -> bool:
    return head.startswith("Device Identity")


def open_stream(path: Path, head: str, date_order: DateOrder | None) -> Stream:
    if _PAGE_MARK.decode() not in head:
        raise UnreadableError(NO_SAMPLES)
    rate = re.search(r"Measurement Frequency:(\d+(?:[.,]\d+)?)", head)
    if not rate or not all(re.search(rf"(?m)^{line}[ \0]*$", head) for line in _CALIBRATION):
        raise UnreadableError("The header lacks the sampling rate or the calibration. Download the device again.")
    notices: list[str] = []
    chunks = bridge.decoded(_small_files(path, notices))
    return Stream("GENEActiv bin", "GENEActiv", float(rate[1].replace(",", ".")), chunks, notices)


def _small_files(path: Path, notices: list[str]) -> Iterator[bytes]:
    """Only sound pages go to actfast, which would give up at the first other one."""
    damaged = total = 0
    with source.opened(path) as file:
        header, _, rest = file.read(source.HEAD_BYTES).partition(_PAGE_MARK)
        # Notes may be in any code page, and actfast insists on UTF-8.
        header, at_end = re.sub(rb"[\x80-\xff]", b"?", header), False
        while not at_end:
            data = file.read(source.CHUNK_BYTES)
            *pages, rest = (rest[: source.CHUNK_BYTES] + data).split(_PAGE_MARK)
            sound = [tidy for page in pages if (tidy := _tidied(page, _PAGE_DIGITS))]
            total, damaged = total + len(pages), damaged + len(pages) - len(sound)
            if at_end := not data:
                if not _tidied(rest := rest.rstrip(b"\0"), _PAGE_DIGITS):
                    notices.append(CUT_SHORT)
                sound += filter(None, [_tidied(rest, _SAMPLE_DIGITS)])
            if sound:
                counted_header = re.sub(rb"(?<=Number of Pages:)[^\r\n]*", b"%d" % len(sound), header)
                yield _PAGE_MARK.join([counted_header, *sound])
    notices += damage_notices(damaged, total, "page")


def _tidied(page: bytes, least_digits: int) -> bytes | None:
    """The page with whole samples and decimal points, or None if it is damaged."""
    head = _PAGE_HEAD.match(page)
    digits = page[head.end() :].rstrip() if head else b""
    if not head or not least_digits <= len(digits) <= _PAGE_DIGITS or digits.translate(None, _HEX):
        return None
    return head[0].replace(b",", b".") + digits[: len(digits) - len(digits) % _SAMPLE_DIGITS] + b"\r\n"
