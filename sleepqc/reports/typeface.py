"""Text in DejaVu Sans, which comes with matplotlib and so is the same on every computer. Lengths are in points."""

import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from matplotlib import get_data_path
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags

from sleepqc.figures.style import INK, MUTED

FILES = {
    bold: Path(get_data_path(), "fonts", "ttf", name)
    for bold, name in ((False, "DejaVuSans.ttf"), (True, "DejaVuSans-Bold.ttf"))
}


@dataclass(frozen=True)
class Style:
    size: float
    bold: bool = False
    colour: str = INK

    @property
    def leading(self) -> float:
        return 1.4 * self.size


TITLE, HEADING, SUBHEADING = Style(14, bold=True), Style(10.5, bold=True), Style(8.5, bold=True)
BODY, LABEL = Style(8), Style(8, colour=MUTED)
CELL, STRONG, NOTE = Style(7.5), Style(7.5, bold=True), Style(7, colour=MUTED)
COLUMN_HEAD, TICK = Style(7, bold=True), Style(6.5, colour=MUTED)


@cache
def font(style: Style) -> FontProperties:
    return FontProperties(fname=FILES[style.bold], size=style.size)


def printable(text: str, style: Style) -> str:
    """The text on one line. A character that the font lacks is given by its code, so two names never look alike."""
    line = unicodedata.normalize("NFC", " ".join(text.split()))
    return "".join(char if _ems(char, style.bold) is not None else f"[U+{ord(char):04X}]" for char in line)


def width(line: str, style: Style) -> float:
    """The width of printable text, without kerning."""
    return style.size * sum(_ems(char, style.bold) or 0 for char in line)


def wrapped(text: str, style: Style, room: float) -> list[str]:
    """The text as printable lines, broken at a space, or else after a separator in a file's name, or anywhere."""
    rest, lines = printable(text, style), []
    while (fits := _fitting(rest, style, room)) < len(rest):
        space, separator = rest.rfind(" ", fits // 3, fits + 1), max(rest.rfind(mark, 0, fits) for mark in "_/-")
        end = max(space, 0) or separator + 1 or fits
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return [*lines, rest]


def shortened(text: str, style: Style, room: float) -> str:
    line = printable(text, style)
    return line if width(line, style) <= room else f"{line[: _fitting(line, style, room - style.size)]}…"


def _fitting(line: str, style: Style, room: float) -> int:
    """How many characters fit; at least one, so that wrapping ends."""
    used = 0.0
    for i, char in enumerate(line):
        used += style.size * (_ems(char, style.bold) or 0)
        if i and used > room + 0.01:
            return i
    return len(line)


@cache
def _ems(char: str, bold: bool) -> float | None:
    """A character's width as a share of the font's size. None if it cannot be printed."""
    if unicodedata.category(char).startswith("C"):
        return None
    face = FT2Font(str(FILES[bold]))  # of its own, since threads cannot share one
    if not face.get_char_index(ord(char)):
        return None
    return face.load_char(ord(char), LoadFlags.NO_SCALE).horiAdvance / face.units_per_EM
