"""CamNtech AWD: name, date, time, epoch code, age, serial number and sex, then one line an epoch without a time."""

import re
from itertools import islice

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.readers import epochs
from sleepqc.recording import Recording
from sleepqc.tables import cells, timestamps
from sleepqc.tables.dates import DateOrder, parse_date
from sleepqc.tables.table import Column, lines
from sleepqc.text import counted

_EPOCH_S_BY_CODE = {"1": 15, "2": 30, "4": 60, "8": 120, "20": 300, "81": 2, "C1": 5, "C2": 10}
_LIGHT_SERIALS = ("L", "P", "D")  # on other models the second value is sound, pressure or temperature
_MAX_HEADER_LINES = 30
_MAX_UNREADABLE_SHARE = 0.02
_PADDING = " \t,;\"'"
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?\s*([ap]\.?m\.?)?", re.IGNORECASE)
# A spreadsheet may have split the second value at its decimal comma.
_EPOCH = re.compile(r"(-?\d+(?:\.\d+)?)(?: *[,;\t] *(-?\d+)(?:[.,;\t](\d+))?)?[ ,;\t]*(M)?", re.IGNORECASE)


def recognises(head: str) -> bool:
    return _start_lines(head) is not None


def read(text: str, date_order: DateOrder | None) -> Recording:
    found = _start_lines(text)
    if found is None:
        raise UnreadableError("The AWD header is incomplete. Export the file again.")
    rows = [_bare(line) for line in text.split("\n")]
    day, clock, code = (rows[i] for i in found)
    start = timestamps.parse([f"{day.removesuffix(' 00:00:00')} {clock}"], date_order).seconds[0]
    if np.isnan(start):
        raise UnreadableError(f"Line {found[1] + 1} has no readable start time. Write it like 22:30.")
    epoch_s = _EPOCH_S_BY_CODE.get(code.upper().lstrip("0"))
    if epoch_s is None:
        raise UnreadableError(f"Line {found[2] + 1} has an unknown epoch code. Export a table of times and counts.")

    first = _first_epoch_line(rows, found[2])
    has_light = any(len(row) > 1 and row.upper().startswith(_LIGHT_SERIALS) for row in rows[found[2] + 1 : first])
    notices: list[str] = []
    column, matches = _epoch_lines(rows, first, notices)
    counts = cells.numbers([match[1] if match else "" for match in matches])[column.codes]
    lux = cells.numbers([f"{m[2]}.{m[3] or 0}" if m and m[2] else "" for m in matches])[column.codes]
    return Recording(
        format="AWD",
        device="Actiwatch",
        start=int(start),
        epoch_s=epoch_s,
        rows=len(counts),
        activity=epochs.possible("activity", counts, notices),
        light=epochs.possible("light", lux, notices) if has_light and not np.isnan(lux).all() else None,
        markers=np.array([bool(match and match[4]) for match in matches])[column.codes],
        notices=tuple(notices),
    )


def _bare(line: str) -> str:
    return line.replace('"', "").strip(_PADDING)


def _start_lines(text: str) -> tuple[int, int, int] | None:
    """The lines that hold the date, the time and the epoch code."""
    filled = [(i, row) for i, line in enumerate(islice(lines(text), _MAX_HEADER_LINES)) if (row := _bare(line))]
    for (i, day), (j, clock), (k, code) in zip(filled, filled[1:], filled[2:], strict=False):
        day = day.removesuffix(" 00:00:00")  # as a workbook holds a date
        if _CLOCK.fullmatch(clock) and len(code) <= 2 and (parse_date(day, "dmy") or parse_date(day, "mdy")):
            return i, j, k
    return None


def _first_epoch_line(rows: list[str], code_line: int) -> int:
    """The first epoch's line: past three that follow the code and may be blank, and past empty lines among them."""
    filled = islice((i for i in range(code_line + 1, len(rows)) if rows[i]), 3)
    return max([code_line + 3, *(i for i in filled if not _EPOCH.fullmatch(rows[i]))]) + 1


def _epoch_lines(rows: list[str], first: int, notices: list[str]) -> tuple[Column, list[re.Match[str] | None]]:
    """The epochs' lines and a match for each distinct one. A damaged line keeps its place, so later times hold."""
    filled = [i for i in range(first, len(rows)) if rows[i]]
    if not filled:
        raise UnreadableError(epochs.NO_EPOCHS)
    if blanks := filled[-1] - filled[0] + 1 - len(filled):
        notices.append(f"Skipped {counted(blanks, 'empty line')}. If these were epochs, later times are too early.")
    column = Column.of([rows[i] for i in filled])
    if any(_CLOCK.fullmatch(row) for row in column.distinct):
        raise UnreadableError("The file holds more than one AWD recording. Keep each in a file of its own.")
    matches = [_EPOCH.fullmatch(row) for row in column.distinct]
    damaged = np.array([match is None for match in matches])[column.codes]
    if damaged.any():
        line = filled[damaged.argmax()] + 1
        if damaged.sum() > max(3, _MAX_UNREADABLE_SHARE * len(filled)):
            raise UnreadableError(f"Line {line} holds no activity count. Export the file again.")
        notices.append(f"Marked as missing: {counted(damaged.sum(), 'line')} without a count, first on line {line}.")
    return column, matches
