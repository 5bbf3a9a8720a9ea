"""UK Biobank's mean accelerations in mg: accProcess's timeSeries, and the older table that has no times."""

import re
from dataclasses import replace

import numpy as np

from sleepqc.clock import HOUR, duration_text
from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs, untimed
from sleepqc.recording import Recording
from sleepqc.tables import timestamps
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Header, Table, Vocabulary, find_header, header_of

# The column called light is light activity, not lux. An imputed epoch is one in which the device was not worn.
_COLUMNS: Vocabulary = {
    "date": ("date",),
    "time": ("time",),
    "activity": ("acc", "acceleration.*samplerate.*"),
    "off-wrist": ("imputed",),
}
_OWN_COLUMNS = {"imputed", "sedentary", "sleep", "met", "mvpa", "moderatevigorous"}
_HEADING = re.compile(r"acceleration \(mg\) - (.{8,40}?) - (.{8,40}?) - samplerate = (\d{1,9}) seconds", re.IGNORECASE)
_DEVICE = "UK Biobank"
_MAX_TITLE_LINES = 100


def recognises(head: str) -> bool:
    if "acc" not in head.lower():
        return False
    return bool(_HEADING.search(head)) or _timed_header(head) is not None


def read(text: str, date_order: DateOrder | None) -> Recording:
    if header := _timed_header(text):
        recording = epochs.to_recording(Table(text, header, []), date_order, format="BBA timeSeries", device=_DEVICE)
    else:
        recording = _untimed(text, date_order)
    if recording.off_wrist is not None and (imputed := int(recording.off_wrist.sum())):
        notice = (
            f"{duration_text(max(imputed * recording.epoch_s, 60))} of the file is imputed from other days, "
            "not measured, and counts as off-wrist."
        )
        recording = replace(recording, notices=(*recording.notices, notice))
    return replace(recording, in_mg=True)


def _timed_header(text: str) -> Header | None:
    header = find_header(text, _COLUMNS, _MAX_TITLE_LINES)
    return header if header and _OWN_COLUMNS & set(header.keys) else None


def _untimed(text: str, date_order: DateOrder | None) -> Recording:
    heading = _HEADING.search(text)
    if heading is None:
        raise UnreadableError("The table has no columns named time and acc. Use the file as it was first written.")
    if _HEADING.search(text, heading.end()):
        raise UnreadableError("The file holds more than one UK Biobank table. Keep each in a file of its own.")
    first, last = timestamps.parse([heading[1], heading[2]], date_order).seconds
    begins = text.rfind("\n", 0, heading.start()) + 1
    ends = text.find("\n", heading.end()) + 1 or len(text)
    header = header_of(text[begins:ends].rstrip("\n"), text.count("\n", 0, begins) + 1, ends, _COLUMNS)
    if np.isnan(first) or "activity" not in header.columns:
        raise UnreadableError("The first column's name has no readable start. Use the file as it was first written.")
    table = Table(text, header, [])
    recording = untimed.to_recording(table, int(first), int(heading[3]), format="UKB 5 s CSV", device=_DEVICE)
    # The heading's times are local, so a clock change between them makes an hour's difference.
    if abs(recording.span.end - recording.epoch_s - last) in (0, HOUR):
        return recording
    notice = "The rows do not end when the heading says. Unless only the end was cut off, their times may be wrong."
    return replace(recording, notices=(*recording.notices, notice))
