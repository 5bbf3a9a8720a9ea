"""A whole recording at a glance: DPSleep's activity-score map, and the double plot.

Each is one palette PNG on two date axes, so that years cost little more than a week. On the day axis, a day's column
or row runs from its midnight to the next. The clock axis holds the time since that midnight, as a time in 1970.
Both are in local time.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PIL import ImageColor

from sleepqc.clock import DAY, HOUR, MINUTE, NOON, Span, iso
from sleepqc.figures import style
from sleepqc.figures.folding import day_starts, folded, local_minutes, local_span
from sleepqc.figures.scale import activity_ceiling
from sleepqc.figures.sleeps import in_view
from sleepqc.figures.strips import Strip
from sleepqc.figures.style import Figure
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import Wear
from sleepqc.recording import FloatArray, IntArray
from sleepqc.review.nights import Night, core_of
from sleepqc.zone import LocalClock

MAP_CLOCK = Span(18 * HOUR, 18 * HOUR + DAY)
DOUBLE_CLOCK = Span(0, 2 * DAY)
MIN_SLOTS = 4  # fewer days leave part of the plot empty, rather than grow huge
MOST_DAYS_TICKED = 9
MOST_DAYS_AS_BARS = 60  # with more, shades stand in for the bars of activity, and automatic sleep shows only its edges
MOST_DAYS_SIGNED = 31  # with more, the marks of the nights are small, and have no signs

AUTOMATIC, CORRECTED = "#000000", "#e000b0"  # no palette has either
BEAM, CASING = (0.015, 4 * MINUTE), (0.035, 8 * MINUTE)  # half a stem, as a share of its column, and half a bar
PAINTED_EDGE = (("#ffffff", 18), (AUTOMATIC, 10))  # colours, and half their heights in minutes
DIAMOND, OUTLINE = {"symbol": "diamond", "color": CORRECTED, "size": 10}, {"color": "white", "width": 1}
UNRECORDED = "#eef0f4"
MARKS = {"flagged": ("!", "#9a5b00"), "no_sleep": ("∅", "#465066"), "excluded": ("×", "#7a8394")}  # sign and colour
FRAME = ({"color": "white", "width": 4}, {"color": style.ACCENT, "width": 2})
FADED = 0.75  # how far towards white the colours of an excluded day go
LAYOUT = {"showlegend": False, "uirevision": "keep the zoom"}

BIN_MIN = 6  # of the double plot's activity
# What a minute of the double plot can be. Where several apply, the first does.
NOT_WORN, CORRECTED_SLEEP, DETECTED_SLEEP, NAP, AWAKE, NOT_RECORDED = range(6)
ROW_PX, BAR_PX, LANE_PX = 40, 36, 6
MOST_LANES = 4
SHADES = 16
HATCH_PX, HATCH_SHADE = 6, 5
GROUNDS = {"awake": "#ffffff", "automatic": "#b4c3f7", "corrected": "#f0a3dc", "off": style.OFF_WRIST}
GROUNDS |= {"nap": "#8fd3ca", "excluded": "#e9dccb"}
# Each state's place in `GROUNDS`, after which comes `UNRECORDED`.
GROUND_OF = {AWAKE: 0, DETECTED_SLEEP: 1, CORRECTED_SLEEP: 2, NOT_WORN: 3, NAP: 4, NOT_RECORDED: 6}
Places = Callable[[int], list[tuple[str, str]]]  # the points at which a plot shows a local time


@dataclass(frozen=True, eq=False)
class Overlay:
    """What both plots draw on the activity."""

    nights: Sequence[Night]
    presses: IntArray
    selected: Night
    clock: LocalClock


@dataclass(frozen=True, eq=False)
class DoublePlot:
    """The data of the double plot, on screen and in print: a row for each day and the day after it."""

    midnights: IntArray  # at which the rows begin
    states: IntArray  # a column a minute
    shares: FloatArray  # a column a bin: the mean worn activity over `ceiling`, and at most 1
    ceiling: float

    @classmethod
    def of(cls, activity: Minutes, wear: Wear, nights: Sequence[Night], clock: LocalClock) -> "DoublePlot":
        off = activity.mask(wear.not_worn)
        masks = {
            NOT_WORN: off,
            CORRECTED_SLEEP: activity.mask(night.sleep for night in nights if night.sleep and night.status == "edited"),
            DETECTED_SLEEP: activity.mask(night.sleep for night in nights if night.sleep),
            NAP: activity.mask(nap for night in nights for nap in night.naps),
        }
        states = Minutes(activity.start, np.select(list(masks.values()), list(masks), AWAKE))
        states = local_minutes(states, clock, skipped=NOT_RECORDED)
        worn = local_minutes(Minutes(activity.start, np.where(off, 0, np.nan_to_num(activity.values))), clock, 0)
        midnights, ceiling = day_starts(states.span, 0), activity_ceiling(activity)
        means = folded(worn, midnights, 2 * DAY, beyond=0).reshape(len(midnights), -1, BIN_MIN).mean(axis=2)
        return cls(midnights, folded(states, midnights, 2 * DAY, NOT_RECORDED), np.minimum(means / ceiling, 1), ceiling)


def score_map(classes: Minutes, over: Overlay, palette: Sequence[str], zoom: Span | None = None) -> Figure:
    """The activity map: a column a day and a beam a sleep, with the detector's left of a reviewer's correction."""
    colours = [*palette, *(_blend(colour, "#ffffff", FADED) for colour in palette), UNRECORDED, AUTOMATIC]
    classes = Minutes(classes.start, classes.values + len(palette) * _excluded(classes, over.nights))
    classes = local_minutes(classes, over.clock, skipped=colours.index(UNRECORDED))
    nights = [_local(night, over.clock) for night in over.nights]
    days = _days(day_starts(classes.span, MAP_CLOCK.start) - MAP_CLOCK.start)
    columns = _fold(classes, days, MAP_CLOCK, beyond=colours.index(UNRECORDED))
    automatic = [(night.auto, 0.25 if _edited(night) else 0.5) for night in nights if night.auto and night.sleep]
    corrected = [(night.sleep, 0.75 if night.auto else 0.5) for night in nights if night.sleep and _edited(night)]
    naps = [(nap, 0.5) for night in nights for nap in night.naps]
    if days.seconds > MOST_DAYS_AS_BARS * DAY:
        # Hundreds of beams would be too thin to see and slow to zoom, so their edges go into the image.
        for time, _ in _edges(automatic):
            minute = (time - days.start - MAP_CLOCK.start) // MINUTE
            for colour, half_min in PAINTED_EDGE:
                columns.flat[max(minute - half_min, 0) : max(minute + half_min, 0)] = colours.index(colour)
        automatic = []
    data = [
        _beams(automatic + corrected + naps, "white", *CASING),
        _beams(naps, style.NAP, *BEAM),
        _beams(automatic, AUTOMATIC, *BEAM),
        _beams(corrected, CORRECTED, *BEAM),
        # Markers keep their size, so corrections stand out even where a column is one pixel wide.
        _markers([_in_column(*each) for each in _edges(corrected)], "Corrected", **DIAMOND),
        _presses(over, days, lambda time: [_in_column(time, 0.9)], "triangle-left"),
        *_night_marks(over, days, lambda time: [_in_column(time, 0.5)]),
    ]
    column = _column(_heart(over.selected, over.clock).midpoint)
    outline = _outline(Span(column, column + DAY), MAP_CLOCK)
    margin = (1 - _share(days)) / 2
    shown = in_view(zoom or days, Span(column, column + DAY), days)
    xaxis = _day_axis(days, shown, "%a %-d\n%b %Y", domain=[margin, 1 - margin], nticks=8, tickangle=0)
    yaxis = _clock_axis(MAP_CLOCK, 2, showgrid=False)
    image = _image(columns.T[::-1], colours, days, MAP_CLOCK, top=MAP_CLOCK.end)
    return style.figure(data, (54, 30, 10, 44), xaxis=xaxis, yaxis=yaxis, images=[image], shapes=outline, **LAYOUT)


def double_plot(
    activity: Minutes,
    wear: Wear,
    over: Overlay,
    lanes: Sequence[Strip] = (),
    alone: Strip | None = None,
    zoom: Span | None = None,
) -> Figure:
    """The double plot: a row for each day and the day after it, so that no hour of sleep is always cut in two.

    `lanes` run under each row's activity. A strip that is shown `alone` takes the activity's place.
    """
    nights, clock = over.nights, over.clock
    plot = DoublePlot.of(activity, wear, nights, clock)
    days, shares = _days(plot.midnights), plot.shares
    grounds = np.array([GROUND_OF[state] for state in sorted(GROUND_OF)], np.uint8)[
        plot.states[:, BIN_MIN // 2 :: BIN_MIN]
    ]
    excluded = local_minutes(Minutes(activity.start, _excluded(activity, nights)), clock, skipped=0)
    left_out = _fold(excluded, days, DOUBLE_CLOCK, beyond=0)[:, BIN_MIN // 2 :: BIN_MIN]
    grounds[(left_out > 0) & (grounds == GROUND_OF[AWAKE])] = list(GROUNDS).index("excluded")
    colours = [shade for colour in (*GROUNDS.values(), UNRECORDED) for shade in _shades(colour)]
    if alone:
        pixels = _over_sleep(_binned(alone, days, clock), grounds, len(colours))
        colours += [shade for _, colour in alone.keys for shade in (colour, _shades(colour)[SHADES // 3])]
    elif len(grounds) <= MOST_DAYS_AS_BARS:
        level = np.arange(ROW_PX, 0, -1)[:, None]
        ink = (level <= np.ceil(shares * BAR_PX)[:, None]) * (SHADES - 1)
        rows = [grounds[:, None] * (level <= BAR_PX) * SHADES + ink]
        for lane in lanes[:MOST_LANES]:
            codes = _binned(lane, days, clock)
            rows.append(np.where(codes, codes + len(colours) - 1, 0)[:, None].repeat(LANE_PX, axis=1))
            colours += [colour for _, colour in lane.keys]
        pixels = np.concatenate(rows, axis=1).reshape(-1, grounds.shape[1])
    else:
        pixels = grounds * SHADES + np.round(shares * (SHADES - 1))
    diagonals = np.add.outer(*map(np.arange, pixels.shape)) % HATCH_PX == 0
    pixels[diagonals & (pixels == list(GROUNDS).index("off") * SHADES)] += HATCH_SHADE
    xaxis = _clock_axis(DOUBLE_CLOCK, 6, side="top", gridcolor="rgba(28, 36, 51, 0.12)")
    heart = _heart(over.selected, clock)
    row = (heart.midpoint - NOON) // DAY * DAY  # in which it is nearest to the middle
    row = min(max(row, days.start), days.end - DAY)
    outline = _outline(Span(heart.start - row, heart.end - row), Span(row, row + DAY))
    yaxis = _day_axis(
        days, in_view(zoom or days, Span(row, row + DAY), days), "%a %-d %b %Y", domain=[1 - _share(days), 1], nticks=16
    )
    yaxis["range"].reverse()
    image = _image(pixels, colours, DOUBLE_CLOCK, days, top=days.start)
    middles = [_heart(night, clock).midpoint for night in nights if night.sleep and _edited(night)]
    data = [
        _markers([place for time in middles for place in _in_rows(time, days, 0.5)], "Corrected", **DIAMOND),
        _presses(over, days, lambda time: _in_rows(time, days, 0.2), "triangle-down"),
        *_night_marks(over, days, lambda time: _in_rows(time, days, 0.5)),
    ]
    return style.figure(data, (118, 26, 28, 14), xaxis=xaxis, yaxis=yaxis, images=[image], shapes=outline, **LAYOUT)


def _presses(over: Overlay, days: Span, places: Places, symbol: str) -> Figure:
    points = [place for time in over.presses.tolist() for place in places(over.clock.local(time))]
    few = days.seconds <= MOST_DAYS_SIGNED * DAY
    return _markers(
        points, "Press", symbol=symbol, color=style.PRESS, size=10 if few else 4, line=OUTLINE if few else {}
    )


def _night_marks(over: Overlay, days: Span, places: Places) -> list[Figure]:
    """A disc in each night that needs a look, has no sleep, or is excluded."""
    few, traces = days.seconds <= MOST_DAYS_SIGNED * DAY, []
    for state, (sign, colour) in MARKS.items():
        nights = [night for night in over.nights if state == ("flagged" if night.needs_look else night.status)]
        points = [place for night in nights for place in places(_heart(night, over.clock).midpoint)]
        signed = {"mode": "markers+text", "text": sign, "textfont": {"color": "white", "weight": 700}} if few else {}
        traces.append(_markers(points, state, color=colour, size=17 if few else 9) | signed)
    return traces


def _outline(x: Span, y: Span) -> list[Figure]:
    """The selected night's frame, in white beneath the accent so that it shows on any colour."""
    return [
        {"type": "rect", "x0": iso(x.start), "x1": iso(x.end), "y0": iso(y.start), "y1": iso(y.end)} | look
        for look in ({"layer": "between", "line": line} for line in FRAME)
    ]


