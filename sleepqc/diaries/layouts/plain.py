"""A row for each entry, with a date and clock times or with timestamps. Covers the Consensus Sleep Diary and REDCap."""

import re
from collections.abc import Mapping

from sleepqc.diaries.entry import Dating, DiaryRow, DiaryTable, EntryKind
from sleepqc.diaries.layouts.sheet import DiarySheet
from sleepqc.diaries.twelve_hours import half_columns, with_half
from sleepqc.diaries.vocabulary import FINAL_WAKING, TIME_ROLES, TRIED_TO_SLEEP, has_both_sides
from sleepqc.errors import UnreadableError
from sleepqc.tables.cells import key
from sleepqc.tables.sheet import Line
from sleepqc.tables.times import lacks_year, split_date

_KINDS: dict[EntryKind, str] = {
    "night": "(night|main)?(time)?(sleep)?|bed|inbed",
    "nap": "(day(time)?)?nap",
    "off_wrist": "non?wear|notworn|off(wrist)?|(watch|device)?(off|removal|removed)",
}
_NO_ENTRY = "active"
_UNKNOWN_TYPE = "The type is not one of night, nap and off_wrist."
_CONSENSUS_ITEM = re.compile(f"{TRIED_TO_SLEEP}|{FINAL_WAKING}")


def read(sheet: DiarySheet) -> DiaryTable | None:
    columns = dict(sheet.columns)
    if not has_both_sides(columns) and {"start", "end"} <= columns.keys() and _lists_sleep(sheet):
        columns |= {"onset": columns["start"], "offset": columns["end"]}
    if not has_both_sides(columns):
        return None
    redcap = "record" in columns or any(name.startswith("redcap") for name in sheet.keys)
    if redcap and "start_date" in columns:
        columns["filled"] = columns.pop("start_date")  # when the survey was opened
    consensus = any(_CONSENSUS_ITEM.search(name) for name in sheet.keys)
    bare: Dating = "morning" if consensus else "evening"
    datings: dict[str, Dating] = {"night": "evening", "morning": "morning", "start_date": "start", "date": bare}

    rows = rows_of(sheet, columns, datings)
    stamped = any(split_date(row.cells.get(role, ""))[0] for row in rows[:50] for role in TIME_ROLES)
    if not (stamped or redcap or columns.keys() & {*datings, "number"}):
        return None
    if any(sheet.keys.count(sheet.keys[columns[role]]) > 1 for role in TIME_ROLES if role in columns):
        raise UnreadableError("Two columns of times have the same name. Rename or delete one of them.")
    name = "REDCap export" if redcap else "Consensus Sleep Diary" if consensus else "Diary table"
    used = {_date_column(line, columns, datings) for line in sheet.body[:50]} - {None}
    names = {role: sheet.names[at] for role, at in columns.items()}
    return DiaryTable(name, rows, assumed=None if stamped or used != {"date"} else bare, names=names)


def rows_of(sheet: DiarySheet, columns: Mapping[str, int], datings: Mapping[str, Dating]) -> list[DiaryRow]:
    id_at, record_at = columns.get("id"), columns.get("record")
    # REDCap writes a participant's own ID only in the first row of their record.
    ids = {line[record_at]: line[id_at] for line in sheet.body if line[record_at] and line[id_at]}
    roles = [role for role in (*TIME_ROLES, "latency", "filled") if role in columns]
    halves = half_columns(sheet.keys, columns)
    rows = []
    for line in sheet.body:
        if (type_name := _type_name(line[columns.get("type")])) == _NO_ENTRY:
            continue
        kind = _kind(type_name)
        date, dating = _date(line, columns, datings)
        rows.append(
            DiaryRow(
                line.number,
                line[id_at] or ids.get(line[record_at], line[record_at]),
                {role: with_half(line[columns[role]], line[halves.get(role)]) for role in roles},
                date,
                dating if kind == "night" or dating == "position" else "start",
                kind or "night",
                line.fault or ("" if kind else _UNKNOWN_TYPE),
            )
        )
    return rows


def _type_name(cell: str) -> str:
    """The key of a type, or the cell itself in another script, whose empty key would pass for a blank and a night."""
    return key(cell) or cell


def _kind(type_name: str) -> EntryKind | None:
    return next((kind for kind, names in _KINDS.items() if re.fullmatch(names, type_name)), None)


def _lists_sleep(sheet: DiarySheet) -> bool:
    """Whether the rows are about sleep, since columns named start and end may be about anything."""
    types = {_type_name(line[sheet.columns.get("type")]) for line in sheet.body} - {""}
    return sheet.named_as_diary or "night" in types or (bool(types) and all(map(_kind, types)))


def _date_column(line: Line, columns: Mapping[str, int], datings: Mapping[str, Dating]) -> str | None:
    return next((role for role in datings if role in columns and split_date(line[columns[role]])[0]), None)


def _date(line: Line, columns: Mapping[str, int], datings: Mapping[str, Dating]) -> tuple[str, Dating]:
    if role := _date_column(line, columns, datings):
        return split_date(line[columns[role]])[0], datings[role]
    # Nights count by their number only in a table that has no other column for the date.
    present = [role for role in (*datings, "number") if role in columns]
    if present in (["night"], ["number"]) and re.fullmatch(r"[1-9][0-9]{0,2}", line[columns[present[0]]]):
        return line[columns[present[0]]], "position"
    return next(filter(lacks_year, (line[columns[role]] for role in present)), ""), "start"
