"""GGIR's advanced sleeplog: a row for each recording, and a block of columns for each calendar day."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from sleepqc.diaries.entry import DiaryRow, DiaryTable, EntryKind
from sleepqc.diaries.layouts.sheet import DiarySheet
from sleepqc.diaries.vocabulary import BED_SIDE, WAKE_SIDE, has_both_sides
from sleepqc.tables.dates import ORDERS, parse_date
from sleepqc.tables.sheet import Line
from sleepqc.tables.times import split_date

# GGIR looks for these anywhere in a name. The first that is found counts, so `nap_onset` is a nap.
_ROLES = {
    "nap": "nap",
    "off_wrist": "nonwear",
    "other": "impute|latency",
    "onset": "onset",
    "offset": "wakeup",
    "in_bed": "inbed|tobed|bedstart",
    "lights_out": "lightsout",
    "out_of_bed": "lightson|out(of)?bed|bedend",
}
_PAIRED: tuple[EntryKind, ...] = ("nap", "off_wrist")
_DATE = re.compile(r"(d|day)?\d*date(d|day)?\d*")
_WAKE_LAST = (
    "As in GGIR, each wake-up time was taken for the morning of the date before it, so it ends the night before. "
    "If that is wrong, write a row for each night."
)


@dataclass(frozen=True)
class _Block:
    date: int
    columns: dict[str, list[int]]

    def cells(self, line: Line, roles: tuple[str, ...]) -> dict[str, str]:
        return {role: line[self.columns[role][0]] for role in roles if role in self.columns}


def read(sheet: DiarySheet) -> DiaryTable | None:
    dates = [i for i, name in enumerate(sheet.keys) if _DATE.fullmatch(name)]
    if not dates or not (dates[1:] or "1" in sheet.keys[dates[0]]):
        return None
    if _block(sheet.keys, -1, dates[0]).columns.keys() & {*BED_SIDE, *WAKE_SIDE}:
        return None  # each date follows its times, which would shift them all by a day
    blocks = [_block(sheet.keys, first, end) for first, end in pairwise([*dates, len(sheet.keys)])]
    if not has_both_sides({role: at for block in blocks for role, at in block.columns.items()}):
        return None
    id_at = sheet.columns.get("id", 0 if dates[0] else None)
    rows = [row for line in sheet.body for row in _rows(line, line[id_at], blocks)]
    sides = [role in BED_SIDE for role in blocks[0].columns if role in BED_SIDE + WAKE_SIDE]
    return DiaryTable("GGIR advanced sleeplog", rows, notices=(_WAKE_LAST,) if (True, False) in pairwise(sides) else ())


def _block(keys: list[str], date: int, end: int) -> _Block:
    columns: dict[str, list[int]] = {}
    for i in range(date + 1, end):
        if role := next((role for role, words in _ROLES.items() if re.search(words, keys[i])), None):
            columns.setdefault(role, []).append(i)
    return _Block(date, columns)


def _rows(line: Line, who: str, blocks: list[_Block]) -> Iterator[DiaryRow]:
    if line.fault:
        yield DiaryRow(line.number, who, {}, fault=line.fault)
        return
    dates = [split_date(line[block.date])[0] for block in blocks]
    joined = False
    for i, (block, date) in enumerate(zip(blocks, dates, strict=True)):
        if not joined:
            yield DiaryRow(line.number, who, block.cells(line, WAKE_SIDE), date, "morning")
        joined = i + 1 < len(blocks) and _follows(date, dates[i + 1])
        waking = blocks[i + 1].cells(line, WAKE_SIDE) if joined else {}
        yield DiaryRow(line.number, who, block.cells(line, BED_SIDE) | waking, date, "evening")
        for kind in _PAIRED:
            columns = block.columns.get(kind, [])
            for start, end in zip(columns[::2], columns[1::2], strict=False):
                yield DiaryRow(line.number, who, {"onset": line[start], "offset": line[end]}, date, "start", kind)


def _follows(date: str, next_date: str) -> bool:
    """Whether the second date is the day after the first.

    GGIR joins two blocks whatever their dates, which would pair a bed time with another night's waking.
    """
    pairs = ((parse_date(date, order), parse_date(next_date, order)) for order in ORDERS)
    return any(first and second and (second - first).days == 1 for first, second in pairs)
