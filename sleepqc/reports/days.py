"""What the two plots share: days on the wall clock, cut into panels, and the key above each."""

import math
from collections.abc import Callable, Sequence
from datetime import date

from sleepqc.clock import to_datetime
from sleepqc.recording import IntArray
from sleepqc.reports.document import Document
from sleepqc.reports.page import LEFT, RULE, Page
from sleepqc.reports.typeface import NOTE, width

KEY_HEIGHT, SYMBOL_WIDTH = 14, 10
Symbol = Callable[[Page, float, float], None]  # draws itself around a point


def panels(starts: IntArray, most: int) -> list[IntArray]:
    """The days in as few panels as hold them all. Only the last may be shorter than the rest."""
    each = math.ceil(len(starts) / math.ceil(len(starts) / most))
    return [starts[first : first + each] for first in range(0, len(starts), each)]


def date_of(start: int) -> date:
    return to_datetime(start).date()


def swatch(fill: str, edge: str = RULE, hatch: str = "") -> Symbol:
    return lambda page, x, y: page.box((x - 5, x + 5), (y - 3.5, y + 3.5), fill, edge, hatch)


def key(document: Document, entries: Sequence[tuple[str, Symbol]]) -> None:
    x, y = LEFT, document.y + KEY_HEIGHT / 2
    for label, symbol in entries:
        symbol(document.page, x + SYMBOL_WIDTH / 2, y)
        document.page.text(x + SYMBOL_WIDTH + 4, y + 2.5, label, NOTE)
        x += SYMBOL_WIDTH + width(label, NOTE) + 15
    document.y += KEY_HEIGHT
