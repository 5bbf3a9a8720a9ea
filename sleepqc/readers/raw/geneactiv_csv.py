"""GENEActiv's raw CSV export: 100 lines of settings, then rows without a heading."""

import re
from pathlib import Path

from sleepqc.errors import UnreadableError
from sleepqc.readers.raw.rows import RawRows
from sleepqc.readers.raw.samples import NO_SAMPLES, Stream, rate_of
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Header, lines

_ROLES = ["time", "x", "y", "z", "light", "marker", "temperature"]
_EPOCH_EXPORT_WIDTH = 12
_ROW = re.compile(r"\W*\d[^:]{4,30}:\d\d")


def recognises(head: str) -> bool:
    return bool(re.search(r"(?i)Device Type\W+GENEActiv", head[:1000]))


def open_stream(path: Path, head: str, date_order: DateOrder | None) -> Stream:
    number, line = next(((i, line) for i, line in enumerate(lines(head)) if _ROW.match(line)), (0, ""))
    if not line:
        raise UnreadableError(NO_SAMPLES)
    if len(cells.split(line)) == _EPOCH_EXPORT_WIDTH:
        raise UnreadableError("This GENEActiv export holds epochs, not samples. Use the .bin file or a raw export.")
    header = Header(number, 0, cells.delimiter_of(line), _ROLES, {role: i for i, role in enumerate(_ROLES)})
    rows = RawRows(path, head, header, date_order)
    first, chunks = rows.first_and_all()
    return Stream("GENEActiv CSV", "GENEActiv", rate_of(first.times), chunks, rows.notices, rows.utc_offset_s)
