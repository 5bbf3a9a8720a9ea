"""Samples written as an Axivity AX3 writes them: the most compact of the raw formats that sleepqc reads."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sleepqc.clock import MINUTE
from sleepqc.readers.raw.axivity import BLOCK_BYTES, HEADER_BYTES, LIGHT_STEPS_PER_DECADE
from sleepqc.recording import FloatArray

RATE_HZ = 12.5

_RATE_CODE = 0x47  # 12.5 Hz, ±8 g
_BLOCK_SAMPLES = 120
_BLOCK = np.dtype(
    [
        ("mark", "S4"),
        ("session", "V6"),
        ("number", "<u4"),
        ("date", "<u4"),
        ("light", "<u2"),
        ("temperature", "<u2"),
        ("events_and_battery", "V2"),
        ("rate", "u1"),
        ("packing", "u1"),
        ("dated_sample", "<i2"),
        ("size", "<u2"),
        ("samples", "<u4", _BLOCK_SAMPLES),
        ("checksum", "<u2"),
    ]
)


def encode(start: int, xyz: NDArray[np.float32], lux: FloatArray, celsius: FloatArray) -> bytes:
    """The bytes of a file. `xyz` is (n, 3) in g, clipped to ±2 g; `lux` and `celsius` have a value for each minute."""
    blocks = np.zeros(len(xyz) // _BLOCK_SAMPLES, _BLOCK)
    firsts = np.arange(len(blocks)) * _BLOCK_SAMPLES
    minutes = (firsts / RATE_HZ // MINUTE).astype(np.int64)
    # A block's date must be that of a sample, and every 25th sample falls on a whole second.
    dated = -firsts % 25
    when = pd.to_datetime(start + (firsts + dated) // 25 * 2, unit="s")
    fields = (when.year - 2000, when.month, when.day, when.hour, when.minute, when.second)
    x, y, z = (np.clip(np.rint(xyz[: len(blocks) * _BLOCK_SAMPLES] * 256), -512, 511).astype(np.int32) & 1023).T

    blocks["mark"], blocks["rate"], blocks["packing"], blocks["size"] = b"AX\xfc\x01", _RATE_CODE, 0x30, _BLOCK_SAMPLES
    blocks["number"], blocks["dated_sample"] = np.arange(len(blocks)), dated
    blocks["date"] = sum(part.to_numpy(np.int64) << at for part, at in zip(fields, (26, 22, 17, 12, 6, 0), strict=True))
    blocks["light"] = np.clip(np.log10(np.maximum(lux[minutes], 1)) * LIGHT_STEPS_PER_DECADE, 0, 1023)
    blocks["temperature"] = (celsius[minutes] + 50) * 256 / 75
    blocks["samples"] = (x | y << 10 | z << 20).reshape(-1, _BLOCK_SAMPLES)
    blocks["checksum"] = -blocks.view("<u2").reshape(-1, BLOCK_BYTES // 2).sum(axis=1, dtype=np.uint16)
    header = b"MD\xfc\x03".ljust(36, b"\0") + bytes([_RATE_CODE])
    return header.ljust(HEADER_BYTES, b"\0") + blocks.tobytes()
