"""GENEActiv .bin: a text header, then pages of 300 samples in hexadecimal, each with its own time.

actfast gives up at a damaged page, and checking the pages for it takes about as long as decoding them here. The
arithmetic is in single precision, so that the two agree to the last bit.
"""

import re
from binascii import unhexlify
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sleepqc.clock import from_datetime
from sleepqc.errors import UnreadableError
from sleepqc.readers.raw.samples import CUT_SHORT, NO_SAMPLES, Samples, Stream, damage_notices
from sleepqc.recording import FloatArray
from sleepqc.tables import source
from sleepqc.tables.dates import DateOrder

_PAGE_MARK = b"Recorded Data"
_PAGE_HEAD = re.compile(
    rb"\s*\n(?:[ -~]*\r?\n){2}"
    rb"Page Time:(20\d\d)-(\d\d?)-(\d\d?) (\d\d?):(\d\d?):(\d\d?):(\d{3}) *\r?\n"
    rb"[ -~]*\r?\nTemperature:(-?\d+(?:[.,]\d+)?) *\r?\nBattery voltage:\d+(?:[.,]\d+)? *\r?\n[ -~]*\r?\n"
    rb"Measurement Frequency:([1-9]\d{0,3}(?:[.,]\d+)?)[ Hz]*\r?\n"
)
_SAMPLE_BYTES, _PAGE_SAMPLES = 6, 300
_NO_CALIBRATION = "The header lacks the sampling rate or the calibration. Download the device again."


class _Calibration(NamedTuple):
    g: FloatArray  # (3, 4096): what each axis's 12 bits stand for
    lux: FloatArray  # the same for the 10 bits of light


class _Page(NamedTuple):
    start_ns: int
    rate_hz: float
    celsius: float
    size: int  # in samples
    data: bytes


def recognises(head: str) -> bool:
    return head.startswith("Device Identity")


def open_stream(path: Path, head: str, date_order: DateOrder | None) -> Stream:
    if _PAGE_MARK.decode() not in head:
        raise UnreadableError(NO_SAMPLES)
    if not (rate := re.search(r"Measurement Frequency:(\d+(?:[.,]\d+)?)", head)):
        raise UnreadableError(_NO_CALIBRATION)
    calibration = _calibration(head)
    notices: list[str] = []
    chunks = (_samples(pages, calibration) for pages in _sound_pages(path, notices) if pages)
    return Stream("GENEActiv bin", "GENEActiv", float(rate[1].replace(",", ".")), chunks, notices)


def _calibration(head: str) -> _Calibration:
    stated = {name: int(value) for name, value in re.findall(r"(?m)^([\w ]+):(-?\d{1,9})[ \0]*$", head)}
    if not all(stated.get(f"{axis} gain", 0) > 0 and f"{axis} offset" in stated for axis in "xyz"):
        raise UnreadableError(_NO_CALIBRATION)
    signed = np.r_[0:2048, -2048:0].astype(np.float32)
    g = [(100 * signed - stated[f"{axis} offset"]) / stated[f"{axis} gain"] for axis in "xyz"]
    lux = np.arange(1024, dtype=np.float32) * stated.get("Lux", np.nan) / (stated.get("Volts") or np.nan)
    return _Calibration(np.array(g, dtype=np.float64), lux.astype(np.float64))


def _sound_pages(path: Path, notices: list[str]) -> Iterator[list[_Page]]:
    """The undamaged pages, in runs. The last comes alone, as it may be short."""
    damaged = total = 0
    with source.opened(path) as file:
        rest, at_end = file.read(source.HEAD_BYTES).partition(_PAGE_MARK)[2], False
        while not at_end:
            at_end = not (data := file.read(source.CHUNK_BYTES))
            *texts, rest = (rest[: source.CHUNK_BYTES] + data).split(_PAGE_MARK)
            sound = [page for page in map(_page, texts) if page and page.size == _PAGE_SAMPLES]
            total, damaged = total + len(texts), damaged + len(texts) - len(sound)
            yield sound
    last = _page(rest.rstrip(b"\0"))
    if not last or last.size < _PAGE_SAMPLES:
        notices.append(CUT_SHORT)
    notices += damage_notices(damaged, total, "page")
    yield [last] if last else []


def _page(text: bytes) -> _Page | None:
    """A page with its whole samples, or None if it is damaged."""
    if not (head := _PAGE_HEAD.match(text)):
        return None
    *when, milliseconds, celsius, rate_hz = head.groups()
    digits = text[head.end() :].rstrip()
    size = len(digits) // (2 * _SAMPLE_BYTES)
    if not size or len(digits) > 2 * _SAMPLE_BYTES * _PAGE_SAMPLES:
        return None
    try:
        year, month, day, hour, minute, second = map(int, when)
        start_ns = from_datetime(datetime(year, month, day, hour, minute, second)) * 10**9 + int(milliseconds) * 10**6
        data = unhexlify(digits[: 2 * _SAMPLE_BYTES * size])
    except ValueError:
        return None
    return _Page(start_ns, float(rate_hz.replace(b",", b".")), float(celsius.replace(b",", b".")), size, data)


def _samples(pages: list[_Page], calibration: _Calibration) -> Samples:
    """The samples in pages of one size. Each has 48 bits: x, y and z (12 each), light (10), the button and a spare."""
    starts_ns, rates_hz, celsius, sizes, data = zip(*pages, strict=True)
    steps_ns = (1e9 / np.array(rates_hz, np.float32)).astype(np.int64)
    nanoseconds = np.array(starts_ns)[:, None] + np.outer(steps_ns, np.arange(sizes[0]))
    high, middle, low = np.frombuffer(b"".join(data), ">u2").reshape(-1, 3).T.astype(np.uint16, order="C")
    codes = high >> 4, (high & 0xF) << 8 | middle >> 8, (middle & 0xFF) << 4 | low >> 12
    channels = {
        "light": calibration.lux.take(low >> 2 & 0x3FF),
        "temperature": np.array(celsius, np.float32).astype(np.float64).repeat(sizes[0]),
        "marker": (low >> 1 & 1).astype(np.float64),
    }
    xyz = np.array([g.take(code) for g, code in zip(calibration.g, codes, strict=True)])
    return Samples(nanoseconds.ravel() / 1e9, xyz, channels)
