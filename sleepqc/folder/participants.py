"""Whose recording a file is. The ID comes from its path or from a table, never from its header, and is always text."""

import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from sleepqc.errors import FileError, SleepQCError
from sleepqc.folder.names import stem
from sleepqc.tables import source
from sleepqc.tables.ids import composed, path_key
from sleepqc.tables.own_exports import is_own_export
from sleepqc.tables.sheet import sheets_in
from sleepqc.tables.table import Vocabulary, columns_named

_TABLE_COLUMNS: Vocabulary = {
    "file": ("file(name)?", "path", "recording"),
    "participant": ("participant(id)?", "subject(id)?", "patient(id)?", "pid", "id"),
}
PLACEHOLDER = "{participant}"
_NAME_ENDS = re.compile(r"(?<=\d)[_ ]")
_WILDCARD = re.compile(r"(\{[a-z_]+\}|\*)")


class Participants:
    def __init__(self, pattern: str | None = None, table: Mapping[str, str] | None = None) -> None:
        """Takes a table of IDs by the `path_key` of a file's path or name, with or without extensions."""
        self._pattern = _compiled(composed(pattern)) if pattern else None
        self._table = table or {}
        self._known: dict[str, str] = {}

    def of(self, path: str) -> str:
        """A file's ID: by the table, else the pattern, else its name up to the first `_` or space after a digit."""
        if path not in self._known:
            self._known[path] = self._given(path) or _NAME_ENDS.split(stem(PurePosixPath(path)))[0].strip()
        return self._known[path]

    def matches(self, path: str) -> bool:
        """Whether the table or the pattern gives this file an ID, or there is neither."""
        return not (self._pattern or self._table) or bool(self._given(path))

    def _given(self, path: str) -> str:
        file = PurePosixPath(path)
        in_folder = (file.parent / stem(file)).as_posix()
        for name in (path, in_folder, file.name, stem(file)):
            if listed := self._table.get(path_key(name)):
                return listed
        if not self._pattern:
            return ""
        for name in (in_folder, path) if "/" in self._pattern.pattern.replace("[^/]", "") else (stem(file), file.name):
            if match := self._pattern.search(composed(name)):
                group = "participant" if "participant" in self._pattern.groupindex else min(self._pattern.groups, 1)
                return _as_written(name, *match.span(group)).strip()
        return ""


def read_id_table(path: Path) -> dict[str, str] | None:
    """The IDs by the `path_key` of each file's name, or None if the table lacks the two columns."""
    with source.naming(path):
        texts = source.load(path, head_only=False)
    if any(map(is_own_export, texts)):
        return None
    for sheet in (sheet for text in texts for sheet in sheets_in(text)):
        if (at := columns_named(sheet.keys, _TABLE_COLUMNS)).keys() == _TABLE_COLUMNS.keys():
            return _by_file(path, [(line.text(at["file"]), line.text(at["participant"])) for line in sheet.lines()])
    return None


def _by_file(path: Path, pairs: list[tuple[str, str]]) -> dict[str, str]:
    ids: dict[str, str] = {}
    for name, participant in pairs:
        key = path_key(name)
        if name and participant and ids.setdefault(key, participant) != participant:
            raise FileError(path, f"{name} is listed for both {ids[key]} and {participant}. Delete one of the rows.")
    return ids


def _as_written(name: str, start: int, end: int) -> str:
    """The part of a name that lies between two places in its composed form."""
    places = {len(composed(name[:at])): at for at in range(len(name) + 1)}
    return name[places[start] : places[end]] if start < end else ""


def _compiled(pattern: str) -> re.Pattern[str]:
    advice = "Write the file name with {participant} where the ID stands and * for any text, like {participant}_*."
    if pattern.count(PLACEHOLDER) == 1:
        return re.compile(_from_template(pattern.strip()), re.IGNORECASE)
    if re.search(r"\{[A-Za-z]", pattern):
        raise SleepQCError(f"id_pattern: It must hold {PLACEHOLDER} once. {advice}")
    try:
        return re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise SleepQCError(f"id_pattern: {advice} As a regular expression it has a mistake: {error}.") from error


def _from_template(template: str) -> str:
    """The template as a regular expression. A wildcard takes as little as it can, within one folder or file name."""
    pieces = [
        "(?P<participant>[^/]+?)" if piece == PLACEHOLDER else "[^/]*?" if i % 2 else re.escape(piece)
        for i, piece in enumerate(_WILDCARD.split(template.replace("\\", "/")))
    ]
    return f"(?<![^/]){''.join(pieces)}$"
