"""GGIR's basic sleeplog: a row for each recording, and the times of its nights in order, without dates."""

import re

from sleepqc.diaries.entry import DiaryRow, DiaryTable
from sleepqc.diaries.layouts.sheet import DiarySheet
from sleepqc.diaries.vocabulary import BED_SIDE, TIME_ROLES, columns_of, has_both_sides
from sleepqc.tables.times import split_date

_NIGHT_NUMBER = re.compile(r"(?:night|day|(?<![a-z])[nd]|(?-i:[ND]))?[\s_.]?\d+", re.IGNORECASE)


def read(sheet: DiarySheet) -> DiaryTable | None:
    if len(sheet.names) < 3 or any("date" in name for name in sheet.keys):
        return None
    by_role = numbered_columns(sheet.names)
    nights = _by_name(sheet, by_role) if has_both_sides(by_role) else _in_pairs(sheet)
    if not nights:
        return None
    id_at = sheet.columns.get("id", None if 0 in nights[0].values() else 0)
    rows = [
        DiaryRow(
            line.number, line[id_at], {role: line[i] for role, i in night.items()}, str(n), "position", fault=line.fault
        )
        for line in sheet.body
        for n, night in enumerate(nights[:1] if line.fault else nights, 1)
    ]
    return DiaryTable("GGIR basic sleeplog", rows)


def numbered_columns(names: list[str]) -> dict[str, list[int]]:
    """The columns of each role, where names carry a number as in `onset_N2`."""
    stems = [_NIGHT_NUMBER.sub("", name) for name in names]
    distinct = list(dict.fromkeys(stems))
    return {
        role: [i for i, stem in enumerate(stems) if stem == distinct[first]]
        for role, first in columns_of(distinct).items()
        if role in (*TIME_ROLES, "latency")
    }


def _by_name(sheet: DiarySheet, by_role: dict[str, list[int]]) -> list[dict[str, int]]:
    first = min(by_role, key=lambda role: by_role[role][0])
    if first not in BED_SIDE or len({len(columns) for columns in by_role.values()}) > 1:
        return []
    # One bed time and one wake time for each person may as well be their habits, in a list of participants.
    if not (sheet.named_as_diary or by_role[first][1:] or "1" in sheet.keys[by_role[first][0]]):
        return []
    return [dict(zip(by_role, night, strict=True)) for night in zip(*by_role.values(), strict=True)]


def _in_pairs(sheet: DiarySheet) -> list[dict[str, int]]:
    """Each night's columns, taken as pairs of onset and offset. GGIR ignores the names, so the cells must show this."""
    width = len(sheet.names)
    if width % 2 == 0 or not (sheet.named_as_diary or (width >= 5 and sheet.columns.get("id") == 0)):
        return []
    top = [line for line in sheet.body[:50] if line.cells[1:]]
    # Words in the first row make this line a title above the true header.
    if not top or not _are_clocks([top[0][column] for column in range(1, len(top[0].cells))]):
        return []
    if not all(_are_clocks([line[column] for line in top]) for column in range(1, width)):
        return []
    ids = [line[0] for line in top]
    if len(set(ids)) <= len(ids) / 2 or (split_date(ids[0])[0] and not ids[0].isdigit()):
        return []
    return [{"onset": column, "offset": column + 1} for column in range(1, width, 2)]


def _are_clocks(cells: list[str]) -> bool:
    return 2 * sum(bool(re.match(r"\d\d?:\d\d", cell)) for cell in cells) >= sum(map(bool, cells))
