"""A table that says whose recording each file is."""

from pathlib import Path

from sleepqc.errors import FileError, UnreadableError
from sleepqc.tables import cells, source
from sleepqc.tables.own_exports import is_own_export
from sleepqc.tables.table import Vocabulary, header_of

COLUMNS: Vocabulary = {
    "file": ("file(name)?", "path", "recording"),
    "participant": ("participant(id)?", "subject(id)?", "patient(id)?", "pid", "id"),
}
MAX_TITLE_LINES = 20


def read_id_table(path: Path) -> dict[str, str] | None:
    """IDs by file name in lower case. None if the table lacks the two columns."""
    try:
        sheets = source.load(path, head_only=False)
    except UnreadableError as refusal:
        raise FileError(path, str(refusal)) from None
    if any(map(is_own_export, sheets)):
        return None
    for lines in (sheet.split("\n") for sheet in sheets):
        for number, line in enumerate(lines[:MAX_TITLE_LINES], 1):
            header = header_of(line, number, 0, COLUMNS)
            if header.columns.keys() == COLUMNS.keys():
                rows = (cells.split(row, header.delimiter) + [""] * len(header.keys) for row in lines[number:])
                pairs = [(row[header.columns["file"]], row[header.columns["participant"]]) for row in rows]
                return _by_file(path, pairs)
    return None


def _by_file(path: Path, pairs: list[tuple[str, str]]) -> dict[str, str]:
    ids: dict[str, str] = {}
    for name, participant in ((name.strip(), participant.strip()) for name, participant in pairs):
        key = name.replace("\\", "/").casefold()
        if name and participant and ids.setdefault(key, participant) != participant:
            raise FileError(path, f"{name} is listed for both {ids[key]} and {participant}. Delete one of the rows.")
    return ids
