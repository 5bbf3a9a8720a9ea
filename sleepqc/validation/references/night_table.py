"""Reading a table of nights: whose each is, with its onset and its offset."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from sleepqc.clock import DAY
from sleepqc.diaries.entry import DiaryEntry, Moment
from sleepqc.errors import FileError, UnreadableError
from sleepqc.readers import DateOrder
from sleepqc.tables import source, timestamps
from sleepqc.tables.sheet import Line
from sleepqc.validation.references.files import NIGHTS, moments

UNKNOWN = (
    "The columns are not understood. A table of nights needs recording (or file), onset and offset; "
    "a hypnogram needs timestamp and stage."
)
UNSEEN = ("auto", "bulk_accepted")


@dataclass(frozen=True)
class NightRows:
    entries: list[DiaryEntry]  # in local time
    problems: list[str]  # one for each row that is left out
    unseen: int  # rows of sleepqc's own export that no person has looked at


def read_night_table(path: Path, date_order: DateOrder | None) -> NightRows:
    """The nights in a file, and its problems. Raises FileError if no row can be used."""
    entries, problems, unseen = [], [], 0
    with source.naming(path):
        if not (sheets := list(NIGHTS.sheets(path))):
            raise UnreadableError(UNKNOWN)
        for number, (sheet, columns) in enumerate(sheets, 1):
            # Without times, a row is a night without sleep.
            lines = [line for line in sheet.body if line.fault or line[columns["onset"]] or line[columns["offset"]]]
            times = _times(lines, columns, date_order)
            for line in lines:
                where = f"{f'sheet {number}, ' if sheets[1:] else ''}line {line.number}"
                if fault := line.fault or _fault(line, columns, times[line.number]):
                    problems.append(f"{where}: {fault}")
                    continue
                entries.append(DiaryEntry(where, line[columns["id"]], "night", "", (None, *times[line.number], None)))
                unseen += line[columns.get("status")] in UNSEEN
    if not entries:
        raise FileError(path, problems[0] if problems else "The table holds no night with an onset or an offset.")
    return NightRows(entries, problems, unseen)


def _times(lines: list[Line], columns: dict[str, int], order: DateOrder | None) -> dict[int, list[Moment | None]]:
    """The onset and offset of each row, by its line. All the rows together settle the order of day and month."""

    def parsed(some: list[Line]) -> dict[int, list[Moment | None]]:
        cells = [line[columns[edge]] for line in some for edge in ("onset", "offset")]
        found = moments(timestamps.parse(cells, order))
        return {line.number: found[2 * i : 2 * i + 2] for i, line in enumerate(some)}

    try:
        return parsed(lines) if lines else {}
    except UnreadableError:
        # The step from one person's last date to the next one's first can look like a swapped day and month.
        by_id = defaultdict(list)
        for line in lines:
            by_id[line[columns["id"]]].append(line)
        return {number: times for own in by_id.values() for number, times in parsed(own).items()}


def _fault(line: Line, columns: dict[str, int], times: list[Moment | None]) -> str:
    for edge, time in zip(("onset", "offset"), times, strict=True):
        if (cell := line[columns[edge]]) and not time:
            return f"The {edge} “{cell[:40]}” is not a date with a time. Write it like 2024-03-31 23:15."
    onset, offset = times
    if onset and offset and offset.local - onset.local >= DAY:
        return "The night lasts a day or more. Check its dates."
    return "" if line[columns["id"]] else "The row names no recording."
