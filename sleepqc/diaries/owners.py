"""Whose a row is, when it has no ID of its own."""

import re
from dataclasses import replace
from itertools import accumulate

from sleepqc.diaries.entry import DiaryTable
from sleepqc.diaries.names import DIARY_WORD
from sleepqc.diaries.vocabulary import TIME_ROLES

_NOBODY = re.compile(r"(sheet|tabelle|feuil(le)?|blad|hoja|data|week|visit|day|night)[\s_]*\d*", re.IGNORECASE)
_FROM_ABOVE = "Rows without an ID were given the one above them. If that is wrong, give every row its ID."


def filled_down(layout: DiaryTable) -> DiaryTable:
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


def is_nameless(layout: DiaryTable) -> bool:
    return not any(row.id for row in layout.rows)


def named_after(sheet_name: str, layout: DiaryTable) -> DiaryTable:
    name = DIARY_WORD.sub("", sheet_name).strip(" _-.")
    if _NOBODY.fullmatch(name) or not is_nameless(layout):
        return layout
    return replace(layout, rows=[replace(row, id=name) for row in layout.rows])
