"""Writing a table: the same bytes for the same state, and text that stays text in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from sleepqc.clock import Span
from sleepqc.zone import LocalClock

Cell = str | int | float | None
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(columns: Sequence[str], rows: Iterable[Mapping[str, Cell]]) -> bytes:
    """UTF-8. A cell that is None, or that a row lacks, is empty."""
    text = io.StringIO()
    writer = csv.DictWriter(text, columns)
    writer.writeheader()
    writer.writerows({column: _inert(cell) for column, cell in row.items()} for row in rows)
    return text.getvalue().encode(errors="replace")


def intervals(spans: Iterable[Span], clock: LocalClock) -> str:
    """As ISO 8601 has them, `start/end`, with `;` between."""
    return ";".join(f"{clock.iso(span.start)}/{clock.iso(span.end)}" for span in spans)


def _inert(cell: Cell) -> Cell:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell
