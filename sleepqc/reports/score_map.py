"""DPSleep's activity map: a column a day, with each automatic and corrected sleep as a beam."""

import math
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import DAY, HOUR, Days, Span, clock_text
from sleepqc.figures.folding import day_starts, folded, local_minutes, local_span
from sleepqc.figures.maps.common import CORRECTED, UNRECORDED
from sleepqc.figures.scores import CLASS_NAMES, PALETTES
from sleepqc.minutes import Minutes
from sleepqc.recording import IntArray
from sleepqc.reports.days import KEY_HEIGHT, key, panels, swatch
from sleepqc.reports.document import Document
from sleepqc.reports.page import LEFT, RIGHT, RULE, Page
from sleepqc.reports.typeface import TICK
from sleepqc.review.review import Review

HEADING = "Activity map"
ABOUT = (
    "A column for each night, with time running upwards. Colours are DPSleep’s classes of this person’s activity, "
    "parted at the 10th, 25th, 50th and 75th percentiles."
)
PALETTE = (*PALETTES["colour-blind"], UNRECORDED)  # its lightness rises with activity, so it survives grey print
MOST_DAYS, LEAST_SLOTS, MOST_LABELS = 63, 7, 12
PLOT_LEFT, PLOT_HEIGHT, LABELS_HEIGHT = LEFT + 26, 184, 28
KEYS_HEIGHT = 2 * KEY_HEIGHT + 6
IMAGE_WIDTH_PX = 1000  # some viewers blur an image that has one pixel for each day


@dataclass(frozen=True)
class _Panel:
    page: Page
    starts: IntArray
    top: float
    column: float

    def x(self, days: float) -> float:
        return PLOT_LEFT + days * self.column

    def y(self, seconds: float) -> float:
        return self.top + PLOT_HEIGHT * (1 - seconds / DAY)

    def beam(self, sleep: Span, across: float, corrected: bool) -> None:
        """Draws a sleep in each column that it touches, with a bar only where it begins or ends."""
        for i in np.flatnonzero((self.starts < sleep.end) & (self.starts + DAY > sleep.start)):
            start, end = sleep.start - self.starts[i], sleep.end - self.starts[i]
            stem = (self.y(min(end, DAY)), self.y(max(start, 0)))
            bars = [self.y(time) for time in (start, end) if 0 <= time <= DAY]
            half = min(9, 0.8 * self.column * min(across, 1 - across))
            _beam(self.page, self.x(i + across), stem, bars, half, corrected)

    def cross(self, time: int) -> None:
        i, seconds = divmod(time - int(self.starts[0]), DAY)
        if 0 <= i < len(self.starts):
            _cross(self.page, self.x(i + 0.5), self.y(seconds))


