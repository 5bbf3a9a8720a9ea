"""The rows of an OpenDocument spreadsheet. Libraries write out its repeats, which can be a billion empty cells."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from sleepqc.tables import limits

RepeatedRow = tuple[list[object], int]  # the cells, and how many rows hold them

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_SPACES = {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def sheets(content: IO[bytes]) -> Iterator[Iterator[RepeatedRow]]:
    """The rows of each sheet in content.xml. A sheet must be used or dropped before the next is taken."""
    events = iterparse(content, ("start", "end"))
    for event, element in events:
        if element.tag == f"{_TABLE}table-row" and event == "end":
            element.clear()  # of a sheet that was dropped
        elif element.tag == f"{_TABLE}table" and event == "start":
            yield _rows(events, element)


def _rows(events: Iterator[tuple[str, Element]], table: Element) -> Iterator[RepeatedRow]:
    for event, element in events:
        if element is table:
            return
        if element.tag == f"{_TABLE}table-row" and event == "end":
            row = _cells(element), _repeats(element, "rows")
            element.clear()
            yield row


def _cells(row: Element) -> list[object]:
    cells: list[object] = []
    blanks = 0
    for cell in row:
        value, repeats = _value(cell), _repeats(cell, "columns")
        if value == "":
            blanks += repeats
        else:
            limits.check_columns(len(cells) + blanks + repeats)
            cells += [""] * blanks + [value] * repeats
            blanks = 0
    return cells


def _repeats(element: Element, of: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{of}-repeated", 1)))


def _value(cell: Element) -> object:
    if (number := cell.get(f"{_OFFICE}value")) and cell.get(f"{_OFFICE}value-type") != "string":
        return float(number)
    if day := cell.get(f"{_OFFICE}date-value"):
        return datetime.fromisoformat(day)
    if duration := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups())
        return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if truth := cell.get(f"{_OFFICE}boolean-value"):
        return truth == "true"
    # Only the cell's own paragraphs: a comment on it has some too.
    return " ".join(map(_text, cell.findall(f"{_TEXT}p")))


def _text(element: Element) -> str:
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return " " if element.tag in _SPACES else (element.text or "") + inner
