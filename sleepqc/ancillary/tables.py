"""Reading the three kinds of table. A message names lines and columns, and never quotes a cell."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from sleepqc.ancillary.coordinates import looks_like_one
from sleepqc.ancillary.events import UNKNOWN, event_code
from sleepqc.ancillary.headings import AncillaryKind, Heading, heading_in
from sleepqc.clock import DAY
from sleepqc.errors import UnreadableError
from sleepqc.recording import BoolArray, IntArray
from sleepqc.tables import cells, source, timestamps
from sleepqc.tables.dates import DateOrder, midnight_of, parse_date
from sleepqc.tables.table import Column
from sleepqc.tables.timestamps import Timestamps

UNNAMED = "Unnamed"
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_SHIFTED = "Left out. The values do not line up with the header's names. Look for a stray or missing separator."
_NO_TIME = "Left out. The date or time cannot be read. Write it like 2024-03-31 23:05."


@dataclass(frozen=True, eq=False)
class AncillaryTable:
    """One sheet's rows, as a frame for each person.

    Every frame has `line`, `start` and `start_offset`: a time as written, and its UTC offset or NaN.
    Daily values add `name` and `value`, phone events `event`, and intervals `end`, `end_offset`, `name` and `label`.
    """

    kind: AncillaryKind
    sheet: int | None  # if the workbook has several
    people: dict[str, pd.DataFrame]  # by ID, which is empty in a table that names nobody
    faults: dict[str, list[int]]


@dataclass
class _Rows:
    """The cells under a heading. Only its columns are kept, so no later step or message can hold a coordinate."""

    heading: Heading
    lines: IntArray
    columns: dict[int, list[str]]
    faults: dict[str, list[int]]  # the lines that have each

    def __getitem__(self, role: str) -> list[str]:
        return self.columns[self.heading.roles[role]]

    def __contains__(self, role: str) -> bool:
        return role in self.heading.roles

    def report(self, bad: BoolArray, cause: str) -> None:
        if bad.any():
            self.faults.setdefault(cause, []).extend(self.lines[bad].tolist())


def _rows_under(heading: Heading, text: str) -> _Rows:
    width, wanted = len(heading.sheet.names), [*heading.roles.values(), *heading.values]
    numbers, kept, faults = [], [], defaultdict(list)
    for line in replace(heading.sheet, text=text).lines():
        if line.fault:
            raise UnreadableError(line.fault)
        own = [line.text(at).removeprefix("'") for at in wanted]
        if len(line.cells) != width and _is_shifted(line.cells[width:], own, heading):
            faults[_SHIFTED].append(line.number)
        else:
            numbers.append(line.number)
            kept += own
    columns = {at: kept[i :: len(wanted)] for i, at in enumerate(wanted)}
    return _Rows(heading, np.array(numbers, np.int64), columns, dict(faults))


def _is_shifted(surplus: list[str], own: list[str], heading: Heading) -> bool:
    return not all(map(cells.is_missing, surplus)) or (heading.has_coordinates and any(map(looks_like_one, own)))


def read_tables(path: Path, date_order: DateOrder | None) -> Iterator[AncillaryTable]:
    """The ancillary table in each sheet of a file that has one. Raises UnreadableError."""
    texts = source.load(path, head_only=False)
    for number, text in enumerate(texts, 1):
        if heading := heading_in(text):
            rows = _rows_under(heading, text)
            ids = Column.of(rows["id"] if "id" in rows else [""] * len(rows.lines))
            usable = [not ("id" in rows and (cells.is_missing(each) or looks_like_one(each))) for each in ids.distinct]
            named = np.array(usable, bool)[ids.codes]
            rows.report(~named, "Left out. The participant's ID is missing. Give every row its ID.")
            frame = _READERS[heading.kind](rows, date_order)
            frame = frame[named[frame.index]]
            people = {
                str(id_): own for id_, own in frame.groupby(np.array(ids.distinct, object)[ids.codes[frame.index]])
            }
            yield AncillaryTable(heading.kind, number if texts[1:] else None, people, rows.faults)


def _daily(rows: _Rows, date_order: DateOrder | None) -> pd.DataFrame:
    stamps = _stamps(rows["date"], date_order)
    # The date of a Unix time depends on the zone.
    dated = ~np.isnan(stamps.seconds) & ~(cells.numbers(rows["date"]) > 1e8)
    rows.report(~dated, "Left out. The date cannot be read. Write it like 2024-03-31.")
    days = pd.DataFrame({"line": rows.lines, "start": stamps.seconds // DAY * DAY, "start_offset": np.nan})
    frames = [days[:0].assign(name="", value=np.nan)]
    for at in rows.heading.values:
        texts, name = rows.columns[at], rows.heading.sheet.names[at]
        thousands, proven = cells.thousands_mark(texts, rows.heading.sheet.delimiter)
        values, filled = cells.numbers(texts, thousands), ~np.array(list(map(cells.is_missing, texts)), bool)
        known = np.isfinite(values)
        if 2 * known.sum() < filled.sum():
            continue
        rows.report(filled & ~known, f"The value of {name} is not a number, so it counts as missing.")
        if thousands and not proven:
            grouped = np.array([thousands in text for text in texts])
            rows.report(grouped, f"In {name}, numbers like 1{thousands}234 were read as 1234.")
        frames.append(days.assign(name=name, value=values)[dated & known])
    return pd.concat(frames)


def _phone(rows: _Rows, date_order: DateOrder | None) -> pd.DataFrame:
    frame, names = _timed(rows, "start", "time", "date", date_order), Column.of(rows["event"])
    events = np.array(list(map(event_code, names.distinct)), np.int8)[names.codes]
    timed = frame["start"].notna().to_numpy()
    rows.report(~timed, _NO_TIME)
    rows.report(timed & (events == UNKNOWN), "Left out. The event is not understood. Write lock or unlock.")
    usable: BoolArray = timed & (events != UNKNOWN)
    return frame.assign(line=rows.lines, event=events)[usable]


def _intervals(rows: _Rows, date_order: DateOrder | None) -> pd.DataFrame:
    first_day = "start_date" if "start_date" in rows else "date"
    last_day = "end_date" if "end_date" in rows else first_day
    frame = _timed(rows, "start", "start", first_day, date_order).join(_timed(rows, "end", "end", last_day, date_order))
    if "end" not in rows and not (frame[["start", "end"]].fillna(0) % DAY).to_numpy().any():
        frame["end"] += DAY  # whole days, as of a holiday, include the last
    elif last_day in rows and last_day == first_day:
        frame["end"] += DAY * (frame["end"] < frame["start"])
    length = (frame["end"] - frame["start"] - (frame["end_offset"] - frame["start_offset"]).fillna(0)).to_numpy()
    rows.report(np.isnan(length), _NO_TIME)
    rows.report(length <= 0, "Left out. It does not end after it begins.")
    placed = np.array(list(map(looks_like_one, rows["label"])), bool)
    rows.report(placed, f"The label looks like coordinates, so it is shown as {UNNAMED}. Name the place instead.")
    labels = [UNNAMED if hide or not label else label for label, hide in zip(rows["label"], placed, strict=True)]
    name = rows.heading.sheet.names[rows.heading.roles["label"]].replace("_", " ").capitalize()
    return frame.assign(line=rows.lines, name=name, label=labels)[length > 0]


_READERS = {"daily": _daily, "phone": _phone, "intervals": _intervals}


def _timed(rows: _Rows, edge: str, time: str, day: str, date_order: DateOrder | None) -> pd.DataFrame:
    role = time if time in rows else day
    if time in rows and day in rows:
        stamps = timestamps.parse_apart(Column.of(rows[day]), Column.of(rows[time]), date_order)
    else:
        stamps = _stamps(rows[role], date_order)
    in_utc = re.search("utc|gmt", rows.heading.sheet.names[rows.heading.roles[role]], re.IGNORECASE)
    offsets = np.nan_to_num(stamps.utc_offsets) if in_utc else stamps.utc_offsets
    return pd.DataFrame({edge: stamps.seconds, f"{edge}_offset": offsets})


def _stamps(texts: list[str], date_order: DateOrder | None) -> Timestamps:
    """The times in a column, with ISO dates taken at their word.

    In a recording, 4 March followed by 4 April would be a sign of swapped dates.
    """
    days = Column.of([text[:10] for text in texts])
    is_iso = np.array([bool(_ISO_DAY.fullmatch(day)) for day in days.distinct], bool)
    if not is_iso.any() or not np.isnan(_midnights(days.distinct, ~is_iso)).all():
        return timestamps.parse(texts, date_order)
    clocks = timestamps.parse([f"1970-01-01{text[10:]}" for text in texts], None)
    return Timestamps(_midnights(days.distinct, is_iso)[days.codes] + clocks.seconds, clocks.utc_offsets)


def _midnights(days: list[str], chosen: np.ndarray) -> np.ndarray:
    """The midnight that opens each day. NaN for those not chosen, and for what is no date in any order."""
    found = (use and (parse_date(day, "dmy") or parse_date(day, "mdy")) for day, use in zip(days, chosen, strict=True))
    return np.array([midnight_of(day) if day else np.nan for day in found])