def score_map(document: Document, review: Review, classes: Minutes) -> None:
    classes = local_minutes(classes, review.clock, skipped=PALETTE.index(UNRECORDED))
    days = day_starts(classes.span, review.days.boundary_s)
    # The first and last hours of a recording often belong to no night.
    of_nights = days[(review.nights[0].day.start <= days) & (days <= review.nights[-1].day.start)]
    parts = panels(of_nights if len(of_nights) else days, MOST_DAYS)
    column = (RIGHT - PLOT_LEFT) / max(len(parts[0]), LEAST_SLOTS)
    document.heading(HEADING, ABOUT, keep=KEYS_HEIGHT + PLOT_HEIGHT + LABELS_HEIGHT)
    for number, starts in enumerate(parts):
        if document.reserve(PLOT_HEIGHT + LABELS_HEIGHT) or not number:
            _keys(document)
        panel = _Panel(document.page, starts, document.y, column)
        pixels = folded(classes, starts, DAY, beyond=PALETTE.index(UNRECORDED)).astype(np.uint8).T
        wide = pixels.repeat(IMAGE_WIDTH_PX // len(starts), axis=1)
        panel.page.image((panel.x(0), panel.x(len(starts))), (panel.y(DAY), panel.y(0)), wide, PALETTE)
        _axes(panel, review.days)
        _episodes(panel, review)
        document.y += PLOT_HEIGHT + LABELS_HEIGHT


def _episodes(panel: _Panel, review: Review) -> None:
    for night in review.final_nights:
        auto, sleep = (span and local_span(span, review.clock) for span in (night.auto, night.sleep))
        edited = night.status == "edited"
        if auto:
            panel.beam(auto, 0.27 if edited else 0.5, corrected=False)
        if sleep and edited:
            panel.beam(sleep, 0.73 if auto else 0.5, corrected=True)
        if auto and not sleep:
            panel.cross(auto.midpoint)


def _axes(panel: _Panel, naming: Days) -> None:
    page, days, first = panel.page, len(panel.starts), int(panel.starts[0])
    left, right, top, foot = panel.x(0), panel.x(days), panel.y(DAY), panel.y(0)
    for seconds in range(-first % (3 * HOUR), DAY + 1, 3 * HOUR):
        y = panel.y(seconds)
        page.line([(left - 2.5, y), (left, y)], RULE)
        page.text(left - 5, y + 2.3, clock_text(first + seconds), TICK, align=1)
    step = math.ceil((RIGHT - PLOT_LEFT) / MOST_LABELS / panel.column)
    for i in range(0, days, step if step < 4 else 7):
        x, day = panel.x(i + 0.5), naming.name(int(panel.starts[i]))
        page.line([(x, foot), (x, foot + 2.5)], RULE)
        page.text(x, foot + 10, f"{day.day} {day:%b}", TICK, align=0.5)
        page.text(x, foot + 18, f"{day:%a}" if step == 1 else f"{day.year}", TICK, align=0.5)
    for i in range(1, days if step == 1 else 0):
        page.line([(panel.x(i), top), (panel.x(i), foot)], "white", 1)
    page.line([(left, top), (right, top), (right, foot), (left, foot), (left, top)], RULE)


def _keys(document: Document) -> None:
    classes = [(name, swatch(colour)) for name, colour in zip(CLASS_NAMES, PALETTE, strict=False)]
    key(document, [*classes[1:], classes[0]])
    key(
        document,
        [
            ("Automatic sleep", lambda page, x, y: _beam(page, x, (y - 3.5, y + 3.5), [y - 3.5, y + 3.5], 4, False)),
            ("Corrected sleep", lambda page, x, y: _beam(page, x, (y - 3.5, y + 3.5), [y - 3.5, y + 3.5], 4, True)),
            ("No sleep, or excluded", _cross),
        ],
    )
    document.y += KEYS_HEIGHT - 2 * KEY_HEIGHT


def _beam(page: Page, x: float, stem: tuple[float, float], ends: list[float], half: float, corrected: bool) -> None:
    """Draws a beam. Its ends are bars for the detector's and diamonds for a reviewer's, so shape differs too."""
    weight = 1.3 if half > 3.5 else 0.7
    bars = [] if corrected else [[(x - half, y), (x + half, y)] for y in ends]
    casing, core = ("white", CORRECTED) if corrected else ("black", "white")
    for colour, extra in ((casing, weight), (core, 0)):
        for line in ([(x, stem[0]), (x, stem[1])], *bars):
            page.line(line, colour, weight + extra)
    reach = max(2.8, half / 2)
    for y in ends if corrected else ():
        page.shape([(x - reach, y), (x, y - reach), (x + reach, y), (x, y + reach)], CORRECTED, "white", 0.7)


def _cross(page: Page, x: float, y: float) -> None:
    for colour, weight, reach in (("white", 3.2, 4.2), (CORRECTED, 1.6, 3.6)):
        for slope in (reach, -reach):
            page.line([(x - reach, y - slope), (x + reach, y + slope)], colour, weight)
