"""Simulated raw files, written sample by sample from the formats' descriptions."""

import io
import operator
import struct
import zipfile
from datetime import timedelta
from functools import reduce

import numpy as np

from sleepqc.clock import to_datetime
from sleepqc.demo import cwa
from sleepqc.readers import formats
from sleepqc.readers.raw.samples import Samples
from sleepqc.tables import source
from tests.builders import at

START = at("4 23:59")
USB, FALLS_IDLE = (26, b"Z"), (3, b"\x08")


def counts(n):
    """(n, 3) in 1/256 g: a shaking arm."""
    return np.random.default_rng(0).integers(-40, 40, (n, 3)) + np.array([30, -60, 240])


def samples_in(path):
    head = source.load(path, head_only=True)[0]
    return list(formats.recognise(head).open_stream(path, head, None).chunks)


def all_samples(path):
    return Samples.joined(samples_in(path))


def moment(seconds):
    return to_datetime(START) + timedelta(seconds=seconds)


def plain_csv(xyz, stamp=lambda time: f"{time:%Y-%m-%dT%H:%M:%S.%f}", header="timestamp,x,y,z", rate_hz=10):
    rows = (f"{stamp(moment(i / rate_hz))},{x},{y},{z}\n" for i, (x, y, z) in enumerate(xyz.tolist()))
    return f"{header}\n{''.join(rows)}"


def geneactiv_csv(xyz):
    body = plain_csv(xyz, lambda time: f"{time:%Y-%m-%d %H:%M:%S:%f}"[:-3]).partition("\n")[2]
    return "Device Type,GENEActiv  \nSubject Notes,\0\0\n" + "\n" * 98 + body.replace("\n", ",48,0,24.5\n")


def actilife_csv(xyz, heading="Accelerometer X,Accelerometer Y,Accelerometer Z\n", stamp=None):
    rows = plain_csv(xyz, stamp or (lambda time: "")).replace("\n,", "\n").partition("\n")[2]
    return (
        "--- Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 date format M/d/yyyy at 10 Hz ---\n"
        f"Start Time 23:59:00\nStart Date 3/4/2024\nEpoch Period (hh:mm:ss) 00:00:00\n{'-' * 50}\n{heading}{rows}"
    )


def geneactiv_bin(xyz_counts):
    """At 10 Hz, with 20 lux, and the button down in the first sample of the third page."""
    header = ["Device Identity", "Device Type:GENEActiv", "", "Configuration Info", "Measurement Frequency:10 Hz"]
    header += [""] * 41 + ["Calibration Data"]
    header += [line for axis in "xyz" for line in (f"{axis} gain:25600", f"{axis} offset:0")]
    header += ["Volts:300", "Lux:600", "", "Memory Status", f"Number of Pages:{len(xyz_counts) // 300}", ""]
    pages = []
    for page, rows in enumerate((xyz_counts & 0xFFF).reshape(-1, 300, 3).tolist()):
        digits = (f"{x:03X}{y:03X}{z:03X}{40 + 2 * ((page, i) == (2, 0)):03X}" for i, (x, y, z) in enumerate(rows))
        pages += ["Recorded Data", "Device Unique Serial Code:1", f"Sequence Number:{page}"]
        pages += [f"Page Time:{moment(30 * page)}:000", "Unassigned:", "Temperature:30.5", "Battery voltage:4.1"]
        pages += ["Device Status:Recording", "Measurement Frequency:10.0", "".join(digits)]
    return "\r\n".join([*header, *pages, ""]).encode()


def axivity(xyz):
    """At 12.5 Hz."""
    return cwa.encode(START, xyz, np.full(len(xyz), 100.0), np.full(len(xyz), 25.0))


def words(xyz_counts):
    return 26, xyz_counts.astype("<i2").tobytes()


def packed(xyz_counts):
    digits = "".join(f"{y:03x}{x:03x}{z:03x}" for x, y, z in (xyz_counts & 0xFFF).tolist())
    return 0, bytes.fromhex(digits + "0" * (len(digits) % 2))


def record(second, content):
    kind, payload = content
    body = struct.pack("<BBIH", 0x1E, kind, START + second, len(payload)) + payload
    return body + bytes([reduce(operator.xor, body) ^ 0xFF])


def log_of(xyz_counts, encode=words, rate_hz=10):
    return b"".join(record(i, encode(rows)) for i, rows in enumerate(xyz_counts.reshape(-1, rate_hz, 3)))


def gt3x(data, member="log.bin", rate_hz=10, seconds=0):
    start, end = (621355968000000000 + (START + after) * 10**7 for after in (0, seconds))
    info = f"Serial Number: MOS1\nSample Rate: {rate_hz}\nStart Date: {start}\nLast Sample Time: {end}\n"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(member), data)
        archive.writestr(zipfile.ZipInfo("info.txt"), info)
    return file.getvalue()
