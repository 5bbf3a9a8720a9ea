"""Which files are ancillary tables, and which of their columns are read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Literal

import numpy as np

from sleepqc.ancillary import coordinates
from sleepqc.ancillary.events import LOCK, UNLOCK, event_code
from sleepqc.diaries import is_diary
from sleepqc.diaries.vocabulary import TIME_ROLES, columns_of
from sleepqc.errors import UnreadableError
from sleepqc.readers import formats
from sleepqc.tables import cells, source
from sleepqc.tables.table import Header, Vocabulary, header_of, lines, records

AncillaryKind = Literal["daily", "phone", "intervals"]

MAX_TITLE_LINES = 30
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

_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".gz", ".zip"}
_PAPERWORK = re.compile(r"read_?me|codebook|dictionary|hypno|staging|^participants\.", re.IGNORECASE)
# What sleepqc and other programs write about a recording, and lists of files.
_COMPUTED = re.compile(r"auto(onset|offset)|detector|sleepalgorithm|intervaltype|sptduration|axis1|file(name)?|.+qc")
_ABOUT_PEOPLE = {"age", "sex", "gender", "dob", "dateofbirth", "birthdate"}
_SCORING = re.compile(r"(main)?sleep|asleep|a?wake|night|nap|rest|(in)?bed|non?wear|offwrist|n?rem|[nrsw]\d?|stage.")
_CLOCK = re.compile(r"\d:\d\d")


@dataclass(frozen=True)
class Heading:
    kind: AncillaryKind
    header: Header
    roles: dict[str, int]
    values: tuple[int, ...]  # the other columns of a daily table
    has_coordinates: bool


def is_ancillary(path: Path) -> bool:
    """Reads only the head, and never raises."""
    heads = _heads(path)
    if _PAPERWORK.search(path.name) or any(map(formats.recognise, heads)) or any(map(_is_computed, heads)):
        return False
    found = [(head, heading) for head in heads if (heading := heading_in(head))]
    if not found:
        return False
    # `caffeine_diary.csv` is a diary by its name alone.
    return not is_diary(path) or ("sleep" not in path.name.lower() and all(_is_timeless(*each) for each in found))


def holds_coordinates(path: Path) -> bool:
    return any(coordinates.are_named(header.keys) for head in _heads(path) for header in _headers(head))


def heading_in(text: str) -> Heading | None:
    head = text[: source.HEAD_BYTES]
    return next(filter(None, (_heading(head, header) for header in _headers(head))), None)


def _heads(path: Path) -> list[str]:
    try:
        return source.load(path, head_only=True) if path.suffix.lower() in _SUFFIXES else []
    except (UnreadableError, OSError):
        return []


def _headers(head: str) -> Iterator[Header]:
    for number, body_at, line in islice(records(head), MAX_TITLE_LINES):
        if len((header := header_of(line, number, body_at, COLUMNS)).keys) > 1:
            yield header


def _is_computed(head: str) -> bool:
    return any(
        header.keys[:2] == ["recording", "participant"] or any(map(_COMPUTED.fullmatch, header.keys))
        for header in _headers(head)
        if header.columns
    )


def _heading(head: str, header: Header) -> Heading | None:
    if not header.columns:
        return None
    hidden = coordinates.coordinate_columns(header.names)
    roles = {role: at for role, at in header.columns.items() if at not in hidden}
    rows = _sample(head, header)

    def seen(role: str) -> list[str]:
        return [row[roles[role]] for row in rows] if role in roles else [""] * len(rows)

    def heading(kind: AncillaryKind, *used: str, values: tuple[int, ...] = ()) -> Heading:
        return Heading(
            kind, header, {role: roles[role] for role in ("id", *used) if role in roles}, values, bool(hidden)
        )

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
    if _ABOUT_PEOPLE & set(header.keys) and len(set(people)) == len(rows):
        return None
    taken = hidden | {roles.get("id"), roles["date"], roles.get("time")}
    values = tuple(at for at, name in enumerate(header.names) if name and at not in taken)
    if any(np.isfinite(cells.numbers([row[at] for row in rows])).any() for at in values):
        return heading("daily", "date", values=values)
    return None


def _sample(head: str, header: Header) -> list[list[str]]:
    rows = (cells.split(line, header.delimiter) for line in islice(lines(head[header.body_at :]), source.HEAD_ROWS))
    return [row + [""] * (len(header.keys) - len(row)) for row in rows if row]


def _is_timeless(head: str, heading: Heading) -> bool:
    if heading.kind != "daily" or columns_of(heading.header.names).keys() & set(TIME_ROLES):
        return False
    return not any(_CLOCK.search(row[at]) for row in _sample(head, heading.header) for at in heading.values)
