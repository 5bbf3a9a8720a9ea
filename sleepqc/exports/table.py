"""A table and its CSV: the same bytes for the same state, and text that stays text in a spreadsheet."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sleepqc.clock import MINUTE, clock_text
from sleepqc.exports.source import ExportLabel, ExportOptions, ExportSource
from sleepqc.variables.definition import CLOCK, DATE, INTERVALS, TEXT, TIME, Variable

Cell = str | int | float | None
ExportRow = dict[str, Any]  # values as their variables' units say
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
DECIMALS = 4

NAMES = (
    Variable("recording", TEXT, "The name of the recording's file without extensions, lengthened if two would collide"),
    Variable("participant", TEXT, "The ID of the participant who wore the device"),
)


@dataclass(frozen=True)
class ExportTable:
    name: str
    about: str
    variables: tuple[Variable, ...]  # beginning with NAMES, which the rows need not give
    rows: Callable[[ExportSource], Iterable[tuple[ExportLabel | None, ExportRow]]]

    def columns(self, options: ExportOptions) -> list[Variable]:
        return [each for each in self.variables if not (each.private and options.deidentified)]

    def cells(self, source: ExportSource) -> Iterator[dict[str, Cell]]:
        columns = self.columns(source.options)
        return (cells_of(columns, label, row) for label, row in self.rows(source))

    def csv(self, source: ExportSource) -> list[bytes]:
        return [to_csv([each.name for each in self.columns(source.options)], self.cells(source))]


def cells_of(columns: Sequence[Variable], label: ExportLabel | None, row: ExportRow) -> dict[str, Cell]:
    names = {"recording": label.recording, "participant": label.participant} if label else {}
    return {each.name: cell(row.get(each.name), each.unit, label) for each in columns} | names


def cell(value: Any, unit: str, label: ExportLabel | None) -> Cell:
    if value is None or isinstance(value, str):
        return value
    if label and unit in (TIME, DATE):
        return label.time(value) if unit == TIME else label.day(value)
    if label and unit == INTERVALS:
        return ";".join(f"{label.time(span.start)}/{label.time(span.end)}" for span in value)
    if unit == CLOCK:
        return clock_text(round(value) * MINUTE)
    rounded = round(float(value), DECIMALS)
    return int(rounded) if rounded.is_integer() else rounded


def to_csv(columns: Sequence[str], rows: Iterable[Mapping[str, Cell]]) -> bytes:
    """The rows as UTF-8 CSV. A cell that is None, or that a row lacks, is empty."""
    text = io.StringIO()
    writer = csv.DictWriter(text, columns)
    writer.writeheader()
    writer.writerows({column: inert(cell) for column, cell in row.items()} for row in rows)
    return text.getvalue().encode(errors="replace")


def inert(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell
