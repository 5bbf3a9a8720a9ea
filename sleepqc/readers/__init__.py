"""Reading a recording from a file, which is recognised by its content, never by its extension."""

from collections.abc import Sequence
from pathlib import Path

from sleepqc.errors import FileError, UnreadableError
from sleepqc.readers import formats, plain
from sleepqc.readers.plain import choice, layout
from sleepqc.readers.plain.choice import ColumnChoice
from sleepqc.readers.raw import reduction
from sleepqc.recording import Recording
from sleepqc.tables import limits, source
from sleepqc.tables.dates import DateOrder

__all__ = ["ColumnChoice", "DateOrder", "read"]


def read(path: Path, date_order: DateOrder | None = None, columns: Sequence[ColumnChoice] = ()) -> Recording:
    """The recording in a file, or FileError. `date_order` counts only where the dates could be read in two ways."""
    try:
        recording = _read(path, date_order, columns)
        limits.check_span(len(recording.activity), recording.epoch_s)
    except UnreadableError as refusal:
        raise FileError(path, str(refusal)) from None
    except MemoryError:
        raise FileError(path, "The file is too large for this computer's memory. Split it.") from None
    return recording


def _read(path: Path, date_order: DateOrder | None, columns: Sequence[ColumnChoice]) -> Recording:
    heads = source.load(path, head_only=True)
    kinds = [choice.recognise(head, columns) or formats.recognise(head) for head in heads]
    found = [(sheet, known) for sheet, known in enumerate(kinds) if known]
    if not any(head.strip() for head in heads):
        raise UnreadableError("The file is empty. Copy or export it again.")
    if not found:
        raise UnreadableError(plain.UNKNOWN_COLUMNS if any(map(layout.find, heads)) else plain.UNKNOWN)
    if len(found) > 1:
        raise UnreadableError(f"The workbook has {len(found)} sheets with recordings. Save each as a file of its own.")
    sheet, known = found[0]
    if isinstance(known, formats.RawFormat):
        source.check_size(path, limits.MAX_RAW_BYTES)
        return reduction.to_recording(known.open_stream(path, heads[sheet], date_order))
    if isinstance(known, formats.FileFormat):
        source.check_size(path, limits.MAX_TABLE_BYTES)
        return known.read(path)
    return known.read(source.load(path, head_only=False)[sheet], date_order)
