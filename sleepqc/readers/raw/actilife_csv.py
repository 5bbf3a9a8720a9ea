"""ActiLife's raw CSV export: ten lines of settings, perhaps a heading, then x, y and z in g, perhaps after a time."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.readers.raw.plain_csv import COLUMNS
from sleepqc.readers.raw.rows import RawRows
from sleepqc.readers.raw.samples import Samples, Stream
from sleepqc.readers.vendors import actilife_start
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Header, header_of, lines

_TITLE = re.compile(r"file created by actigraph.* at (\d{1,4}) Hz", re.IGNORECASE)
_HAS_EPOCHS = re.compile(r"Epoch Period \(hh:mm:ss\)\W+[0:]*[1-9]", re.IGNORECASE)
_RULE = re.compile(r"[\"' ]*-{20,}\W*")


def recognises(head: str) -> bool:
    return bool(_TITLE.search(head[:1000])) and not _HAS_EPOCHS.search(head)


def open_stream(path: Path, head: str, date_order: DateOrder | None) -> Stream:
    title, header = _TITLE.search(head[:1000]), _header(head)
    if title is None or header is None:
        raise UnreadableError("The export has no rows of x, y and z below its header. Export it again from ActiLife.")
    pattern = re.search(r"date format ([dmy])", title[0], re.IGNORECASE)
    row_order = actilife_start.ORDER_BY_LETTER[pattern[1].lower()] if pattern else date_order
    # ActiLife ends local times with a Z, which would make them UTC.
    rate_hz, rows = int(title[1]), RawRows(path, head, header, row_order, true_offsets=False)
    chunks = rows.samples()
    if not header.columns.keys() & {"date", "time"}:
        chunks = _timed(chunks, actilife_start.start(head, date_order, rows.notices), rate_hz)
    return Stream("ActiLife raw CSV", "ActiGraph", rate_hz, map(_zeros_as_missing, chunks), rows.notices)


def _header(head: str) -> Header | None:
    below_rule = False
    for number, line in enumerate(lines(head), 1):
        if below_rule and len(values := cells.split(line)) >= 3:
            named = header_of(line, number, 0, COLUMNS)
            if named.columns.keys() >= set("xyz"):
                return named
            roles = ["time", *"xyz"] if ":" in values[0] else [*"xyz"]
            return Header(number - 1, 0, named.delimiter, roles, {role: i for i, role in enumerate(roles)})
        below_rule |= bool(_RULE.fullmatch(line))
    return None


def _timed(chunks: Iterator[Samples], start: float, rate_hz: int) -> Iterator[Samples]:
    first = 0
    for chunk in chunks:
        yield replace(chunk, times=start + (first + np.arange(len(chunk))) / rate_hz)
        first += len(chunk)


def _zeros_as_missing(chunk: Samples) -> Samples:
    return replace(chunk, xyz=np.where(chunk.xyz.any(axis=0), chunk.xyz, np.nan))