def _heart(night: Night, clock: LocalClock) -> Span:
    """A night's sleep in local time, or else where one was found or is expected."""
    return local_span(night.sleep or night.auto or core_of(night.day), clock)


def _excluded(series: Minutes, nights: Sequence[Night]) -> np.ndarray:
    return series.mask(night.day for night in nights if night.status == "excluded").astype(np.uint8)


def has_room_for_lanes(activity: Minutes) -> bool:
    return activity.span.seconds <= MOST_DAYS_AS_BARS // 2 * DAY


def _binned(strip: Strip, days: Span, clock: LocalClock) -> np.ndarray:
    """A strip's highest code in each bin, so that one minute of phone use shows."""
    codes = _fold(local_minutes(strip.codes, clock, skipped=0), days, DOUBLE_CLOCK, beyond=0)
    return np.asarray(codes.reshape(len(codes), -1, BIN_MIN).max(axis=2))


def _over_sleep(codes: np.ndarray, grounds: np.ndarray, first_colour: int) -> np.ndarray:
    """The pixels of a strip that is shown alone. Each code has a second, darker colour for sleep; wear has none."""
    asleep = np.isin(grounds, (1, 2, 4))
    return np.where(codes, first_colour + 2 * (codes - 1) + asleep, np.where(grounds == 3, 0, grounds * SHADES))


