"""Which texts are meant as recordings, though no format recognises them."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sleepqc.clock import DAY, HOUR, MINUTE
from sleepqc.readers import grid, plain
from sleepqc.readers.plain import guess, layout
from sleepqc.tables import cells, source, timestamps
from sleepqc.tables.table import header_of

_DOCUMENT = re.compile(r"%PDF|.PNG|GIF8|.{6}(JFIF|Exif)|\{\\rtf", re.DOTALL)
_BY_RECORDING = re.compile(r'"?recording"?[,;\t]"?participant\b')
_WEB_PAGE = re.compile(r"\s*<(!doctype html|html)", re.IGNORECASE)  # its scripts can pass for a table
_CLOCK = re.compile(r"(?<![\d:+-])(\d\d?):(\d\d)(?::(\d\d))?")
_FRACTION = re.compile(r":\d\d:\d\d[.,:](\d+)")
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")


def is_report(head: str) -> bool:
    """Whether it is a web page or a table of results by recording, either of which can pass for a recording."""
    return bool(_BY_RECORDING.match(head) or _WEB_PAGE.match(head))


def may_hold_recording(heads: Sequence[str], *, may_be_prose: bool) -> bool:
    """Whether a file with these heads may be a recording: an empty or damaged one, or one with unknown columns."""
    filled = [head for head in heads if head.strip()]
    return not filled or any(_may_be_recording(head, may_be_prose) for head in filled)


def _may_be_recording(head: str, may_be_prose: bool) -> bool:
    if _DOCUMENT.match(head):
        return False
    if re.search(r"[\0-\x08]", head):
        return True
    lines = [line for line in head.split("\n")[: source.HEAD_ROWS] if line.strip()]
    rows = [cells.split(line) for line in lines]
    roles = header_of(lines[0], 1, 0, plain.COLUMNS).columns.keys()
    if _ticks_like_epochs(lines[-20:], rows[-20:]) or _ticks_in_a_column(head):
        return True
    if "participant" in roles:
        return False
    if _lacks_only_times(rows, "activity" in roles):
        return True
    is_table = sum(len(row) > 1 for row in rows) > 1
    # What is neither a table nor prose may be the stump of a recording.
    return not is_table and not may_be_prose


def _ticks_like_epochs(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether numbers stand beside clock times that advance by minutes at most, where a diary's advance by days."""
    clocks = [match for line in lines if (match := _CLOCK.search(line))]
    times = list(map(_seconds, clocks))
    steps = [(after - before) % DAY for before, after in pairwise(times)]
    even = max((steps.count(step) for step in steps if 0 < step <= grid.MAX_EPOCH_S), default=0)
    return even >= max(2, len(rows) / 2) and any(_NUMBER.fullmatch(cell) for row in rows for cell in row)


def _ticks_in_a_column(head: str) -> bool:
    """Whether a column advances like epochs in Unix or Excel time, in a workbook's dates and times, or as samples."""
    found = layout.find(head)
    index = guess.time_roles(found).get("time") if found else None
    if found is None or index is None:
        return False
    if not any(layout.is_number(cell) for row in found.rows for cell in row[:index] + row[index + 1 :]):
        return False  # such as a hypnogram
    stamps = [row[index] for row in found.rows]
    times = timestamps.from_numbers(cells.numbers(stamps)).seconds
    if np.isnan(times).all():
        fractions = [float(f"0.{match[1]}") if (match := _FRACTION.search(stamp)) else 0 for stamp in stamps]
        times = np.array([_seconds(match) if match else np.nan for match in map(_CLOCK.search, stamps)]) + fractions
    steps = np.abs(np.diff(times[~np.isnan(times)]))
    if len(steps) < 2 or not steps.any():
        return False
    usual = float(np.median(steps))
    # Raw samples may share a second, but a diary's bed times that are mostly the same differ by minutes.
    is_short = usual <= grid.MAX_EPOCH_S if usual else steps[steps > 0].min() <= 1
    return bool(is_short and (np.abs(steps - usual) <= 1).mean() > 0.6)


def _seconds(clock: re.Match[str]) -> int:
    return int(clock[1]) * HOUR + int(clock[2]) * MINUTE + int(clock[3] or 0)


def _lacks_only_times(rows: list[list[str]], names_activity: bool) -> bool:
    numeric = [all(_NUMBER.fullmatch(cell) for cell in row) for row in rows]
    return (names_activity or numeric[0]) and sum(numeric) > len(rows) / 2
