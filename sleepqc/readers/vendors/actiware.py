"""Philips Actiware exports in English, French, German and Dutch: a report that ends in the table of epochs."""

import re
from dataclasses import replace

from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs
from sleepqc.readers.vendors import actiware_intervals
from sleepqc.recording import Recording
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Table, Vocabulary, find_header

# Accented letters are left open, because a wrong code page turns them into others.
COLUMNS: Vocabulary = {
    "date": ("date", "datum"),
    "time": ("time", "heure", "zeit", "tijd"),
    "activity": ("activity", "activit.{0,3}", "aktivit.{0,2}t"),
    "marker": ("marker", "marqueur", "markierung", "markering"),
    "light": ("whitelight", "lumi.{0,2}reblanche", "wei.{0,2}eslicht", "witlicht"),
    "off-wrist": ("offwriststatus", "status.*nichtamhandgelenk.*", "statusnietompols", "statut.*poignet"),
    "interval": ("intervall?status", "statutdel.{0,4}intervalle"),
}

_TITLE = re.compile(r"actiware[^\n]{0,30}\(\s*versi", re.IGNORECASE)
_MODEL = re.compile(r"^[^\w\n]*(?:actiwatch.type?|type.{1,6}actiwatch)\s*:.*", re.IGNORECASE | re.MULTILINE)
_WAKE_THRESHOLD = re.compile(
    r"^[^\w\n]*(?:wake threshold value|valeur du seuil d.{1,6}veil|grenzwert f.{1,2}r wachphasen|waakdrempelwaarde)"
    r"[^\w\n]*:[^\w\n-]*(\d{1,4}(?:[.,]\d+)?)",
    re.IGNORECASE | re.MULTILINE,
)
_MAX_REPORT_LINES = 50_000


def recognises(head: str) -> bool:
    return bool(_TITLE.search(head[:2000]))


def read(text: str, date_order: DateOrder | None) -> Recording:
    header = find_header(text, COLUMNS, _MAX_REPORT_LINES)
    if header is None:
        raise UnreadableError(
            "This Actiware export has no table of epochs with activity. "
            "Export it again with epoch-by-epoch data, in English, French, German or Dutch."
        )
    if text.find("Actiware", header.body_at) >= 0:
        raise UnreadableError("The file holds more than one Actiware export. Keep each in a file of its own.")
    report = text[: header.body_at]
    table = Table(text, header, [])
    times = epochs.parse_times(table, date_order)
    recording = epochs.to_recording(table, date_order, format="Actiware CSV", device=_model(report), row_times=times)
    recording = actiware_intervals.added(recording, table, times.parsed.seconds, date_order, report)
    return replace(recording, wake_threshold=_wake_threshold(report))


def _wake_threshold(report: str) -> float | None:
    match = _WAKE_THRESHOLD.search(report)
    return float(match[1].replace(",", ".")) if match else None


def _model(report: str) -> str:
    line = _MODEL.search(report)
    model = "".join(cells.split(line[0].strip())[1:2]) if line else ""
    return model if model.lower().startswith("actiwatch") else f"Actiwatch {model}".strip()
