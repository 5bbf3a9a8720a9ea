"""What both maps are made of: their image and axes, and the marks of the nights."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PIL import ImageColor

from sleepqc.clock import DAY, HOUR, Span, iso
from sleepqc.figures import style
from sleepqc.figures.folding import folded, local_span
from sleepqc.figures.style import Figure
from sleepqc.minutes import Minutes
from sleepqc.recording import IntArray
from sleepqc.review.nights import Night, core_of
from sleepqc.zone import LocalClock

MIN_SLOTS = 4  # fewer days leave part of the plot empty, rather than grow huge
MOST_DAYS_TICKED = 9
MOST_DAYS_AS_BARS = 60  # with more, shades stand in for the bars of activity, and automatic sleep shows only its edges
MOST_DAYS_SIGNED = 31  # with more, the marks of the nights are small, and have no signs

AUTOMATIC, CORRECTED = "#000000", "#e000b0"  # no palette has either
DIAMOND, OUTLINE = {"symbol": "diamond", "color": CORRECTED, "size": 10}, {"color": "white", "width": 1}
UNRECORDED = "#eef0f4"
MARKS = {"flagged": ("!", "#9a5b00"), "no_sleep": ("∅", "#465066"), "excluded": ("×", "#7a8394")}  # sign and colour
ACCEPTED = ("✓", "#1d6b44")  # only among few nights, since most end up with it
FRAME = ({"color": "white", "width": 5}, {"color": style.INK, "width": 2.5})
LAYOUT = {"showlegend": False, "uirevision": "keep the zoom"}
Places = Callable[[int], list[tuple[str, str]]]  # the points at which a plot shows a local time


@dataclass(frozen=True, eq=False)
class Overlay:
    """What both plots draw on the activity."""

    nights: Sequence[Night]
    presses: IntArray
    selected: Night
    clock: LocalClock


def press_marks(over: Overlay, days: Span, places: Places, symbol: str) -> Figure:
    points = [place for time in over.presses.tolist() for place in places(over.clock.local(time))]
    few = days.seconds <= MOST_DAYS_SIGNED * DAY
    return markers(
        points, "Press", symbol=symbol, color=style.PRESS, size=10 if few else 4, line=OUTLINE if few else {}
    )


def night_marks(over: Overlay, days: Span, places: Places) -> list[Figure]:
    """A disc in each night that needs a look, has no sleep, is excluded, or is accepted."""
    few, traces = days.seconds <= MOST_DAYS_SIGNED * DAY, []
    for state, (sign, colour) in (MARKS | {"accepted": ACCEPTED} if few else MARKS).items():
        nights = [
            night
            for night in over.nights
            if state == ("flagged" if night.needs_look else night.status.removeprefix("bulk_"))
        ]
        points = [place for night in nights for place in places(heart_of(night, over.clock).midpoint)]
        signed = {"mode": "markers+text", "text": sign, "textfont": {"color": "white", "weight": 700}} if few else {}
        traces.append(markers(points, state, color=colour, size=17 if few else 9) | signed)
    return traces


def frame(x: Span, y: Span) -> list[Figure]:
    """The selected night's frame, in white beneath black so that it shows on any colour."""
    return [
        {"type": "rect", "x0": iso(x.start), "x1": iso(x.end), "y0": iso(y.start), "y1": iso(y.end)} | look
        for look in ({"layer": "between", "line": line} for line in FRAME)
    ]


def heart_of(night: Night, clock: LocalClock) -> Span:
    """A night's sleep in local time, or else where one was found or is expected."""
    return local_span(night.sleep or night.auto or core_of(night.day), clock)


def is_edited(night: Night) -> bool:
    return night.status == "edited"


def days_from(midnights: IntArray) -> Span:
    """The time from the midnight that names the first column or row to the one after the last."""
    return Span(int(midnights[0]), int(midnights[-1]) + DAY)


def share_filled(days: Span) -> float:
    return min(1, days.seconds / DAY / MIN_SLOTS)


def by_day(series: Minutes, days: Span, hours: Span, beyond: int) -> np.ndarray:
    return folded(series, np.arange(days.start, days.end, DAY) + hours.start, hours.seconds, beyond)


def blend(first: str, second: str, share: float) -> str:
    start, end = (np.array(ImageColor.getrgb(colour)) for colour in (first, second))
    return f"#{(start + share * (end - start)).round().astype(np.uint8).tobytes().hex()}"


def picture(pixels: np.ndarray, colours: Sequence[str], x: Span, y: Span, top: int) -> Figure:
    source = style.png_uri(pixels, colours)
    box = {"x": iso(x.start), "y": iso(top), "sizex": x.seconds * 1000, "sizey": y.seconds * 1000}
    return {"source": source, "xref": "x", "yref": "y", "sizing": "stretch", "layer": "below", **box}


def day_axis(days: Span, shown: Span, tickformat: str, **settings: object) -> Figure:
    bounds = {"minallowed": iso(days.start), "maxallowed": iso(days.end)}
    # The white lines that part a few days would pass for off-wrist days among many.
    ticks = (
        {"dtick": DAY * 1000, "gridcolor": "white"} if days.seconds <= MOST_DAYS_TICKED * DAY else {"showgrid": False}
    )
    labels = {"tickformat": tickformat, "ticklabelmode": "period", "tickcolor": style.OFF_WRIST, **ticks}
    return {"type": "date", "range": [iso(shown.start), iso(shown.end)], **bounds, **labels, **settings}


def clock_axis(hours: Span, step_h: int, **settings: object) -> Figure:
    ticks = {"dtick": step_h * HOUR * 1000, "tickformat": "%H:%M", "ticks": "outside", "tickcolor": style.OFF_WRIST}
    return {"type": "date", "range": [iso(hours.start), iso(hours.end)], "fixedrange": True, **ticks, **settings}


def scatter(points: Sequence[tuple[str, str]], **settings: object) -> Figure:
    return {"x": [x for x, _ in points], "y": [y for _, y in points], "hoverinfo": "skip", **settings}


def markers(points: Sequence[tuple[str, str]], name: str, **marker: object) -> Figure:
    return scatter(points, name=name, mode="markers", marker={"line": OUTLINE, **marker})
