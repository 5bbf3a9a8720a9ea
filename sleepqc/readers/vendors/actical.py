"""Actical list exports: settings, then a table whose heading runs over several lines."""

import re
from dataclasses import replace
from itertools import islice, zip_longest

from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs
from sleepqc.recording import Recording
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Header, Table, Vocabulary, find_header, lines

_COLUMNS: Vocabulary = {
    "date": ("date",),
    "time": ("time",),
    "activity": ("activitycounts", "activity"),
    "marker": ("eventmarker.*", "marker"),
}
_TITLE = re.compile(r"actical list export file", re.IGNORECASE)
_DATA_LINE = re.compile(r"^.*?\d:\d\d|^[^\w\n(]*+\d", re.MULTILINE)
_MAX_REPORT_LINES = 2000


def recognises(head: str) -> bool:
    return bool(_TITLE.search(head[:2000]))


def read(text: str, date_order: DateOrder | None) -> Recording:
    header = find_header(text, _COLUMNS, _MAX_REPORT_LINES)
    if header is None:
        raise UnreadableError("This Actical export has no table of epochs. Export it again with epoch-by-epoch data.")
    if _TITLE.search(text, header.body_at):
        raise UnreadableError("The file holds more than one Actical export. Keep each in a file of its own.")
    table = Table(text, _whole_heading(text, header), [])
    return epochs.to_recording(table, date_order, format="Actical CSV", device="Actical")


def _whole_heading(text: str, header: Header) -> Header:
    """The header with the lines below it, which tell Counts from Intensity in the two columns called Activity."""
    data = _DATA_LINE.search(text, header.body_at)
    if data is None:
        raise UnreadableError(epochs.NO_EPOCHS)
    heading = text[header.body_at : data.start()]
    below = (cells.split(line, header.delimiter) for line in islice(lines(heading), _MAX_REPORT_LINES))
    second = next((row for row in below if "counts" in map(cells.key, row)), [])
    keys = [key + cells.key(word) for key, word in zip_longest(header.keys, second, fillvalue="")]
    counts = {"activity": keys.index("activitycounts")} if "activitycounts" in keys else {}
    line = header.line + heading.count("\n")
    return replace(header, line=line, body_at=data.start(), keys=keys, columns=header.columns | counts)
