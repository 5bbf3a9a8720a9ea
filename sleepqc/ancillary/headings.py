"""Which texts are ancillary tables, and which of their columns are read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from sleepqc.ancillary import coordinates
from sleepqc.ancillary.events import LOCK, UNLOCK, event_code
from sleepqc.diaries.vocabulary import ABOUT_PEOPLE, TIME_ROLES, columns_of
from sleepqc.tables import cells, source
from sleepqc.tables.sheet import Line, Sheet, sheets_in
from sleepqc.tables.table import Vocabulary, columns_named

AncillaryKind = Literal["daily", "phone", "intervals"]

_ZONE = "(utc|gmt|local|unix)?"
_STAMP = f"{_ZONE}((date)?time(stamp)?|dateandtime){_ZONE}(ms|s)?"
COLUMNS: Vocabulary = {
    "id": (
        "(participant|subject|patient|subj|ppt?)(id|code|no|nr|number)?",
        "[ps]?id",
        "(study|person|user|record)id",
        "recording",
    ),
    "date": ("(survey|entry|calendar|visit|assessment|event)?date|datum", "(night|evening|morning)(of|date)?", "day"),
    "time": (_STAMP, f"event{_STAMP}"),
    "event": ("(phone|screen|lock)?(event|state|status|action)(type|name)?", "screen|type"),
    "start": (f"(start|begin|from|arrival|arrived?)(at|{_STAMP}|{_ZONE})",),
    "end": (f"(end|stop|to|until|departure|left)(at|{_STAMP}|{_ZONE})",),
    "start_date": ("(start|begin|from|arrival)date",),
    "end_date": ("(end|stop|to|departure)date",),
    "label": ("(place|location)(name|label|type)?", "label|context|category|activity|event"),
}

# What sleepqc and other programs write about a recording, and lists of files.
_COMPUTED = re.compile(r"auto(onset|offset)|detector|sleepalgorithm|intervaltype|sptduration|axis1|file(name)?|.+qc")
_SCORING = re.compile(r"(main)?sleep|asleep|a?wake|night|nap|rest|(in)?bed|non?wear|offwrist|n?rem|[nrsw]\d?|stage.")
_CLOCK = re.compile(r"\d:\d\d")


@dataclass(frozen=True)
class Heading:
    """The header of an ancillary table, and what is read under it. It holds no row, and so no coordinate."""

    kind: AncillaryKind
    sheet: Sheet  # without its text
    roles: dict[str, int]
    values: tuple[int, ...]  # the other columns of a daily table
    has_coordinates: bool


def holds_ancillary(heads: Sequence[str]) -> bool:
    """Whether a file with these heads, one for each sheet, has an ancillary table and no program's results."""
    return any(map(heading_in, heads)) and not any(map(_is_computed, heads))


def has_times(head: str) -> bool:
    """Whether it is an ancillary table with times of day in it, as a sleep diary would have."""
    if not (heading := heading_in(head)):
        return False
    if heading.kind != "daily" or columns_of(heading.sheet.names).keys() & set(TIME_ROLES):
        return True
    return any(
        _CLOCK.search(row.text(at)) for row in _sample(replace(heading.sheet, text=head)) for at in heading.values
    )


def names_coordinates(head: str) -> bool:
    return any(coordinates.are_named(sheet.keys) for sheet in sheets_in(head))


def heading_in(text: str) -> Heading | None:
    return next(filter(None, map(_heading, sheets_in(text[: source.HEAD_BYTES]))), None)


def _is_computed(head: str) -> bool:
    return any(
        sheet.keys[:2] == ["recording", "participant"] or any(map(_COMPUTED.fullmatch, sheet.keys))
        for sheet in sheets_in(head)
        if columns_named(sheet.keys, COLUMNS)
    )


def _heading(sheet: Sheet) -> Heading | None:
    if not (columns := columns_named(sheet.keys, COLUMNS)):
        return None
    hidden = coordinates.coordinate_columns(sheet.names)
    roles = {role: at for role, at in columns.items() if at not in hidden}
    rows = _sample(sheet)

    def seen(role: str) -> list[str]:
        return [row.text(roles.get(role)) for row in rows]

    def heading(kind: AncillaryKind, *used: str, values: tuple[int, ...] = ()) -> Heading:
        read = {role: roles[role] for role in ("id", *used) if role in roles}
        return Heading(kind, replace(sheet, text=""), read, values, bool(hidden))

    if roles.keys() & {"time", "date"} and {LOCK, UNLOCK} & set(map(event_code, seen("event"))):
        return heading("phone", "date", "time", "event")
    if roles.keys() & {"start", "start_date"} and roles.keys() & {"end", "end_date"}:
        labels = {cells.key(label) or label for label in seen("label")} - {""}
        if labels and not all(map(_SCORING.fullmatch, labels)):
            return heading("intervals", "date", "start", "start_date", "end", "end_date", "label")
        if roles.keys() & {"start", "end"}:  # someone's scoring; a survey's export may have a start and an end date
            return None
    days, people = seen("date"), seen("id")
    dated = [day for day in days if re.search(r"\d{5}|\d\W+\w+\W+\d", day)]
    distinct = {(person, re.sub(r"[\sT]\d\d?:.*", "", day)) for person, day in zip(people, days, strict=True)}
    if not dated or 2 * min(len(dated), len(distinct)) < len(rows):
        return None
    if ABOUT_PEOPLE & set(sheet.keys) and len(set(people)) == len(rows):
        return None
    taken = hidden | {roles.get("id"), roles["date"], roles.get("time")}
    values = tuple(at for at, name in enumerate(sheet.names) if name and at not in taken)
    if any(np.isfinite(cells.numbers([row.text(at) for row in rows])).any() for at in values):
        return heading("daily", "date", values=values)
    return None


def _sample(sheet: Sheet) -> list[Line]:
    return list(islice(sheet.lines(), source.HEAD_ROWS))
