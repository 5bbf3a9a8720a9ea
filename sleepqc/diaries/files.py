"""Telling a diary by its content, and reading one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from sleepqc.diaries import bed_dates, durations, twelve_hours
from sleepqc.diaries.dating import readings_of
from sleepqc.diaries.entry import Diary, DiaryTable
from sleepqc.diaries.layouts import across, ggir_advanced, ggir_basic, plain, pyactigraphy
from sleepqc.diaries.layouts.sheet import DiarySheet, diary_sheets
from sleepqc.diaries.names import DIARY_WORD, name_in_path
from sleepqc.diaries.vocabulary import ABOUT_PEOPLE, TIME_ROLES
from sleepqc.errors import UnreadableError
from sleepqc.tables import source

LAYOUTS = (pyactigraphy.read, ggir_advanced.read, plain.read, ggir_basic.read)

# Columns that only software writes: sleepqc's exports, and what ActiLife, Actiware and GGIR found in a recording.
_COMPUTED = re.compile(
    r"auto(onset|offset)|detector|sleepalgorithm|totalcounts|.*fragmentationindex|intervaltype|sptduration|axis1"
)
_NOBODY = re.compile(r"(sheet|tabelle|feuil(le)?|blad|hoja|data|week|visit|day|night)[\s_]*\d*", re.IGNORECASE)
_FROM_ABOVE = "Rows without an ID were given the one above them. If that is wrong, give every row its ID."
_UNKNOWN = (
    "The diary's columns are not understood. Name them night (the evening's date), in_bed or onset, "
    "wake or out_of_bed, and id if it is about several people."
)


def holds_diary(heads: Sequence[str], named: bool) -> bool:
    """Whether a file with these heads is a diary. One that is `named` as a diary is, unless a program wrote it."""
    sheets = [sheet for head in heads for sheet in diary_sheets(head, named)]
    sheets += filter(None, (across.turned(head, named) for head in heads))
    return not any(map(_is_computed, sheets)) and (named or any(map(_looks_like_diary, sheets)))


def read_diary(path: Path) -> Diary:
    """The diary in a file, from all of its sheets. Raises FileError."""
    with source.naming(path):
        return _read(path)


def _read(path: Path) -> Diary:
    texts = source.load(path, head_only=False)
    named = bool(DIARY_WORD.search(path.name))
    layouts = {
        number: twelve_hours.settle(durations.set_aside(_filled_down(layout)))
        for number, text in enumerate(texts, 1)
        if (layout := _layout_in(text, named))
    }
    if not layouts:
        raise UnreadableError(_UNKNOWN if any(map(str.strip, texts)) else "The file is empty. Copy or export it again.")
    nameless = all(map(_is_nameless, layouts.values()))
    layouts = _with_sheet_names(path, layouts)
    rows = [
        ((f"sheet {number}, " if texts[1:] else "") + f"{layout.unit} {row.line}", row)
        for number, layout in layouts.items()
        for row in layout.rows
    ]
    first = next(iter(layouts.values()))
    readings, notices = readings_of(rows), tuple(_notices(layouts))
    diary = Diary(first.format, readings, first.assumed, notices, first.named_by_file, nameless)
    if all(layout.assumed == "evening" for layout in layouts.values()) and (redated := bed_dates.redated(readings)):
        name = f"{first.format}, dated by the bed time"
        return replace(diary, format=name, readings=redated, assumed=None, notices=(*notices, bed_dates.NOTICE))
    return replace(diary, format=f"{first.format}, dated by the {first.assumed}") if first.assumed else diary


def _with_sheet_names(path: Path, layouts: dict[int, DiaryTable]) -> dict[int, DiaryTable]:
    # The only sheet of `P02_diary.xlsx` may still bear the name of the file that it was copied from.
    by_path = len(layouts) == 1 and re.search(r"\d", name_in_path(path.name))
    if by_path or not any(map(_is_nameless, layouts.values())):
        return layouts
    names = dict(enumerate(source.sheet_names(path), 1))
    return {number: _named_after(names.get(number, ""), layout) for number, layout in layouts.items()}


def _filled_down(layout: DiaryTable) -> DiaryTable:
    """The table with each ID that is written once given to the rows below. A blank among repeated IDs stays blank."""
    ids = [row.id for row in layout.rows if row.id]
    owners = list(accumulate((row.id for row in layout.rows), _own_or_above))
    blanks = sum(
        bool(owner) and not row.id and any(map(row.cells.get, TIME_ROLES))
        for row, owner in zip(layout.rows, owners, strict=True)
    )
    if not ids or len(set(ids)) < len(ids) or blanks < len(ids):
        return layout
    rows = [replace(row, id=owner) for row, owner in zip(layout.rows, owners, strict=True)]
    return replace(layout, rows=rows, notices=(*layout.notices, _FROM_ABOVE))


def _own_or_above(above: str, own: str) -> str:
    return own or above


def _is_nameless(layout: DiaryTable) -> bool:
    return not any(row.id for row in layout.rows)


def _named_after(sheet_name: str, layout: DiaryTable) -> DiaryTable:
    name = DIARY_WORD.sub("", sheet_name).strip(" _-.")
    if _NOBODY.fullmatch(name) or not _is_nameless(layout):
        return layout
    return replace(layout, rows=[replace(row, id=name) for row in layout.rows])


def _notices(layouts: Mapping[int, DiaryTable]) -> Iterator[str]:
    for notice in dict.fromkeys(notice for layout in layouts.values() for notice in layout.notices):
        sheets = [str(number) for number, layout in layouts.items() if notice in layout.notices]
        yield notice if len(sheets) == len(layouts) else f"{notice} This concerns sheet {', '.join(sheets)}."


def _layout_in(text: str, named: bool) -> DiaryTable | None:
    if (turned := across.turned(text, named)) and (layout := plain.read(turned)):
        return replace(layout, unit="column")
    return next(filter(None, map(_layout, diary_sheets(text, named))), None)


def _layout(sheet: DiarySheet) -> DiaryTable | None:
    return next(filter(None, (read(sheet) for read in LAYOUTS)), None)


def _is_computed(sheet: DiarySheet) -> bool:
    own_export = sheet.keys[:2] == ["recording", "participant"] and not sheet.named_as_diary
    return own_export or any(map(_COMPUTED.fullmatch, sheet.keys))


def _looks_like_diary(sheet: DiarySheet) -> bool:
    """Whether its columns alone show a diary. Sleep times listed by file are someone's scoring, not a diary."""
    try:
        layout = _layout(sheet)
    except UnreadableError:
        return True
    if not layout or {"file", "filename"} & set(sheet.keys):
        return False
    return not (ABOUT_PEOPLE & set(sheet.keys) and len({row.id for row in layout.rows}) == len(layout.rows))
