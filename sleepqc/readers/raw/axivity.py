"""Axivity .cwa: a header of 1024 bytes, then blocks of 512, each with its own time."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from sleepqc.readers.raw import bridge
from sleepqc.readers.raw.samples import CUT_SHORT, NO_SAMPLES, Samples, Stream, damage_notices
from sleepqc.tables import source
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.refusal import UnreadableError

HEADER_BYTES, BLOCK_BYTES = 1024, 512
LIGHT_STEPS_PER_DECADE = 341  # the sensor is logarithmic and uncalibrated, so its lux are rough

_RUN_BLOCKS = 2048
_MODEL_AT, _RATE_AT = 4, 36
_AX6 = 0x64


def recognises(head: str) -> bool:
    return bool(re.match(r"MD.\x03", head))


def open_stream(path: Path, head: str, date_order: DateOrder | None) -> Stream:
    with source.opened(path) as file:
        header = file.read(HEADER_BYTES)
    if len(header) < HEADER_BYTES:
        raise UnreadableError(NO_SAMPLES)
    rate_hz = 3200 / 2 ** (15 - header[_RATE_AT] % 16)
    notices: list[str] = []
    chunks = map(_in_lux, bridge.decoded(_small_files(path, notices)))
    return Stream("CWA", "Axivity AX6" if header[_MODEL_AT] == _AX6 else "Axivity AX3", rate_hz, chunks, notices)


def _small_files(path: Path, notices: list[str]) -> Iterator[bytes]:
    """Only blocks with a right checksum go to actfast, which would give up at the first other one."""
    damaged = total = 0
    with source.opened(path) as file:
        header = file.read(HEADER_BYTES)
        while data := file.read(_RUN_BLOCKS * BLOCK_BYTES):
            if len(data) % BLOCK_BYTES:
                notices.append(CUT_SHORT)
            blocks = np.frombuffer(data[: len(data) - len(data) % BLOCK_BYTES], "<u2").reshape(-1, BLOCK_BYTES // 2)
            written = blocks.min(axis=1) != blocks.max(axis=1)  # erased memory is all ones or all zeros
            sound = (blocks[:, 0] == int.from_bytes(b"AX", "little")) & (blocks.sum(axis=1, dtype=np.uint16) == 0)
            total, damaged = total + int(written.sum()), damaged + int((written & ~sound).sum())
            if sound.any():
                yield header + blocks[sound].tobytes()
    notices += damage_notices(damaged, total, "block")


def _in_lux(chunk: Samples) -> Samples:
    lux = np.exp(chunk.channels["light"] * (np.log(10) / LIGHT_STEPS_PER_DECADE))
    return replace(chunk, channels=chunk.channels | {"light": lux})
