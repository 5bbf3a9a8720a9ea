"""Any table with a column of times and a column of activity counts."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.readers import clock_columns, epochs
from sleepqc.readers.vendors import actiware
from sleepqc.recording import Recording
from sleepqc.tables import cells
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Header, Table, Vocabulary, find_header, lines, places_named

_ACTIWARE = actiware.COLUMNS
_UTC = r"(utc|gmt)\d{0,4}"
COLUMNS: Vocabulary = {
    "date": (*_ACTIWARE["date"], f"date{_UTC}", f"{_UTC}date"),
    "time": (
        "timestamps?",
        "datetime",
        "dateandtime",
        "localtime",
        *_ACTIWARE["time"],
        "uhrzeit",
        "zeitstempel",
        "unixtime(stamp)?",
        f"(date)?time(stamp)?({_UTC}|ms|s)",
        f"{_UTC}((date)?time(stamp)?)?",
    ),
    "activity": ("activitycounts?", *_ACTIWARE["activity"], "counts?", "axis1", "pim", "vm", "vectormagnitude"),
    "marker": (*_ACTIWARE["marker"], "markers", "eventmarker", "button", "buttonpress", "event"),
    "light": ("lux", "lightlux", *_ACTIWARE["light"], "light", "illuminance"),
    "temperature": ("wristtemp(erature)?", "skintemp(erature)?", "temp(erature)?c?"),
    "off-wrist": ("offwrist", *_ACTIWARE["off-wrist"], "nonwear"),
    "participant": ("participant(id)?", "subject(id)?", "patient(id)?", "recording", "pid", "id"),
}
MAX_TITLE_LINES = 100
MAX_CODES = 10  # a column with no more values than this holds classes, such as 0 for rest and 1 for movement

UNKNOWN = (
    "This is no format that sleepqc knows. Use the device's own file or its software's export, "
    "or a table with columns named timestamp and activity (or x, y and z)."
)
UNKNOWN_COLUMNS = (
    "The table has no columns named timestamp and activity (or x, y and z). "
    "Pick its columns on the study page, or under columns in sleepqc.toml."
)


def recognises(head: str) -> bool:
    header = find_header(head, COLUMNS, MAX_TITLE_LINES)
    if header is None:
        return False
    if "timestamp" in header.keys:
        return True
    # In a log of what someone did, the activity column holds words.
    index = header.columns["activity"]
    rows = [cells.split(line, header.delimiter) for line in islice(lines(head[header.body_at :]), 50)]
    values = [row[index] for row in rows if len(row) > index and not cells.is_missing(row[index])]
    return len(values) < 2 or any(value.lstrip("'+-")[:1].isdigit() for value in values)


def read(text: str, date_order: DateOrder | None) -> Recording:
    header = find_header(text, COLUMNS, MAX_TITLE_LINES)
    if header is None:
        raise UnreadableError(UNKNOWN)
    table = table_under(text, header)
    if len(places := places_named(header.keys, COLUMNS["activity"])) > 1:
        if not holds_counts(table["activity"].distinct):
            others = (table_under(text, replace(header, columns=header.columns | {"activity": i})) for i in places[1:])
            table = next((other for other in others if holds_counts(other["activity"].distinct)), table)
        table.notices.append(activity_notice(header.names[table.header.columns["activity"]]))
    return to_recording(table, date_order)


def table_under(text: str, header: Header) -> Table:
    return Table(text, clock_columns.with_half_day_column(header, text), [])


def to_recording(table: Table, date_order: DateOrder | None) -> Recording:
    if "participant" in table:
        _refuse_several_people(table)
    return epochs.to_recording(table, date_order, format="Plain table")


def holds_counts(column: Iterable[str]) -> bool:
    values = cells.numbers(list(column))
    return len(np.unique(values[np.isfinite(values)])) > MAX_CODES


def activity_notice(name: str) -> str:
    return f"Several columns could be the activity, and “{name}” is used. To use another, change the table in Settings."


def _refuse_several_people(table: Table) -> None:
    column = table["participant"]
    sizes = np.bincount(column.codes, minlength=len(column.distinct))
    # A column that merely numbers the rows has no value twice.
    people = {name.strip() for name, size in zip(column.distinct, sizes, strict=True) if size > 1}
    people = {name for name in people if not cells.is_missing(name) and cells.key(name) not in table.header.keys}
    if len(people) > 1 and np.median(sizes) > 1:
        raise UnreadableError(f"The table holds {len(people)} participants. Save each in a file of its own.")
