"""ActiGraph .gt3x: a zip of info.txt and either log.bin or, from old firmware, activity.bin."""

import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from sleepqc.clock import DAY, duration_text
from sleepqc.errors import UnreadableError
from sleepqc.readers.raw.samples import CHUNK_SAMPLES, CUT_SHORT, Samples, Stream
from sleepqc.recording import FloatArray
from sleepqc.tables import limits, source
from sleepqc.tables.dates import DateOrder

_PACKED, _EVENT, _WORDS = 0, 3, 26  # kinds of record
_DAMAGE = -1  # the kind of a record that stands for bytes which could not be read
_SEPARATOR = 0x1E
_HEAD = struct.Struct("<BBIH")  # separator, kind, device time, length of the payload
_LONGEST = _HEAD.size + 0xFFFF + 1
_MAX_FALSE_STARTS = 100_000
_FALLS_IDLE = b"\x08"
_TICKS_AT_1970, _TICKS_PER_SECOND = 621_355_968_000_000_000, 10**7
_SCALE_BY_SERIAL = {"NEO": 341.0, "CLE": 341.0, "MOS": 256.0, "TAS": 256.0}  # for firmware that states none
_BAD_INFO = "The file's info.txt lacks the sampling rate, the scale or the start. Download the device again."


@dataclass(frozen=True)
class _Info:
    rate_hz: int
    per_g: float
    start: int | None
    end: int | None


def recognises(head: str) -> bool:
    return head.startswith(source.GT3X_MARK)


def open_stream(path: Path, head: str, date_order: DateOrder | None) -> Stream:
    fields = {name.strip(): value.strip() for name, value in re.findall(r"(?m)^([^:\n]+):(.*)$", head)}
    try:
        scale = fields.get("Acceleration Scale") or _SCALE_BY_SERIAL[fields["Serial Number"][:3]]
        start, end = (_device_time(fields.get(name, "")) for name in ("Start Date", "Last Sample Time"))
        info = _Info(int(fields["Sample Rate"][:5]), float(str(scale).replace(",", ".")), start, end)
    except (KeyError, ValueError):
        raise UnreadableError(_BAD_INFO) from None
    if not 1 <= info.per_g < 2**16:
        raise UnreadableError(_BAD_INFO)
    notices: list[str] = []
    device = f"ActiGraph {fields.get('Device Type', '')[:30]}".strip()
    return Stream("GT3X", device, info.rate_hz, _chunks(path, info, notices), notices)


def _device_time(ticks: str) -> int | None:
    return (int(ticks) - _TICKS_AT_1970) // _TICKS_PER_SECOND if re.fullmatch(r"6\d{17}", ticks) else None


