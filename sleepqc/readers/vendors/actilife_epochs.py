"""ActiLife's epoch CSV: ten lines of settings, perhaps a heading, then counts, perhaps after a time."""

import re
from dataclasses import replace

from sleepqc.clock import HOUR, MINUTE
from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs, untimed
from sleepqc.readers.vendors import actilife_start
from sleepqc.recording import Recording
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Header, Table, Vocabulary, header_of, lines
from sleepqc.text import counted

FORMAT = "ActiLife epoch CSV"

_COLUMNS: Vocabulary = {
    "date": ("date",),
    "time": ("timestamp", "datetime", "time"),
    "activity": ("axis1", "activity", "counts?"),
    "light": ("lux",),
}
_TITLE = re.compile(r"file created by actigraph", re.IGNORECASE)
_MODEL = re.compile(r"created by actigraph +([\w+-]{1,20}) +actilife", re.IGNORECASE)
_EPOCH = re.compile(r"epoch period \(hh:mm:ss\)\W{1,20}(\d{1,4}):(\d\d):(\d\d)", re.IGNORECASE)
_MODE = re.compile(r"\bmode *= *(\d{1,3})\b", re.IGNORECASE)
_RULE = re.compile(r"^[^\w\n-]{0,9}-{20,}[^\w\n]*+$", re.MULTILINE)
_UTC = re.compile(r"(?<=\d)(?:Z|\+00:?00)\b", re.IGNORECASE)
_MAX_REPORT = 8000  # characters
# The bits of the mode, each of which adds a column after axis 1. Posture, the last, is one column or four.
_STEPS, _HEART_RATE, _AXIS_2, _AXIS_3, _LUX, _POSTURE = 1, 2, 4, 8, 16, 32
_EXPORT_AGAIN = "Export it again from ActiLife, with column headers and timestamps."


def recognises(head: str) -> bool:
    return bool(_TITLE.search(head[:_MAX_REPORT]) or _EPOCH.search(head[:_MAX_REPORT]))


def read(text: str, date_order: DateOrder | None) -> Recording:
    length = _EPOCH.search(text[:_MAX_REPORT])
    rule = length and _RULE.search(text, length.end(), _MAX_REPORT)
    if not (length and rule):
        raise UnreadableError(f"The header above the counts is incomplete. {_EXPORT_AGAIN}")
    report = text[: rule.end()]
    if _TITLE.search(text, rule.end()):
        raise UnreadableError("The file holds more than one ActiLife export. Keep each in a file of its own.")
    # ActiLife ends local times with a Z, which would make them UTC.
    text = report + _UTC.sub("", text[rule.end() :])
    notices: list[str] = []
    table = Table(text, _header(text, report, notices), notices)
    model = _MODEL.search(report)
    device = f"ActiGraph {model[1]}" if model else "ActiGraph"
    if "time" in table:
        order = actilife_start.order_of_rows(report, table, date_order)
        return epochs.to_recording(table, order, format=FORMAT, device=device)
    epoch_s = int(length[1]) * HOUR + int(length[2]) * MINUTE + int(length[3])
    start = actilife_start.start(report, date_order, notices)
    return untimed.to_recording(table, start, epoch_s, format=FORMAT, device=device)


def _header(text: str, report: str, notices: list[str]) -> Header:
    """The line that names the columns or, if numbers come first, a header made up from the mode."""
    at, skipped = len(report), 0
    for number, line in enumerate(lines(text[at : at + _MAX_REPORT]), report.count("\n") + 1):
        named = header_of(line, number, at + len(line) + 1, _COLUMNS)
        if "activity" in named.columns:
            # Old exports tell the axes apart only in brackets: Activity, Activity (Horizontal).
            return replace(
                named, keys=[f"{key}{i}" if key in named.keys[:i] else key for i, key in enumerate(named.keys)]
            )
        row = cells.split(line, named.delimiter)
        if 2 * sum(cell[:1].isdigit() for cell in row) > len(row):
            if skipped:
                notices.append(f"Left out {counted(skipped, 'line')} of text above the first epoch.")
            roles = _roles(row, report)
            return Header(number - 1, at, named.delimiter, roles, {role: i for i, role in enumerate(roles)})
        at, skipped = named.body_at, skipped + bool(row)
    raise UnreadableError(epochs.NO_EPOCHS)


def _roles(row: list[str], report: str) -> list[str]:
    """What each column holds where there are no names, from a row and the mode."""
    stamps = ["date", "time"] if ":" in "".join(row[1:2]) else ["time"] if ":" in "".join(row[:1]) else []
    width = len(row) - len(stamps)
    found = _MODE.search(report)
    mode = int(found[1]) if found else 2 * _POSTURE
    before_lux = 1 + (mode & (_STEPS | _HEART_RATE | _AXIS_2 | _AXIS_3)).bit_count()
    # Vector magnitude may follow as a last column.
    after_lux = (1, 2, 4, 5) if mode & _POSTURE else (0, 1)
    if mode >= 2 * _POSTURE or width - before_lux - bool(mode & _LUX) not in after_lux:
        raise UnreadableError(f"No column is named Axis1, and the columns do not fit the file's mode. {_EXPORT_AGAIN}")
    roles = ["activity", *(f"column {i}" for i in range(1, width))]
    if mode & _LUX:
        roles[before_lux] = "light"
    return stamps + roles
