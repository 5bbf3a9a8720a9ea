"""DPSleep's map of activity scores: a column a day."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sleepqc.clock import DAY, HOUR, MINUTE, Span, iso
from sleepqc.figures import style
from sleepqc.figures.folding import day_starts, local_minutes, local_span
from sleepqc.figures.maps.common import (
    AUTOMATIC,
    CORRECTED,
    DIAMOND,
    LAYOUT,
    MOST_DAYS_AS_BARS,
    UNRECORDED,
    Overlay,
    blend,
    by_day,
    clock_axis,
    day_axis,
    days_from,
    frame,
    heart_of,
    is_edited,
    markers,
    night_marks,
    picture,
    press_marks,
    scatter,
    share_filled,
)
from sleepqc.figures.sleeps import in_view
from sleepqc.figures.style import Figure
from sleepqc.minutes import Minutes
from sleepqc.review.nights import Night
from sleepqc.zone import LocalClock

MAP_CLOCK = Span(18 * HOUR, 18 * HOUR + DAY)
BEAM, CASING = (0.015, 4 * MINUTE), (0.035, 8 * MINUTE)  # half a stem, as a share of its column, and half a bar
NAP_BEAM, NAP_CASING = (0.15, 0), (0.19, 0)
PAINTED_EDGE = (("#ffffff", 18), (AUTOMATIC, 10))  # colours, and half their heights in minutes
FADED = 0.75  # how far towards white the colours of an excluded day go


def score_map(classes: Minutes, over: Overlay, palette: Sequence[str], zoom: Span | None = None) -> Figure:
    """The activity map: a column a day and a beam a sleep, with the detector's left of a reviewer's correction."""
    colours = [*palette, *(blend(colour, "#ffffff", FADED) for colour in palette), UNRECORDED, AUTOMATIC]
    classes = local_minutes(classes, over.clock, skipped=colours.index(UNRECORDED))
    nights = [_local(night, over.clock) for night in over.nights]
    days = days_from(day_starts(classes.span, MAP_CLOCK.start) - MAP_CLOCK.start)
    columns = by_day(classes, days, MAP_CLOCK, beyond=colours.index(UNRECORDED))
    excluded = [_column(heart_of(night, over.clock).midpoint) for night in over.nights if night.status == "excluded"]
    faded = np.isin(np.arange(days.start, days.end, DAY), excluded)[:, None] & (columns < len(palette))
    columns[faded] += len(palette)
    automatic = [(night.auto, 0.25 if is_edited(night) else 0.5) for night in nights if night.auto and night.sleep]
    corrected = [(night.sleep, 0.75 if night.auto else 0.5) for night in nights if night.sleep and is_edited(night)]
    naps = [(nap, 0.5) for night in nights for nap in night.naps]
    if days.seconds > MOST_DAYS_AS_BARS * DAY:
        # Hundreds of beams would be too thin to see and slow to zoom, so their edges go into the image.
        for time, _ in _edges(automatic):
            minute = (time - days.start - MAP_CLOCK.start) // MINUTE
            for colour, half_min in PAINTED_EDGE:
                columns.flat[max(minute - half_min, 0) : max(minute + half_min, 0)] = colours.index(colour)
        automatic = []
    data = [
        _beams(naps, "white", *NAP_CASING),
        _beams(naps, style.NAP, *NAP_BEAM),
        _beams(automatic + corrected, "white", *CASING),
        _beams(automatic, AUTOMATIC, *BEAM),
        _beams(corrected, CORRECTED, *BEAM),
        # Markers keep their size, so corrections stand out even where a column is one pixel wide.
        markers([_in_column(*each) for each in _edges(corrected)], "Corrected", **DIAMOND),
        press_marks(over, days, lambda time: [_in_column(time, 0.9)], "triangle-left"),
        *night_marks(over, days, lambda time: [_in_column(time, 0.5)]),
    ]
    column = _column(heart_of(over.selected, over.clock).midpoint)
    outline = frame(Span(column, column + DAY), MAP_CLOCK)
    margin = (1 - share_filled(days)) / 2
    shown = in_view(zoom or days, Span(column, column + DAY), days)
    xaxis = day_axis(days, shown, "%a %-d\n%b %Y", domain=[margin, 1 - margin], nticks=8, tickangle=0)
    yaxis = clock_axis(MAP_CLOCK, 2, showgrid=False)
    image = picture(columns.T[::-1], colours, days, MAP_CLOCK, top=MAP_CLOCK.end)
    return style.figure(data, (54, 30, 10, 44), xaxis=xaxis, yaxis=yaxis, images=[image], shapes=outline, **LAYOUT)


def _local(night: Night, clock: LocalClock) -> Night:
    auto, sleep = (span and local_span(span, clock) for span in (night.auto, night.sleep))
    return replace(night, auto=auto, sleep=sleep, naps=tuple(local_span(nap, clock) for nap in night.naps))


def _column(time: int) -> int:
    """The midnight that names the score map's column for this time."""
    return (time - MAP_CLOCK.start) // DAY * DAY


def _in_column(time: int, across: float) -> tuple[str, str]:
    return iso(_column(time) + round(across * DAY)), iso(time - _column(time))


def _edges(sleeps: Sequence[tuple[Span, float]]) -> list[tuple[int, float]]:
    return [(time, across) for sleep, across in sleeps for time in (sleep.start, sleep.end - 1)]


def _beams(sleeps: Sequence[tuple[Span, float]], colour: str, stem_share: float, bar_s: int) -> Figure:
    """A bar at each edge and a stem between, `across` of the way through each column that the sleep touches.

    Plotly is slow with many separate shapes. So all beams are one polygon, joined by threads of no width that run down
    to the foot of the map.
    """
    points = []
    for sleep, across in sleeps:
        bar_share = 0.8 * min(across, 1 - across)
        for column in range(_column(sleep.start), _column(sleep.end - 1) + DAY, DAY):
            low, high = sleep.start - column, sleep.end - column
            side = [(bar_share, low - bar_s), (bar_share, low + bar_s), (stem_share, low + bar_s)]
            side += [(stem_share, high - bar_s), (bar_share, high - bar_s), (bar_share, high + bar_s)]
            foot = (bar_share, MAP_CLOCK.start)
            outline = [foot, *side, *((-share, time) for share, time in side[::-1]), side[0], foot]
            points += [(iso(column + round((across + share) * DAY)), iso(time)) for share, time in outline]
    return scatter(points, mode="lines", line={"width": 0, "simplify": False}, fill="toself", fillcolor=colour)
