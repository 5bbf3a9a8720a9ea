"""Simulated 100 Hz files in every raw format. One day, from noon to noon, is encoded once and repeated."""

import gzip
import io
import zipfile
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
import pandas as pd

from sleepqc.clock import DAY, HOUR, MINUTE, to_datetime
from sleepqc.demo import cwa
from sleepqc.readers.raw.axivity import BLOCK_BYTES, HEADER_BYTES
from tests.builders import at
from tests.raw_data import simulated_samples

RATE_HZ = 100
START = at("4 12:00")
PER_G = 256

Writer = Callable[[int], Iterator[bytes]]  # the parts of a file of so many days


@cache
def _counts() -> np.ndarray:
    """(samples, 3) within ±2 g."""
    xyz = simulated_samples([("4 23:00", "5 07:00")], "4 12:00", "5 12:00", rate_hz=RATE_HZ)
    return np.rint(xyz * PER_G).clip(-511, 511).astype(np.int16)


def geneactiv_bin(days: int) -> Iterator[bytes]:
    header = ["Device Identity", "Device Type:GENEActiv", "", "Configuration Info", "Measurement Frequency:100 Hz"]
    header += [*[""] * 41, "Calibration Data", *(f"{axis} gain:{100 * PER_G}\r\n{axis} offset:0" for axis in "xyz")]
    header += ["Volts:300", "Lux:600", "", "Memory Status", f"Number of Pages:{days * DAY // 3}", "", ""]
    yield "\r\n".join(header).encode()
    digits = np.array([b"%03X" % value for value in range(4096)])
    pages = digits[np.pad(_counts() & 0xFFF, ((0, 0), (0, 1)), constant_values=40)].reshape(-1, 300 * 4)
    for number in range(days * len(pages)):
        yield (
            f"Recorded Data\r\nDevice Unique Serial Code:000001\r\nSequence Number:{number}\r\n"
            f"Page Time:{to_datetime(START + 3 * number)}:000\r\nUnassigned:\r\nTemperature:31.5\r\n"
            "Battery voltage:4.1\r\nDevice Status:Recording\r\nMeasurement Frequency:100.0\r\n"
        ).encode() + (pages[number % len(pages)].tobytes() + b"\r\n")


def axivity(days: int) -> Iterator[bytes]:
    """The demo's blocks, with the rate and the dates of 100 Hz."""
    steady = np.ones(len(_counts()))
    slow = cwa.encode(START, _counts() / np.float32(PER_G), 100 * steady, 31.5 * steady)
    rate_code = b"\x4a"
    yield slow[:36] + rate_code + slow[37:HEADER_BYTES]
    fields = {"names": ["date", "rate", "dated_sample", "checksum"], "formats": ["<u4", "S1", "<i2", "<u2"]}
    blocks = np.frombuffer(bytearray(slow[HEADER_BYTES:]), np.dtype({**fields, "offsets": [14, 24, 26, 510]}))
    firsts = 120 * np.arange(len(blocks))
    blocks["rate"], blocks["dated_sample"] = rate_code, -firsts % RATE_HZ
    for day in range(days):
        when = pd.to_datetime(START + day * DAY + (firsts + blocks["dated_sample"]) // RATE_HZ, unit="s")
        parts = np.array([when.year - 2000, when.month, when.day, when.hour, when.minute, when.second], np.int64)
        blocks["date"] = 2 ** np.array([26, 22, 17, 12, 6, 0]) @ parts
        words = blocks.view("<u2").reshape(-1, BLOCK_BYTES // 2)
        blocks["checksum"] = -words[:, :-1].sum(axis=1, dtype=np.uint16)
        yield words.tobytes()


def gt3x(days: int) -> Iterator[bytes]:
    layout = [("mark", "S2"), ("time", "<u4"), ("size", "<u2"), ("samples", "<i2", 3 * RATE_HZ), ("checksum", "u1")]
    records = np.zeros(DAY, layout)
    records["mark"], records["size"], records["samples"] = b"\x1e\x1a", 6 * RATE_HZ, _counts().reshape(DAY, -1)
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("info.txt", f"Serial Number: MOS1\nSample Rate: {RATE_HZ}\n")
        with archive.open("log.bin", "w") as log:
            for day in range(days):
                records["time"] = START + day * DAY + np.arange(DAY)
                records["checksum"] = ~np.bitwise_xor.reduce(records.view("u1").reshape(DAY, -1)[:, :-1], axis=1)
                log.write(records.tobytes())
    yield file.getvalue()


def geneactiv_csv(days: int) -> Iterator[bytes]:
    yield b"Device Type,GENEActiv\n" + b"\n" * 99
    yield from _timed_rows(days, ":", b",48,0,31.5\n")


def plain_csv(days: int) -> Iterator[bytes]:
    yield b"timestamp,x,y,z\n"
    yield from _timed_rows(days, ".", b"\n")


def actilife_csv(days: int, pack: Callable[[bytes], bytes] = bytes) -> Iterator[bytes]:
    """Without a column of times, as ActiLife exports by default."""
    yield pack(
        b"--- Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 date format M/d/yyyy at 100 Hz ---\n"
        b"Start Time 12:00:00\nStart Date 3/4/2024\nEpoch Period (hh:mm:ss) 00:00:00\n"
        b"%s\nAccelerometer X,Accelerometer Y,Accelerometer Z\n" % (b"-" * 50)
    )
    yield from days * [pack(_rows(b"", hour, b"\n").replace(b"\n,", b"\n")[1:]) for hour in range(24)]


def gzipped_actilife_csv(days: int) -> Iterator[bytes]:
    return actilife_csv(days, lambda part: gzip.compress(part, 1))


def _timed_rows(days: int, decimal_mark: str, ending: bytes) -> Iterator[bytes]:
    ticks = (divmod(1000 * i // RATE_HZ, 1000) for i in range(HOUR * RATE_HZ))
    stamps = np.array([f"@:{s // MINUTE:02}:{s % MINUTE:02}{decimal_mark}{ms:03}" for s, ms in ticks], "S")
    hours = [_rows(stamps, hour, ending) for hour in range(24)]
    for hour, rows in enumerate(days * hours):
        yield rows.replace(b"@", f"{to_datetime(START + hour * HOUR):%Y-%m-%d %H}".encode())


def _rows(stamps: np.ndarray | bytes, hour: int, ending: bytes) -> bytes:
    cells = np.array([b",%.3f" % (count / PER_G) for count in range(-512, 512)])
    x, y, z = cells[_counts().reshape(24, -1, 3)[hour].T + 512]
    return (stamps + x + y + z + ending).tobytes().translate(None, b"\0")


WRITERS: dict[str, Writer] = {
    "GENEActiv `.bin`": geneactiv_bin,
    "Axivity `.cwa`": axivity,
    "ActiGraph `.gt3x`": gt3x,
    "GENEActiv CSV": geneactiv_csv,
    "ActiLife raw CSV": actilife_csv,
    "gzipped ActiLife raw CSV": gzipped_actilife_csv,
    "plain raw CSV": plain_csv,
}
