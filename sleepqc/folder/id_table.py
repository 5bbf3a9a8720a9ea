"""A table that says whose recording each file is."""

from pathlib import Path

from sleepqc.errors import FileError, UnreadableError
from sleepqc.tables import source
from sleepqc.tables.ids import path_key
from sleepqc.tables.own_exports import is_own_export
from sleepqc.tables.sheet import sheets_in
from sleepqc.tables.table import Vocabulary, columns_named

COLUMNS: Vocabulary = {
    "file": ("file(name)?", "path", "recording"),
    "participant": ("participant(id)?", "subject(id)?", "patient(id)?", "pid", "id"),
}


def read_id_table(path: Path) -> dict[str, str] | None:
    """The IDs by the `path_key` of each file's name, or None if the table lacks the two columns."""
    try:
        texts = source.load(path, head_only=False)
    except UnreadableError as refusal:
        raise FileError(path, str(refusal)) from None
    if any(map(is_own_export, texts)):
        return None
    for sheet in (sheet for text in texts for sheet in sheets_in(text)):
        if (at := columns_named(sheet.keys, COLUMNS)).keys() == COLUMNS.keys():
            return _by_file(path, [(line.text(at["file"]), line.text(at["participant"])) for line in sheet.lines()])
    return None


def _by_file(path: Path, pairs: list[tuple[str, str]]) -> dict[str, str]:
    ids: dict[str, str] = {}
    for name, participant in pairs:
        key = path_key(name)
        if name and participant and ids.setdefault(key, participant) != participant:
            raise FileError(path, f"{name} is listed for both {ids[key]} and {participant}. Delete one of the rows.")
    return ids
