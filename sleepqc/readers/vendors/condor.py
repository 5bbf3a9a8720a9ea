"""Condor ActTrust and ActLumus logs: `KEY : value` lines, then a table. Activity is the PIM column."""

import re

from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs
from sleepqc.recording import Recording
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Table, Vocabulary, find_header

_COLUMNS: Vocabulary = {
    "date": ("date",),
    "time": ("datetime", "time"),
    "activity": ("pim",),
    "marker": ("event",),
    "light": ("light",),
    "temperature": ("temperature",),
    "state": ("state",),
}
_OFF_WRIST_STATE = 4
_MAX_REPORT_LINES = 200


def recognises(head: str) -> bool:
    """Whether it has Condor's title or, if someone has deleted the lines above them, its first columns."""
    return bool(re.search(r"condor instruments report|date/time\W+ms\W+event", head[:4000].lower()))


def read(text: str, date_order: DateOrder | None) -> Recording:
    """The recording in a log. Condor always writes the day first, so the study's date order is not asked."""
    header = find_header(text, _COLUMNS, _MAX_REPORT_LINES)
    if header is None:
        raise UnreadableError("This Condor log has no table with DATE/TIME and PIM. Export it again from ActStudio.")
    if "Condor Instruments" in text[header.body_at :]:
        raise UnreadableError("The file holds more than one Condor log. Keep each in a file of its own.")
    device = _model(text[: header.body_at])
    table = Table(text, header, [])
    return epochs.to_recording(table, "dmy", format="Condor txt", device=device, off_wrist_state=_OFF_WRIST_STATE)


def _model(report: str) -> str:
    match = re.search(r"DEVICE_MODEL *: *(\w+)", report, re.IGNORECASE)
    model = match[1] if match else ""
    return "ActLumus" if re.fullmatch(r"AL\d+", model) else model
