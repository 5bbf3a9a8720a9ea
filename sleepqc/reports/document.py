"""Headings and paragraphs that flow down numbered pages."""

from collections.abc import Iterable, Sequence

from sleepqc import __version__
from sleepqc.disk.hashes import code_version
from sleepqc.figures.style import ACCENT
from sleepqc.reports.page import BOTTOM, HAIRLINE, LEFT, RIGHT, TOP, Page, pdf
from sleepqc.reports.typeface import BODY, HEADING, LABEL, NOTE, SUBHEADING, TITLE, Style, shortened, wrapped

ROOM = RIGHT - LEFT
LABEL_ROOM = 104
WASH = "#f1f3f7"


class Document:
    def __init__(self, kind: str, title: str, study: str = "") -> None:
        self._kind, self._title, self._study = kind, title, study
        self._pages = [Page()]
        self._section = ""
        self.y = TOP  # the top of the room that is left
        self.paragraph(title, TITLE, after=8)

    @property
    def page(self) -> Page:
        return self._pages[-1]

    def reserve(self, height: float) -> bool:
        """Turns the page unless this much fits on it, and says whether it did."""
        if self.y + height <= BOTTOM or self.y == TOP:
            return False
        self._pages.append(Page())
        self.y = TOP
        if self._section:
            self.paragraph(f"{self._section}, continued", SUBHEADING, after=6)
        return True

    def write(self, line: str, style: Style, x: float = LEFT) -> None:
        """Writes on the line that starts at `y`, which stays where it is."""
        self.page.text(x, self.y + 1.05 * style.size, line, style)

    def paragraph(self, text: str, style: Style = BODY, after: float = 4) -> None:
        for line in wrapped(text, style, ROOM) if text else ():
            self.reserve(style.leading)
            self.write(line, style)
            self.y += style.leading
        self.y += after if text else 0

    def heading(self, text: str, note: str = "", keep: float = 60, minor: bool = False) -> None:
        """Writes a heading, which stays on a page with its note and the `keep` points that follow."""
        style = SUBHEADING if minor else HEADING
        self.y += 6 if minor else 14
        self._section = self._section if minor else ""
        self.reserve(style.leading + 7 + NOTE.leading * len(wrapped(note, NOTE, ROOM)) + keep)
        self._section = self._section or text
        self.paragraph(text, style, after=3)
        self.paragraph(note, NOTE)

    def notice(self, texts: Iterable[str]) -> None:
        """Writes, in a shaded box, what a reader must not miss."""
        lines = [line for text in texts for line in wrapped(text, BODY, ROOM - 20)]
        for line in ["", *lines, ""] if lines else ():
            height = BODY.leading if line else 5
            self.reserve(height)
            band = (self.y, self.y + height + 0.5)  # overlapping, or some viewers show seams
            self.page.box((LEFT, RIGHT), band, WASH)
            self.page.box((LEFT, LEFT + 2.5), band, ACCENT)
            self.write(line, BODY, LEFT + 10)
            self.y += height
        self.y += 8 if lines else 0

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        """Writes labels with their values. One without a value is left out."""
        for label, value in facts:
            for i, line in enumerate(wrapped(value, BODY, ROOM - LABEL_ROOM) if value else ()):
                self.reserve(BODY.leading)
                self.write("" if i else label, LABEL)
                self.write(line, BODY, LEFT + LABEL_ROOM)
                self.y += BODY.leading
            self.y += 1.5 if value else 0

    def finished(self) -> bytes:
        """The PDF, with each page saying what it belongs to, since pages get separated."""
        for number, page in enumerate(self._pages, 1):
            names = [shortened(self._study, NOTE, ROOM / 3), self._title if number > 1 else ""]
            page.text(LEFT, TOP - 24, self._kind, NOTE)
            page.text(
                RIGHT, TOP - 24, shortened(" · ".join(filter(None, names)), NOTE, ROOM - LABEL_ROOM), NOTE, align=1
            )
            for y in (TOP - 18, BOTTOM + 12):
                page.line([(LEFT, y), (RIGHT, y)], HAIRLINE)
            page.text(LEFT, BOTTOM + 24, f"sleepqc {__version__} · analysis code {code_version()}", NOTE)
            page.text(RIGHT, BOTTOM + 24, f"Page {number} of {len(self._pages)}", NOTE, align=1)
        return pdf(self._pages, f"{self._kind}: {self._title}")
