"""Daqtometer logs: settings with a column for each channel, then rows of a time and those channels."""

import re

from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs
from sleepqc.recording import Recording
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Header, Table, Vocabulary, header_of

# The line of the channels' names serves as the heading, with its label above the times.
_COLUMNS: Vocabulary = {"time": ("name",), "activity": ("acc.*",), "light": ("light.*",)}
_SETTING = re.compile(r"^[^\w\n]*+binning mode:", re.IGNORECASE | re.MULTILINE)
_NAMES = re.compile(r"^[^\w\n]*+name:.*", re.IGNORECASE | re.MULTILINE)
_DATA_LINE = re.compile(r"^[^\w\n]*+(?:\d|[a-z]{3,9}\.? \d)", re.IGNORECASE | re.MULTILINE)


def recognises(head: str) -> bool:
    return bool(_SETTING.search(head))


def read(text: str, date_order: DateOrder | None) -> Recording:
    setting = _SETTING.search(text)
    data = setting and _DATA_LINE.search(text, setting.end())
    if not data:
        raise UnreadableError(epochs.NO_EPOCHS)
    if _SETTING.search(text, data.start()):
        raise UnreadableError("The file holds more than one Daqtometer log. Keep each in a file of its own.")
    names = _NAMES.search(text, 0, data.start())
    named = header_of(names[0] if names else "", 0, 0, _COLUMNS)
    if not named.columns.keys() >= {"time", "activity"}:
        raise UnreadableError("The line that starts with Name: lists no acceleration channel. Export the log again.")
    header = Header(text.count("\n", 0, data.start()), data.start(), named.delimiter, named.keys, named.columns)
    notices = ["Light is the sensor's own reading, not lux."] if "light" in named.columns else []
    return epochs.to_recording(Table(text, header, notices), date_order, format="DQT CSV", device="Daqtometer")
