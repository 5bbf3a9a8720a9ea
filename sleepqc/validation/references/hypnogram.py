"""Reading a hypnogram: a row an epoch, with its time and its sleep stage."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sleepqc.clock import DAY, MINUTE
from sleepqc.diaries.entry import Moment
from sleepqc.errors import UnreadableError
from sleepqc.readers import DateOrder, grid
from sleepqc.recording import FloatArray, IntArray
from sleepqc.tables import cells, source, timestamps
from sleepqc.tables.sheet import Line, Sheet
from sleepqc.tables.table import Column
from sleepqc.validation.references.files import HYPNOGRAM, moments

# As `cells.key` spells them. Movement time counts as wake.
STAGES = {
    "0|w|wk|a?wake|wach|s0|mt?|movement(time)?|6": 0.0,
    "(n|s|nrem)?[1-4]|5|r|rem|n|nr|nrem|nonrem|sws|light(sleep)?|deep(sleep)?|s|a?sleep": 1.0,
    "|u|uns|unscored|notscored|unknown|undefined|a|art[ei]fact|9": math.nan,
}
NUMBERS = "Stage numbers were read as 0 wake, 1 to 5 sleep, 6 movement and 9 unscored."
UNSCORED = "No epoch has a stage. Export the hypnogram again once it is scored."
LONGEST_EPOCH_S = 5 * MINUTE
LONGEST_S = 60 * DAY
EVEN_SHARE = 0.9  # of the steps between rows; a list of stage changes would otherwise pass for epochs with gaps

_PREFIX = re.compile(r"^(sleep)?stage")
_NUMBER = re.compile(r"(-?\d+)(?:[.,]0+)?")


@dataclass(frozen=True, eq=False)
class Hypnogram:
    first: Moment
    epoch_s: int
    asleep: FloatArray  # 1, 0, or NaN where unscored
    notices: list[str]


def read_hypnogram(path: Path, date_order: DateOrder | None) -> Hypnogram:
    """The hypnogram in a file. Its times are repaired as a recording's are.

    Raises FileError for even one unknown stage or time, since that casts doubt on the others.
    """
    with source.naming(path):
        sheets = list(HYPNOGRAM.sheets(path))
        if len(sheets) > 1:
            raise UnreadableError("The workbook has several hypnograms. Save each as a file of its own.")
        if not sheets:
            raise UnreadableError("A hypnogram needs columns named timestamp and stage, with a row for each epoch.")
        return _read(*sheets[0], date_order)


def _read(sheet: Sheet, columns: dict[str, int], date_order: DateOrder | None) -> Hypnogram:
    lines, stage = sheet.body, columns["stage"]
    if broken := next((line for line in lines if line.fault), None):
        raise UnreadableError(f"Line {broken.number}: {broken.fault}")
    if len(lines) < 2:
        raise UnreadableError("The hypnogram has fewer than two epochs. Export it again.")
    labels = np.array([_asleep(line, stage, sheet.keys[stage]) for line in lines])
    notices = [NUMBERS] if "stag" in sheet.keys[stage] and any(_NUMBER.fullmatch(x[stage]) for x in lines) else []
    stamps = _moments(lines, columns, date_order)
    if len({stamp.utc_offset_s is None for stamp in stamps}) > 1:
        raise UnreadableError("Only some times have a UTC offset. Write them all in the same way.")
    times = np.array([stamp.local for stamp in stamps])
    offsets = None if stamps[0].utc_offset_s is None else np.array([stamp.utc_offset_s for stamp in stamps])
    rows = {"stage": labels, "line": np.array([line.number for line in lines], np.float64)}
    times, utc_offset_s, rows = grid.in_order(times, offsets, rows, notices)
    _check_steps(times, rows)
    start, epoch_s, epochs = grid.on_epochs(times, rows, notices)
    asleep = np.floor(epochs["stage"])  # two rows that were moved to one epoch are wake if either is
    if np.isnan(asleep).all():
        raise UnreadableError(UNSCORED)
    return Hypnogram(Moment(start, utc_offset_s), epoch_s, asleep, notices)


def _asleep(line: Line, column: int, heading: str) -> float:
    """A row's state: 1 asleep, 0 awake or NaN. A column named `sleep` or `wake` may hold 1 and 0, or yes and no."""
    cell = line[column]
    if re.fullmatch("a?sleep|a?wake", heading) and (flag := _NUMBER.fullmatch(cells.flag_as_number(cell))):
        if flag[1] in ("0", "1"):
            return float((flag[1] == "1") == heading.endswith("sleep"))
    elif (state := stage_named(cell)) is not None:
        return state
    raise UnreadableError(
        f"Line {line.number}: “{cell[:40]}” is not a known stage. Use W, N1, N2, N3 or R, or leave it empty."
    )


def stage_named(cell: str) -> float | None:
    """A stage's state: 1 asleep, 0 awake or NaN. None if it is no known stage."""
    if (number := _NUMBER.fullmatch(cell)) and number[1] == "-1":
        return math.nan
    if number or not re.search(r"\d[.,]\d", cell):
        name = number[1] if number else _PREFIX.sub("", cells.key(cell))
        for pattern, asleep in STAGES.items():
            if re.fullmatch(pattern, name) and (name or not re.search(r"[^\W_a-zA-Z]", cell)):
                return asleep
    return None


def _moments(lines: list[Line], columns: dict[str, int], date_order: DateOrder | None) -> list[Moment]:
    clocks = [line[columns["time"]] for line in lines]
    if "date" in columns:
        dates = Column.of([line[columns["date"]] for line in lines])
        found = moments(timestamps.parse_apart(dates, Column.of(clocks), date_order))
    else:
        found = moments(timestamps.parse(clocks, date_order))
    if None in found:
        row = found.index(None)
        raise UnreadableError(
            f"Line {lines[row].number}: “{clocks[row][:40]}” is not a date with a time. "
            "Write it like 2024-03-31 23:15:30."
        )
    return [moment for moment in found if moment]


def _check_steps(times: IntArray, rows: grid.ChannelValues) -> None:
    """Refuses rows in order that need too much repair to be epochs. A spreadsheet may round a time by a second."""
    steps, epoch_s = np.diff(times), grid.epoch_length(times)
    clashes = (steps == 0) & (np.abs(np.diff(rows["stage"])) > 0)
    if clashes.mean() > 1 - EVEN_SHARE:
        line = rows["line"][1:][clashes][0]
        raise UnreadableError(f"Line {line:.0f} repeats a time. Give each epoch one row, with its seconds.")
    if np.mean(np.abs(steps[steps > 0] - epoch_s) <= 1) < EVEN_SHARE or epoch_s > LONGEST_EPOCH_S:
        raise UnreadableError("The rows are not evenly spaced epochs. Export a row for every epoch.")
    if times[-1] - times[0] > LONGEST_S:
        raise UnreadableError(f"The times span more than {LONGEST_S // DAY} days. Check the dates.")
