"""Tempatilumi logs: a few lines in Portuguese, then a table."""

from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs
from sleepqc.recording import Recording
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Table, Vocabulary, find_header

_COLUMNS: Vocabulary = {
    "date": ("data",),
    "time": ("hora",),
    "activity": ("atividade",),
    "marker": ("evento",),
    "light": ("luminosidade",),
    "temperature": ("temperatura",),
}
_MAX_REPORT_LINES = 100


def recognises(head: str) -> bool:
    return "luminosidade" in head.lower() and find_header(head, _COLUMNS, _MAX_REPORT_LINES) is not None


def read(text: str, date_order: DateOrder | None) -> Recording:
    header = find_header(text, _COLUMNS, _MAX_REPORT_LINES)
    if header is None:
        raise UnreadableError("This Tempatilumi log has no table with Data, Hora and Atividade. Export it again.")
    return epochs.to_recording(Table(text, header, []), date_order, format="TAL txt", device="Tempatilumi")
