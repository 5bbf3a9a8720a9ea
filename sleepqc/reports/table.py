"""A table that wraps its text, and repeats its header on each page."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate, zip_longest

from sleepqc.reports.document import ROOM, Document
from sleepqc.reports.page import BOTTOM, HAIRLINE, LEFT, RIGHT, RULE, TOP
from sleepqc.reports.typeface import CELL, COLUMN_HEAD, NOTE, STRONG, Style, printable, width, wrapped

GAP, PADDING = 10.0, 2.5
MOST_SPARE = 16.0  # for a column of figures, so that they stay together


@dataclass(frozen=True)
class PrintedRow:
    cells: Sequence[str]
    notes: Sequence[str] = ()  # beneath the cells, from the second column to the margin
    strong: Collection[int] = ()  # the cells in bold
    group: str = ""  # a line above the first row that has it, and above the first on each page

    def style(self, column: int) -> Style:
        return STRONG if column in self.strong else CELL


def table(document: Document, header: Sequence[str], rows: Sequence[PrintedRow], figures: Collection[int] = ()) -> None:
    """Writes a table with the columns in `figures` set to the right. A line break in a column's name is kept."""
    widths = _widths(header, rows, figures)
    lefts = list(accumulate((each + GAP for each in widths), initial=LEFT))

    def write(lines: Sequence[str], styles: Sequence[Style]) -> None:
        for i, (line, style) in enumerate(zip(lines, styles, strict=True)):
            right = i in figures
            document.page.text(lefts[i] + right * widths[i], document.y + 1.05 * style.size, line, style, right)
        document.y += styles[0].leading

    def rule(colour: str) -> None:
        document.y += PADDING
        document.page.line([(LEFT, document.y), (RIGHT, document.y)], colour)
        document.y += PADDING

    def write_group(name: str) -> None:
        if name:
            document.y += PADDING
            document.paragraph(name, STRONG, after=0)
            rule(HAIRLINE)

    def write_header(group: str) -> None:
        upwards = zip_longest(*(name.split("\n")[::-1] for name in header), fillvalue="")
        for lines in reversed(list(upwards)):
            write(lines, [COLUMN_HEAD] * len(header))
        rule(RULE)
        write_group(group)

    for number, row in enumerate(rows):
        styles = [row.style(i) for i in range(len(header))]
        cells = list(zip_longest(*map(wrapped, row.cells, styles, widths), fillvalue=""))
        notes = [line for note in row.notes for line in wrapped(note, NOTE, RIGHT - lefts[1])]
        # A row stays whole unless it would fill much of a page.
        height = min(CELL.leading * len(cells) + NOTE.leading * len(notes) + PADDING, (BOTTOM - TOP) / 4)
        group = "" if number and row.group == rows[number - 1].group else row.group
        above = (0 if number else 3 * COLUMN_HEAD.leading) + (3 * STRONG.leading if group else 0)
        if document.reserve(above + height) or not number:
            write_header(row.group)
        else:
            write_group(group)
        for lines in cells:
            if document.reserve(CELL.leading):
                write_header(row.group)
            write(lines, styles)
        for line in notes:
            if document.reserve(NOTE.leading):
                write_header(row.group)
            document.write(line, NOTE, lefts[1])
            document.y += NOTE.leading
        rule(HAIRLINE)
    document.y += PADDING


def _widths(header: Sequence[str], rows: Sequence[PrintedRow], figures: Collection[int]) -> list[float]:
    """The columns' widths, which fill the page. If it is too narrow, the widest columns of text give way."""
    least = [max(width(line, COLUMN_HEAD) for line in name.split("\n")) for name in header]
    wanted = list(least)
    for i in range(len(header)):
        cells = {(row.cells[i], row.style(i)) for row in rows}
        wanted[i] = max([least[i], *(width(printable(*cell), cell[1]) for cell in cells)])
    room = ROOM - GAP * (len(header) - 1)
    texts = sorted((i for i in range(len(header)) if i not in figures), key=lambda i: wanted[i])
    if (spare := room - sum(wanted)) >= 0:
        for_figure = min(spare / len(header), MOST_SPARE)
        for_text = (spare - for_figure * len(figures)) / len(texts)
        return [each + (for_figure if i in figures else for_text) for i, each in enumerate(wanted)]
    room -= sum(wanted[i] for i in figures)
    for done, i in enumerate(texts):
        wanted[i] = max(least[i], min(wanted[i], room / (len(texts) - done)))
        room -= wanted[i]
    return wanted
