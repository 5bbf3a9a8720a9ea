"""The chain of records in a GT3X file's log.bin."""

import struct
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.readers.raw.samples import CUT_SHORT
from sleepqc.tables import source

DAMAGE = -1  # the kind of a record that stands for bytes which could not be read

_SEPARATOR = 0x1E
_HEAD = struct.Struct("<BBIH")  # separator, kind, device time, length of the payload
_LONGEST = _HEAD.size + 0xFFFF + 1
_MAX_FALSE_STARTS = 100_000


class LogRecord(NamedTuple):
    kind: int
    time: int
    payload: bytes


def records(log: IO[bytes], notices: list[str]) -> Iterator[LogRecord]:
    """The records with a right checksum. After any other, the chain is picked up at the next separator."""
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
                    yield LogRecord(DAMAGE, time, b"")
                yield LogRecord(kind, time, data[at + _HEAD.size : end - 1])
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
