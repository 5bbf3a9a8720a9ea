"""Reading a hypnogram: a row an epoch, with its time and its sleep stage."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sleepqc.clock import DAY, MINUTE
from sleepqc.diaries.entry import Moment
from sleepqc.errors import UnreadableError
from sleepqc.readers import DateOrder
from sleepqc.readers.clock_change import unfold_jumps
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
    """The hypnogram in a file. Raises FileError for even one wrong row, since that casts doubt on the others."""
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
    times = np.array([stamp.local - (stamp.utc_offset_s or 0) for stamp in stamps])
    epoch_s = int(np.median(np.diff(np.sort(times))))
    if 0 < epoch_s <= LONGEST_EPOCH_S and stamps[0].utc_offset_s is None:
        times = unfold_jumps(times, epoch_s, notices)
    places = _places(times, epoch_s, lines)
    asleep = np.full(places.max() + 1, np.nan)
    asleep[places] = labels
    if np.isnan(asleep).all():
        raise UnreadableError("No epoch has a stage. Export the hypnogram again once it is scored.")
    return Hypnogram(stamps[times.argmin()], epoch_s, asleep, notices)


def _asleep(line: Line, column: int, heading: str) -> float:
    """A row's state: 1 asleep, 0 awake or NaN. A column named `sleep` or `wake` may hold 1 and 0, or yes and no."""
    cell = line[column]
    if re.fullmatch("a?sleep|a?wake", heading) and (flag := _NUMBER.fullmatch(cells.flag_as_number(cell))):
        if flag[1] in ("0", "1"):
            return float((flag[1] == "1") == heading.endswith("sleep"))
    elif (number := _NUMBER.fullmatch(cell)) and number[1] == "-1":
        return math.nan
    elif number or not re.search(r"\d[.,]\d", cell):
        name = number[1] if number else _PREFIX.sub("", cells.key(cell))
        for pattern, asleep in STAGES.items():
            if re.fullmatch(pattern, name) and (name or not re.search(r"[^\W_a-zA-Z]", cell)):
                return asleep
    raise UnreadableError(
        f"Line {line.number}: “{cell[:40]}” is not a known stage. Use W, N1, N2, N3 or R, or leave it empty."
    )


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


def _places(times: IntArray, epoch_s: int, lines: list[Line]) -> IntArray:
    """The number of each row's epoch. A spreadsheet may have rounded a time by a second."""
    order = np.argsort(times, kind="stable")
    steps = np.diff(times[order])
    if not steps.all():
        line = lines[order[1:][steps == 0][0]]
        raise UnreadableError(f"Line {line.number} repeats a time. Give each epoch one row, with its seconds.")
    elapsed = times - times.min()
    places: IntArray = np.rint(elapsed / epoch_s).astype(np.int64)
    uneven = np.abs(elapsed - places * epoch_s).max() > 1 or np.mean(np.abs(steps - epoch_s) <= 1) < EVEN_SHARE
    if uneven or epoch_s > LONGEST_EPOCH_S:
        raise UnreadableError("The rows are not evenly spaced epochs. Export a row for every epoch.")
    if elapsed.max() > LONGEST_S:
        raise UnreadableError(f"The times span more than {LONGEST_S // DAY} days. Check the dates.")
    return places
