"""MESA's overlap file, which names the line of each person's actigraphy at which the polysomnography starts."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from sleepqc.clock import DAY, MINUTE, clock_text
from sleepqc.errors import UnreadableError
from sleepqc.tables import source
from sleepqc.tables.ids import lookalike_key
from sleepqc.tables.times import read_times
from sleepqc.validation.references.files import ReferenceLayout

_SHARED = {"id": ("mesaid",), "line": ("line",), "time": ("linetime",)}
OVERLAP = ReferenceLayout(_SHARED | {"psg": ("starttimepsg",)}, required=("id", "line", "time", "psg"))
ACTIGRAPHY = ReferenceLayout(_SHARED | {"day": ("daybymidnight",)}, required=("id", "line", "time", "day"))
NO_OVERLAP = (
    "NSRR's XML has no dates, so it needs MESA's overlap file, with the columns mesaid, line, linetime and "
    "starttime_psg. Put that in the study's folder."
)

Row = dict[str, str]  # its cells by role


class Overlap:
    def __init__(self, candidates: Iterable[Path]) -> None:
        """Reads those of the files that are overlap files. Raises FileError."""
        self.files = [path for path in dict.fromkeys(candidates) if OVERLAP.fits(path)]
        self._rows: dict[str, list[Row]] = defaultdict(list)
        for path in self.files:
            with source.naming(path):
                for sheet, columns in OVERLAP.sheets(path):
                    for line in sheet.body:
                        if line.fault:
                            raise UnreadableError(f"Line {line.number}: {line.fault}")
                        row = {role: line[column] for role, column in columns.items()}
                        self._rows[lookalike_key(row["id"])].append(row)

    def start(self, hypnogram: Path, actigraphy: Path, recording_start: int) -> tuple[int, list[str]]:
        """The device time of a hypnogram's first epoch, and any notices. Raises FileError."""
        with source.naming(hypnogram):
            if not self.files:
                raise UnreadableError(NO_OVERLAP)
            rows = _actigraphy_rows(actigraphy)
            first = next(iter(rows.values()))
            row, where = self._row_of(first["id"]), self.files[0].name
            if not (found := rows.get(lookalike_key(row["line"]))):
                raise UnreadableError(f"{where} names line “{row['line'][:20]}”, which {actigraphy.name} lacks.")
            stated_s, found_s, psg_s = _clocks(row["time"], found["time"], row["psg"])
            # A spreadsheet may have dropped the seconds.
            if stated_s is None or found_s is None or _apart_s(stated_s, found_s) >= MINUTE:
                raise UnreadableError(
                    f"{where} has line {found['line']} at “{row['time'][:20]}”, but {actigraphy.name} has it at "
                    f"“{found['time'][:20]}”. Use both files from the same release of MESA."
                )
            start = (recording_start // DAY + _day(found) - _day(first)) * DAY + found_s
        if psg_s is None or _apart_s(psg_s, found_s) <= MINUTE:
            return start, []
        return start, [
            f"It starts at {clock_text(psg_s)} by {where}, but is put at its line, at {clock_text(found_s)}."
        ]

    def _row_of(self, mesaid: str) -> Row:
        rows, where = self._rows.get(lookalike_key(mesaid)), self.files[0].name
        if not rows:
            raise UnreadableError(f"{where} has no row for mesaid “{mesaid[:20]}”, so its start is unknown.")
        if len({lookalike_key(row["line"]) for row in rows}) > 1:
            raise UnreadableError(f"{where} gives several lines for mesaid {mesaid}. Keep one.")
        return rows[0]


def _actigraphy_rows(path: Path) -> dict[str, Row]:
    """The rows of MESA's actigraphy by their `line`, which a recording does not keep."""
    for sheet, columns in ACTIGRAPHY.sheets(path):
        rows = ({role: line.text(column) for role, column in columns.items()} for line in sheet.lines())
        if found := {row["line"].removesuffix(".0"): row for row in rows}:
            return found
    raise UnreadableError(f"NSRR's XML fits only MESA's actigraphy, and {path.name} lacks its mesaid or line.")


def _day(row: Row) -> int:
    if not (whole := re.fullmatch(r"([0-9]{1,4})([.,]0*)?", row["day"])):
        raise UnreadableError(f"Line {row['line'][:20]} of its actigraphy has no daybymidnight. Download that again.")
    return int(whole[1])


def _clocks(*cells: str) -> list[int | None]:
    times = read_times(cells)
    return [times[cell].clock_s if cell in times else None for cell in cells]


def _apart_s(one: int, other: int) -> int:
    return min((one - other) % DAY, (other - one) % DAY)
