"""Which files in a study folder are meant as recordings, readable or not."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from sleepqc.clock import DAY, HOUR, MINUTE
from sleepqc.errors import UnreadableError
from sleepqc.readers import formats, grid, plain
from sleepqc.readers.plain import guess, layout
from sleepqc.tables import cells, source, timestamps
from sleepqc.tables.own_exports import is_own_export, packs_own_exports
from sleepqc.tables.table import header_of

_DEVICE_SUFFIXES = {".awd", ".agd", ".bin", ".cwa", ".gt3x", ".mtn", ".aw5", ".awf"}
_DATA_SUFFIXES = _DEVICE_SUFFIXES | {".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods", ".gz", ".zip"}
_PAPERWORK_NAME = re.compile(
    r"read_?me|licen[cs]e|(?<![a-z])notes?(?![a-z])|diar(y|ies)|sleep.?log|participants|codebook|demographic"
    r"|\.(pdf|png|jpe?g|docx?|json|toml|md)\.(gz|zip)$",
    re.IGNORECASE,
)
_DOCUMENT = re.compile(r"%PDF|.PNG|GIF8|.{6}(JFIF|Exif)|\{\\rtf", re.DOTALL)
_BY_RECORDING = re.compile(r'"?recording"?[,;\t]"?participant\b')
_WEB_PAGE = re.compile(r"\s*<(!doctype html|html)", re.IGNORECASE)  # its scripts can pass for a table
_CLOCK = re.compile(r"(?<![\d:+-])(\d\d?):(\d\d)(?::(\d\d))?")
_FRACTION = re.compile(r":\d\d:\d\d[.,:](\d+)")
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?")


def is_candidate(path: Path) -> bool:
    """Whether the file gets a row in a study. Reads only the head, and never raises."""
    if path.name.startswith((".", "~$")) or packs_own_exports(path):
        return False
    named_as_data = path.suffix.lower() in _DATA_SUFFIXES and not _PAPERWORK_NAME.search(path.name)
    try:
        if path.is_dir():
            return False
        heads = source.load(path, head_only=True)
    except (UnreadableError, OSError):
        return named_as_data
    if any(is_own_export(head) or _BY_RECORDING.match(head) or _WEB_PAGE.match(head) for head in heads):
        return False
    if any(formats.recognise(head) for head in heads) or path.suffix.lower() in _DEVICE_SUFFIXES:
        return True
    filled = [head for head in heads if head.strip()]
    return named_as_data and (not filled or any(_may_be_recording(head, path.suffix.lower()) for head in filled))


def _may_be_recording(head: str, suffix: str) -> bool:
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
    return not is_table and suffix not in (".txt", ".xlsx", ".xls", ".ods")


def _ticks_like_epochs(lines: list[str], rows: list[list[str]]) -> bool:
    """Numbers beside clock times that advance by minutes at most, where a diary's advance by days."""
    clocks = [match for line in lines if (match := _CLOCK.search(line))]
    times = list(map(_seconds, clocks))
    steps = [(after - before) % DAY for before, after in pairwise(times)]
    even = max((steps.count(step) for step in steps if 0 < step <= grid.MAX_EPOCH_S), default=0)
    return even >= max(2, len(rows) / 2) and any(_NUMBER.fullmatch(cell) for row in rows for cell in row)


def _ticks_in_a_column(head: str) -> bool:
    """The same for Unix and Excel times, a workbook's dates beside times, and raw samples."""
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