def _edited(night: Night) -> bool:
    return night.status == "edited"


def _days(midnights: IntArray) -> Span:
    """The time from the midnight that names the first column or row to the one after the last."""
    return Span(int(midnights[0]), int(midnights[-1]) + DAY)


def _share(days: Span) -> float:
    return min(1, days.seconds / DAY / MIN_SLOTS)


def _local(night: Night, clock: LocalClock) -> Night:
    auto, sleep = (span and local_span(span, clock) for span in (night.auto, night.sleep))
    return replace(night, auto=auto, sleep=sleep, naps=tuple(local_span(nap, clock) for nap in night.naps))


def _fold(series: Minutes, days: Span, hours: Span, beyond: int) -> np.ndarray:
    return folded(series, np.arange(days.start, days.end, DAY) + hours.start, hours.seconds, beyond)


def _blend(first: str, second: str, share: float) -> str:
    start, end = (np.array(ImageColor.getrgb(colour)) for colour in (first, second))
    return f"#{(start + share * (end - start)).round().astype(np.uint8).tobytes().hex()}"


def _shades(ground: str) -> list[str]:
    return [_blend(ground, style.ACTIVITY, share) for share in np.linspace(0, 1, SHADES)]


def _image(pixels: np.ndarray, colours: Sequence[str], x: Span, y: Span, top: int) -> Figure:
    source = style.png_uri(pixels, colours)
    box = {"x": iso(x.start), "y": iso(top), "sizex": x.seconds * 1000, "sizey": y.seconds * 1000}
    return {"source": source, "xref": "x", "yref": "y", "sizing": "stretch", "layer": "below", **box}


