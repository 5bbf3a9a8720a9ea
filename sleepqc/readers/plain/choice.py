"""Columns that a user picked for tables whose names sleepqc does not know."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, model_validator

from sleepqc.errors import UnreadableError
from sleepqc.readers import formats, plain
from sleepqc.readers.plain import guess, layout
from sleepqc.readers.plain.layout import TableShape, plainly
from sleepqc.readers.raw import plain_csv
from sleepqc.tables import cells, source
from sleepqc.tables.table import columns_named

PREVIEW_ROWS = 8

_FIELDS = {"time": "timestamp", "off-wrist": "offwrist"}  # where a setting's name is not the readers'
_ROLES = {field: role for role, field in _FIELDS.items()}


class ColumnChoice(BaseModel):
    """The columns picked for every table with this header, as sleepqc.toml stores them. A role may be left empty."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    header: tuple[str, ...]  # `Column 1`, `Column 2` and so on for a table that has none
    timestamp: str = ""  # date and time, or the time alone beside `date`
    date: str = ""
    activity: str = ""
    x: str = ""
    y: str = ""
    z: str = ""
    light: str = ""
    marker: str = ""
    offwrist: str = ""
    temperature: str = ""

    @model_validator(mode="after")
    def _check(self) -> Self:
        axes = [self.x, self.y, self.z]
        if not self.timestamp:
            raise ValueError("Pick the column that holds the time.")
        if self.activity and any(axes):
            raise ValueError("Pick either an activity column or x, y and z, not both.")
        if not (self.activity or all(axes)):
            raise ValueError("Pick a column of activity, or one each for x, y and z.")
        if self.offwrist and all(axes):
            raise ValueError("With x, y and z, off-wrist time is found from the samples. Leave that column out.")
        picked = list(map(plainly, self._picked().values()))
        for name in self._picked().values():
            if plainly(name) not in map(plainly, self.header):
                raise ValueError(f'The header has no column "{name}". Pick one of its names.')
            if picked.count(plainly(name)) > 1:
                raise ValueError(f'The column "{name}" is picked twice. Give each column one use.')
        return self

    def fits(self, header: Sequence[str]) -> bool:
        """Whether this is the choice's header, whatever its case and spacing."""
        return list(map(plainly, self.header)) == list(map(plainly, header))

    def _picked(self) -> dict[str, str]:
        return {_ROLES.get(field, field): name for field, name in self if field != "header" and name}

    def places(self) -> dict[str, int]:
        """The picked columns' positions, by the readers' names for the roles."""
        names = list(map(plainly, self.header))
        return {role: names.index(plainly(name)) for role, name in self._picked().items()}


@dataclass(frozen=True)
class TablePreview:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first few, as wide as the header
    guess: dict[str, str]  # column names by role, as far as they can be told


def tables_in(heads: Sequence[str]) -> list[TableShape]:
    """The tables whose columns may be picked, so none in a vendor's format."""
    return [] if any(map(_is_from_vendor, heads)) else list(filter(None, map(layout.find, heads)))


def preview(path: Path) -> TablePreview | None:
    """The first rows of the file's likeliest table, or None if it has none whose columns may be picked."""
    try:
        tables = [(found, guess.roles(found)) for found in tables_in(source.load(path, head_only=True))]
    except UnreadableError:
        return None
    if not tables:
        return None
    found, roles = max(tables, key=lambda table: ("time" in table[1], len(table[0].rows)))
    names = {_FIELDS.get(role, role): found.names[index] for role, index in roles.items()}
    return TablePreview(found.names, found.rows[:PREVIEW_ROWS], names)


def recognise(head: str, choices: Sequence[ColumnChoice]) -> formats.Format | formats.RawFormat | None:
    """The format that the last choice for this table's header makes of it."""
    found = layout.find(head) if choices and not _is_from_vendor(head) else None
    choice = next((choice for choice in reversed(choices) if found and choice.fits(found.names)), None)
    if not (found and choice):
        return None
    if choice.activity:
        header = found.header(_participant(found, choice) | choice.places())
        return formats.Format(bool, lambda text, order: plain.to_recording(plain.table_under(text, header), order))
    header = found.header(choice.places())
    return formats.RawFormat(bool, lambda path, head, order: plain_csv.open_table(path, head, header, order))


def _participant(found: TableShape, choice: ColumnChoice) -> dict[str, int]:
    """The table's column of participants, if any, so that a table of several people is still refused."""
    keys = ["" if i in choice.places().values() else cells.key(name) for i, name in enumerate(found.names)]
    return columns_named(keys, {"participant": plain.COLUMNS["participant"]})


def _is_from_vendor(head: str) -> bool:
    known = formats.recognise(head)
    return known is not None and known.recognises not in (plain.recognises, plain_csv.recognises)
