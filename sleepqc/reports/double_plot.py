"""The double plot: a row for each day and the day after it, so that no hour of sleep is always cut in two."""

import numpy as np

from sleepqc.analysis.result import Analysis
from sleepqc.clock import DAY, HOUR, MINUTE, clock_text, day_text
from sleepqc.figures.maps.double import (
    BIN_MIN,
    CORRECTED_SLEEP,
    DETECTED_SLEEP,
    NAP,
    NOT_RECORDED,
    NOT_WORN,
    DoublePlot,
)
from sleepqc.figures.style import INK
from sleepqc.minutes import Minutes, runs
from sleepqc.reports.days import KEY_HEIGHT, date_of, key, swatch
from sleepqc.reports.document import Document
from sleepqc.reports.page import HAIRLINE, LEFT, RIGHT, RULE, Page
from sleepqc.reports.typeface import TICK
from sleepqc.review.review import Review

PLOT_LEFT, PLOT_RIGHT, HOURS_HEIGHT = LEFT + 64, RIGHT - 9, 16
TALLEST_ROW, LOWEST_ROW, USUAL_HEIGHT = 28, 9, 230
ROW_S, TICK_S = 2 * DAY, 6 * HOUR
# The name of each state that is drawn, and its fill, edge and hatching, which differ in grey print too.
GROUNDS = {
    NOT_WORN: ("Off wrist or no data", "white", "", "//////"),
    CORRECTED_SLEEP: ("Corrected sleep", "#e58fd0", "#8a006c", ""),
    DETECTED_SLEEP: ("Sleep as detected", "#c9d4f9", "", ""),
    NAP: ("Nap", "#e3f3e1", "#4d8a4a", ""),
}


def double_plot(document: Document, review: Review, analysis: Analysis, activity: Minutes) -> None:
    plot = DoublePlot.of(activity, analysis.wear, review.final_nights, review.clock)
    starts, ceiling = plot.midnights, plot.ceiling
    height = min(max(USUAL_HEIGHT / len(starts), LOWEST_ROW), TALLEST_ROW)
    top = f"{ceiling:,.0f}" if ceiling >= 100 else f"{ceiling:.3g}"
    about = f"48 hours a row. Bars are means of {BIN_MIN} minutes, from 0 to {top} {analysis.unit}."
    document.heading("Double plot", about, KEY_HEIGHT + HOURS_HEIGHT + min(height * len(starts), USUAL_HEIGHT))
    for i, start in enumerate(starts):
        if document.reserve(height) or not i:
            _head(document)
        day, foot = date_of(start), document.y + height
        document.page.text(PLOT_LEFT - 5, foot - height / 2 + 2.8, f"{day_text(day)} {day.year}", TICK, align=1)
        _row(document.page, plot.states[i], plot.shares[i], foot, height)
        document.y = foot


def _x(seconds: float) -> float:
    return PLOT_LEFT + (PLOT_RIGHT - PLOT_LEFT) * seconds / ROW_S


def _head(document: Document) -> None:
    grounds = (GROUNDS[state] for state in (DETECTED_SLEEP, CORRECTED_SLEEP, NAP, NOT_WORN))
    swatches = [(name, swatch(fill, edge or HAIRLINE, hatch)) for name, fill, edge, hatch in grounds]
    key(document, [("Activity", swatch(INK, "")), *swatches])
    document.y += HOURS_HEIGHT
    for seconds in range(0, ROW_S + 1, TICK_S):
        document.page.text(_x(seconds), document.y - 4, clock_text(seconds), TICK, align=0.5)


def _row(page: Page, ground: np.ndarray, shares: np.ndarray, foot: float, height: float) -> None:
    top = foot - 0.86 * height
    for seconds in range(0, ROW_S + 1, TICK_S):
        page.line([(_x(seconds), foot - height), (_x(seconds), foot)], HAIRLINE if seconds % DAY else RULE)
    for state, (_, *look) in GROUNDS.items():
        for first, end in runs(ground == state):
            page.box((_x(first * MINUTE), _x(end * MINUTE)), (top, foot), *look)
    for first, end in runs(ground != NOT_RECORDED):
        page.line([(_x(first * MINUTE), foot), (_x(end * MINUTE), foot)], RULE, 0.3)
    # Rounded, since the digits of the corners are most of the file.
    x = np.linspace(PLOT_LEFT, PLOT_RIGHT, len(shares) + 1).round(2).repeat(2)
    y = np.concatenate([[foot], (foot - (foot - top) * shares).repeat(2), [foot]]).round(1)
    recorded = (ground != NOT_RECORDED).reshape(-1, BIN_MIN).any(axis=1)
    for first, end in runs(recorded):  # some viewers draw a line where bars have no height
        corners = np.column_stack([x, y])[2 * first : 2 * end + 2]
        corners[[0, -1], 1] = y[0]
        page.shape(corners, INK)