def _day_axis(days: Span, shown: Span, tickformat: str, **settings: object) -> Figure:
    bounds = {"minallowed": iso(days.start), "maxallowed": iso(days.end)}
    # The white lines that part a few days would pass for off-wrist days among many.
    ticks = (
        {"dtick": DAY * 1000, "gridcolor": "white"} if days.seconds <= MOST_DAYS_TICKED * DAY else {"showgrid": False}
    )
    labels = {"tickformat": tickformat, "ticklabelmode": "period", "tickcolor": style.OFF_WRIST, **ticks}
    return {"type": "date", "range": [iso(shown.start), iso(shown.end)], **bounds, **labels, **settings}


def _clock_axis(hours: Span, step_h: int, **settings: object) -> Figure:
    ticks = {"dtick": step_h * HOUR * 1000, "tickformat": "%H:%M", "ticks": "outside", "tickcolor": style.OFF_WRIST}
    return {"type": "date", "range": [iso(hours.start), iso(hours.end)], "fixedrange": True, **ticks, **settings}


def _column(time: int) -> int:
    """The midnight that names the score map's column for this time."""
    return (time - MAP_CLOCK.start) // DAY * DAY


def _scatter(points: Sequence[tuple[str, str]], **settings: object) -> Figure:
    return {"x": [x for x, _ in points], "y": [y for _, y in points], "hoverinfo": "skip", **settings}


def _in_column(time: int, across: float) -> tuple[str, str]:
    return iso(_column(time) + round(across * DAY)), iso(time - _column(time))


def _in_rows(time: int, days: Span, down: float) -> list[tuple[str, str]]:
    """A time's points in the double plot, in both rows that show it."""
    rows = (time // DAY * DAY - DAY, time // DAY * DAY)
    return [(iso(time - row), iso(row + round(down * DAY))) for row in rows if days.holds(row)]


def _markers(points: Sequence[tuple[str, str]], name: str, **marker: object) -> Figure:
    return _scatter(points, name=name, mode="markers", marker={"line": OUTLINE, **marker})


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
    return _scatter(points, mode="lines", line={"width": 0, "simplify": False}, fill="toself", fillcolor=colour)
