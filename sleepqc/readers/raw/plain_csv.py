"""Any table with a column of times and columns of x, y and z acceleration."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.readers import clock_columns, plain
from sleepqc.readers.raw.rows import RawRows
from sleepqc.readers.raw.samples import Samples, Stream, rate_of
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Header, Vocabulary, header_of, lines, records

_UNIT = "(g|mg|ms2)?"
AXES: Vocabulary = {
    axis: (f"(raw)?(a|acc|accel|acceleration|accelerometer|axis)?{axis}{_UNIT}", f"{axis}(axis|acc[a-z]*){_UNIT}")
    for axis in "xyz"
}
COLUMNS: Vocabulary = {
    **{role: plain.COLUMNS[role] for role in ("date", "light", "temperature", "marker")},
    "time": (*plain.COLUMNS["time"], "headertimestamp", "t"),
    **AXES,
}
UNITS_PER_G = (1.0, 9.80665, 1000.0)
UNIT_TOLERANCE = 2.0  # the median vector length may be this many times more or less than 1 g

_FRACTION_OF_SECOND = re.compile(r":\d\d:\d\d[.,]0*[1-9]")


def find_header(head: str) -> Header | None:
    for number, body_at, line in islice(records(head), plain.MAX_TITLE_LINES):
        if set("xyz") <= set(line.lower()):
            header = header_of(line, number, body_at, COLUMNS)
            if header.columns.keys() >= set("xyz") and header.columns.keys() & {"date", "time"}:
                return header
    return None


def recognises(head: str) -> bool:
    """Whether it is a table of samples, and not of epochs with counts for each axis beside their activity."""
    header = find_header(head)
    if header is None or not plain.recognises(head):
        return header is not None
    return has_fractions(cells.split(line, header.delimiter) for line in islice(lines(head[header.body_at :]), 50))


def has_fractions(rows: Iterable[Sequence[str]]) -> bool:
    """Whether any time has a fraction of a second."""
    return any(_FRACTION_OF_SECOND.search(cell) for row in rows for cell in row)


def open_stream(path: Path, head: str, date_order: DateOrder | None) -> Stream:
    header = find_header(head)
    if header is None:
        raise UnreadableError(plain.UNKNOWN)
    return open_table(path, head, header, date_order)


def open_table(path: Path, head: str, header: Header, date_order: DateOrder | None) -> Stream:
    if any(header.keys.count(header.keys[header.columns[axis]]) > 1 for axis in "xyz"):
        raise UnreadableError("Two columns of acceleration have the same name. Rename or delete one of them.")
    rows = RawRows(path, head, clock_columns.with_half_day_column(header, head), date_order)
    first, chunks = rows.first_and_all()
    rate_hz, per_g = rate_of(first.times), _units_per_g(first)
    in_g = (replace(chunk, xyz=chunk.xyz / per_g) for chunk in chunks)
    return Stream("Plain raw table", "", rate_hz, in_g, rows.notices, rows.utc_offset_s)


def _units_per_g(samples: Samples) -> float:
    xyz = samples.xyz[:, (np.abs(samples.xyz) < 1e12).all(axis=0) & samples.xyz.any(axis=0)]
    if not xyz.size:
        raise UnreadableError("The first rows hold no acceleration. Delete them, or export x, y and z as numbers.")
    length = float(np.median(np.linalg.norm(xyz, axis=0)))
    for per_g in UNITS_PER_G:
        if per_g / UNIT_TOLERANCE < length < per_g * UNIT_TOLERANCE:
            return per_g
    raise UnreadableError(
        f"x, y and z have a typical length of {length:.3g}, which is not gravity in g, mg or m/s². "
        "Export unfiltered acceleration in one of these units."
    )
