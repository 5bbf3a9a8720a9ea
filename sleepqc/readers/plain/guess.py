"""What the columns of an unknown table probably hold. It is only ever offered to the user, never acted on."""

import re

import numpy as np

from sleepqc.readers import plain
from sleepqc.readers.plain.layout import TableShape, is_number
from sleepqc.readers.raw import plain_csv
from sleepqc.recording import FloatArray
from sleepqc.tables import cells, timestamps
from sleepqc.tables.table import Vocabulary, columns_named, places_named

_CHANNELS = ("activity", "light", "marker", "off-wrist", "temperature")
_KNOWN: Vocabulary = {**{role: plain.COLUMNS[role] for role in _CHANNELS}, **plain_csv.AXES}
_LIKELY: Vocabulary = {
    "temperature": (".*temp(?!o$|s$).*",),
    "light": (".*(lux|light|licht|luz|luce|lumi|ljus).*", "lys"),
    "off-wrist": (".*(offwrist|nonwear|notworn).*",),
    "marker": (".*(mark|marca|event|button|boton|taste|knop).*",),
    "activity": (".*(a[ck]tiv|at+iv|count|mov[ei]|motion|mouv|beweg|enmo|svm|zcm|magnitude).*",),
}
_CLOCK = re.compile(r"\d:\d\d|\dT\d{4}|\dh\d\d")
_DATE = re.compile(r"\d[-/.]\d\d?[-/.]\d|[^\W\d_]{3}.*\d\d.*|^(19|20)\d\d[01]\d[0-3]\d")


def roles(layout: TableShape) -> dict[str, int]:
    """Columns by role, from their names and else from their values."""
    columns = [[cell for cell in column if not cells.is_missing(cell)] for column in zip(*layout.rows, strict=True)]
    found = time_roles(layout)
    keys = [cells.key(name) for name in layout.names]
    named = [i for i in places_named(keys, _KNOWN["activity"]) if i not in found.values()]
    if counting := [i for i in named if plain.holds_counts(columns[i])]:
        found["activity"] = counting[0]
    for vocabulary in (_KNOWN, _LIKELY):
        for role, index in columns_named(keys, vocabulary).items():
            if role not in found and index not in found.values():
                found[role] = index
    free = {
        index: values
        for index, column in enumerate(columns)
        if index not in found.values() and _is_measure(values := cells.numbers(column))
    }
    axes = {axis: found.pop(axis) for axis in "xyz" if axis in found}
    if len(axes) < 3:
        axes = _gravity(free)
    if axes and ("activity" not in found or plain_csv.has_fractions(layout.rows)):
        return {role: index for role, index in found.items() if role not in ("activity", "off-wrist")} | axes
    counts = [index for index, values in free.items() if not (values < 0).any()]
    if "activity" not in found and counts:
        # An ID has one value and a flag two.
        found["activity"] = max(counts, key=lambda index: min(len(np.unique(free[index])), 3))
    return found


def time_roles(layout: TableShape) -> dict[str, int]:
    """The column of times, and one of dates if the times have none."""
    columns = list(zip(*layout.rows, strict=True))
    middle = [sorted(column, key=len)[len(column) // 2].removesuffix(" 00:00:00") for column in columns]
    clocks = [i for i, column in enumerate(columns) if any(map(_has_clock, column))]
    dates = [i for i, cell in enumerate(middle) if _DATE.search(cell.partition(":")[0])]
    if whole := [i for i in clocks if i in dates]:
        return {"time": whole[0]}
    if clocks:
        return {"time": clocks[0]} | ({"date": dates[0]} if dates else {})
    for index, column in enumerate(columns):
        seconds = timestamps.from_numbers(cells.numbers(list(column))).seconds
        if np.isfinite(seconds).mean() > 0.8 and (np.diff(seconds) >= 0).sum() >= 0.8 * (len(seconds) - 1):
            return {"time": index}
    return {}


def _has_clock(cell: str) -> bool:
    """Whether the cell holds a clock time, other than the 00:00:00 that a workbook gives a bare date."""
    return bool(_CLOCK.search(cell.removesuffix(" 00:00:00"))) and not is_number(cell)


def _is_measure(values: FloatArray) -> bool:
    """Whether the values are mostly numbers, and do not merely count the rows."""
    return len(values) > 0 and bool(np.isfinite(values).mean() > 0.8) and set(np.diff(values).tolist()) != {1}


def _gravity(free: dict[int, FloatArray]) -> dict[str, int]:
    """The columns of x, y and z: three neighbours whose length stays near 1 g."""
    for first in free:
        trio = [free.get(first + i, np.empty(0)) for i in range(3)]
        if len({len(values) for values in trio}) == 1:
            lengths = np.linalg.norm(np.clip(np.nan_to_num(trio), -1e12, 1e12), axis=0)
            if any((np.abs(lengths / per_g - 1) < 0.25).mean() > 0.7 for per_g in plain_csv.UNITS_PER_G):
                return {axis: first + i for i, axis in enumerate("xyz")}
    return {}