def _chunks(path: Path, info: _Info, notices: list[str]) -> Iterator[Samples]:
    with source.explained_faults(), zipfile.ZipFile(path) as archive:
        if "log.bin" in archive.namelist():
            with archive.open("log.bin") as log:
                _check_idle_time(log, info)
                log.seek(0)
                yield from _from_records(_records(log, notices), info, notices)
            return
        if info.start is None:
            raise UnreadableError(_BAD_INFO)
        with archive.open("activity.bin") as stream:
            first = 0
            while data := stream.read(CHUNK_SAMPLES // 2 * 9):  # two samples fill nine bytes
                xyz = _unpacked(data, 1, info.per_g)
                yield Samples(info.start + (first + np.arange(xyz.shape[1])) / info.rate_hz, xyz)
                first += xyz.shape[1]


class _LogRecord(NamedTuple):
    kind: int
    time: int
    payload: bytes


def _records(log: IO[bytes], notices: list[str]) -> Iterator[_LogRecord]:
    """The records in log.bin with a right checksum. After any other, the chain is picked up at the next separator."""
    data, false_starts, lost, damaged = b"", 0, False, False
    while (more := log.read(source.CHUNK_BYTES)) or data:
        data += more
        # The XOR of any stretch is that of two running values, and is 0xFF over a record with its checksum.
        running = b"\0" + np.bitwise_xor.accumulate(np.frombuffer(data, np.uint8)).tobytes()
        at, stop = 0, len(data) - (_LONGEST if more else 0)
        while at < stop:
            separator, kind, time, size = _HEAD.unpack_from(data, at) if at + _HEAD.size < len(data) else (0, 0, 0, 0)
            end = at + _HEAD.size + size + 1
            whole = separator == _SEPARATOR and end <= len(data) and running[at] ^ running[end] == 0xFF
            # One in 256 false starts has a right checksum by chance.
            if whole and (not lost or data[end : end + 1] in (b"", b"\x1e")):
                if lost:
                    lost, damaged = False, True
                    yield _LogRecord(_DAMAGE, time, b"")
                yield _LogRecord(kind, time, data[at + _HEAD.size : end - 1])
                at = end
                continue
            found = data.find(_SEPARATOR, at + 1)
            skipped, at = (data[at:], len(data)) if found < 0 else (data[at:found], found)
            if skipped.strip(b"\0\xff"):  # anything else is padding
                lost, false_starts = True, false_starts + 1
            if false_starts > _MAX_FALSE_STARTS:
                raise UnreadableError("Much of the file is damaged. Download the device again.")
        data = data[at:]
    if damaged:
        notices.append("Part of the file is damaged and was left out.")
    if lost:
        notices.append(CUT_SHORT)


@dataclass
class _Run:
    """Records of one kind and length for consecutive seconds."""

    kind: int
    start: int
    payloads: list[bytes] = field(default_factory=list)

    @property
    def end(self) -> int:
        return self.start + len(self.payloads)

    def takes(self, record: _LogRecord, info: _Info) -> bool:
        alike = (record.kind, record.time, len(record.payload)) == (self.kind, self.end, len(self.payloads[0]))
        return alike and len(self.payloads) * info.rate_hz < CHUNK_SAMPLES

    def samples(self, info: _Info) -> Samples:
        data, seconds = b"".join(self.payloads), len(self.payloads)
        if self.kind == _PACKED:
            xyz = _unpacked(data, seconds, info.per_g)
        else:
            xyz = np.ascontiguousarray(np.frombuffer(data, "<i2").reshape(-1, 3).T) / info.per_g
        within_second = np.arange(xyz.shape[1] // seconds) / info.rate_hz
        return Samples((np.arange(self.start, self.end)[:, None] + within_second).ravel(), xyz)


def _from_records(records: Iterator[_LogRecord], info: _Info, notices: list[str]) -> Iterator[Samples]:
    """The samples in the records. Idle sleep mode stores none, so the last is repeated, as ActiLife does."""
    total_s = 0
    for run, idle_s in _runs(records, info):
        yield (samples := run.samples(info))
        yield from _repeated(samples, run.end, run.end + idle_s, info.rate_hz)
        total_s += idle_s
    if total_s >= 60:
        notices.append(f"The device lay in idle sleep mode for {duration_text(total_s)}, read as perfectly still.")


def _runs(records: Iterator[_LogRecord], info: _Info) -> Iterator[tuple[_Run, int]]:
    """The runs of records, each with the seconds of idle sleep that follow it."""
    run, interrupted, fell_idle = None, False, False
    for record in records:
        if record.kind not in (_PACKED, _WORDS):
            interrupted |= record.kind == _DAMAGE
            fell_idle |= (record.kind, record.payload) == (_EVENT, _FALLS_IDLE)
        elif not _holds_samples(record, info):
            interrupted = True  # a single byte marks a USB connection
        else:
            if run is None or not run.takes(record, info):
                if run:
                    yield run, 0 if interrupted else _idle_s(record.time - run.end)
                run = _Run(record.kind, record.time)
            run.payloads.append(record.payload)
            interrupted = fell_idle = False
    if run:
        yield run, _idle_s(info.end - run.end) if fell_idle and not interrupted and info.end else 0


def _idle_s(gap_s: int) -> int:
    return gap_s if 0 < gap_s <= limits.MAX_RAW_EMPTY_DAYS * DAY else 0


def _check_idle_time(log: IO[bytes], info: _Info) -> None:
    """Refuses too much idle sleep, in a pass of its own: a few bytes can stand for months of samples to reduce."""
    if sum(idle_s for _, idle_s in _runs(_records(log, []), info)) > limits.MAX_IDLE_DAYS * DAY:
        raise UnreadableError(f"The device stored nothing for over {limits.MAX_IDLE_DAYS} days. Export the worn part.")


def _holds_samples(record: _LogRecord, info: _Info) -> bool:
    size = len(record.payload)
    if record.kind == _PACKED:
        return 0 < size * 2 // 9 <= info.rate_hz
    return size % 6 == 0 and 0 < size // 6 <= info.rate_hz


def _repeated(before: Samples, start: int, end: int, rate_hz: int) -> Iterator[Samples]:
    for first in range(0, (end - start) * rate_hz, CHUNK_SAMPLES):
        times = start + np.arange(first, min(first + CHUNK_SAMPLES, (end - start) * rate_hz)) / rate_hz
        yield Samples(times, np.repeat(before.xyz[:, -1:], len(times), axis=1), stored=False)


def _unpacked(data: bytes, rows: int, per_g: float) -> FloatArray:
    """The samples in rows of signed 12-bit values in the order y, x, z, rounded to 0.001 g as ActiGraph does."""
    packed = np.frombuffer(data, np.uint8).reshape(rows, -1)
    n_values = packed.shape[1] * 2 // 9 * 3
    high, shared, low = np.pad(packed, ((0, 0), (0, -packed.shape[1] % 3))).reshape(-1, 3).astype(np.int16).T
    values = np.stack([high << 4 | shared >> 4, (shared & 15) << 8 | low], axis=1).reshape(rows, -1)[:, :n_values]
    signed = (values ^ 2048) - 2048
    return np.asarray(signed.reshape(-1, 3).T[[1, 0, 2]] / per_g).round(3)
