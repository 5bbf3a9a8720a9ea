"""Tables whose rows carry no time, so that a row's place below the header is all that dates it."""

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs, grid
from sleepqc.recording import IntArray, Recording
from sleepqc.tables import cells, limits
from sleepqc.tables.table import Table
from sleepqc.text import counted

_MAX_REMARKS = 20


def to_recording(table: Table, start: int, epoch_s: int, *, format: str, device: str) -> Recording:
    """The recording in rows that follow `start`. One with an unreadable value keeps its place, so later times hold."""
    notices = table.notices
    rows = np.array(table.not_blank(np.arange(len(table["activity"].codes))), dtype=np.int64)
    rows = _without_remarks(table, rows)
    check_size(len(rows), epoch_s)
    if blanks := rows[-1] - rows[0] + 1 - len(rows):
        notices.append(f"Skipped {counted(blanks, 'empty line')}. If these were epochs, later times are too early.")
    activity = epochs.possible("activity", table.numbers("activity", rows), notices)
    light = epochs.possible("light", table.numbers("light", rows), notices) if "light" in table else None
    off_wrist = table.numbers("off-wrist", rows, flag=True) > 0 if "off-wrist" in table else None
    return Recording(
        format, device, start, epoch_s, len(rows), activity, light, off_wrist=off_wrist, notices=tuple(notices)
    )


def _without_remarks(table: Table, rows: IntArray) -> IntArray:
    """The rows from the first number on. Words above it, such as a row of units, would make every epoch late."""
    columns = [table[role] for role in table.header.columns]

    def is_remark(row: int) -> bool:
        values = [column.distinct[column.codes[row]] for column in columns]
        return not any(map(str.isdigit, "".join(values))) and not all(map(_is_blank_or_nan, values))

    first = next((i for i, row in enumerate(rows[:_MAX_REMARKS].tolist()) if not is_remark(row)), 0)
    if first:
        table.notices.append(f"Left out {counted(first, 'line')} without a number above the first epoch.")
    return rows[first:]


def _is_blank_or_nan(cell: str) -> bool:
    """Whether the cell is a missing value other than a dash, which here more likely stands for no unit."""
    return cells.is_missing(cell) and "-" not in cell


def check_size(rows: int, epoch_s: int) -> None:
    if not rows:
        raise UnreadableError(epochs.NO_EPOCHS)
    if not 1 <= epoch_s <= grid.MAX_EPOCH_S:
        raise UnreadableError(
            f"The header gives epochs of {epoch_s:,} s. Export epochs of 1 s to {grid.MAX_EPOCH_S // MINUTE} min."
        )
    limits.check_span(rows, epoch_s)
