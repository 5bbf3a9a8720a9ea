"""Axivity .cwa: a header of 1024 bytes, then blocks of 512, each with its own time."""

import re
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import actfast
import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.readers.raw.samples import CUT_SHORT, NO_SAMPLES, Samples, Stream, damage_notices
from sleepqc.tables import source
from sleepqc.tables.dates import DateOrder

HEADER_BYTES, BLOCK_BYTES = 1024, 512
LIGHT_STEPS_PER_DECADE = 341  # the sensor is logarithmic and uncalibrated, so its lux are rough

_RUN_BLOCKS = 2048
_MODEL_AT, _RATE_AT = 4, 36
_AX6 = 0x64
_DAMAGED = "Part of the file is damaged. Download the device again, or copy the file again."


def recognises(head: str) -> bool:
    return bool(re.match(r"MD.\x03", head))


def open_stream(path: Path, head: str, date_order: DateOrder | None) -> Stream:
    with source.opened(path) as file:
        header = file.read(HEADER_BYTES)
    if len(header) < HEADER_BYTES:
        raise UnreadableError(NO_SAMPLES)
    rate_hz = 3200 / 2 ** (15 - header[_RATE_AT] % 16)
    notices: list[str] = []
    chunks = _decoded(_small_files(path, notices))
    return Stream("CWA", "Axivity AX6" if header[_MODEL_AT] == _AX6 else "Axivity AX3", rate_hz, chunks, notices)


def _small_files(path: Path, notices: list[str]) -> Iterator[bytes]:
    """The header with each run of blocks, less those with a wrong checksum, at which actfast would give up."""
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


def _decoded(small_files: Iterable[bytes]) -> Iterator[Samples]:
    """The samples of each small file, which is written out because actfast reads only whole files from disk."""
    with tempfile.TemporaryDirectory(prefix="sleepqc-") as folder:
        path = Path(folder, "run")
        for content in small_files:
            path.write_bytes(content)
            yield _read(path)


def _read(path: Path) -> Samples:
    """The samples, with a block's light and temperature repeated for each of its own."""
    try:
        series = actfast.read(path)["timeseries"]
    except BaseException as error:
        # A Rust panic is no Exception, and its class cannot be imported.
        if isinstance(error, ValueError) or type(error).__name__ == "PanicException":
            raise UnreadableError(_DAMAGED) from None
        raise
    fast, slow = dict(series["high_frequency"]), dict(series["low_frequency"])
    nanoseconds = np.asarray(fast["datetime"])
    firsts = np.searchsorted(np.maximum.accumulate(nanoseconds), np.asarray(slow["datetime"])[1:])
    sizes = np.diff(np.maximum.accumulate(firsts), prepend=0, append=len(nanoseconds))
    channels = {role: np.repeat(np.asarray(slow[role], dtype=np.float64), sizes) for role in ("light", "temperature")}
    channels["light"] = np.exp(channels["light"] * (np.log(10) / LIGHT_STEPS_PER_DECADE))
    xyz = np.ascontiguousarray(np.asarray(fast["acceleration"]).reshape(-1, 3).T, dtype=np.float64)
    return Samples(nanoseconds / 1e9, xyz, channels)
