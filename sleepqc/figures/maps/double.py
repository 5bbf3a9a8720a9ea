"""The double plot: a row for each day and the day after it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import DAY, NOON, Span, iso
from sleepqc.figures import style
from sleepqc.figures.folding import day_starts, folded, local_minutes
from sleepqc.figures.maps.common import (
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
    share_filled,
)
from sleepqc.figures.scale import activity_ceiling
from sleepqc.figures.sleeps import in_view
from sleepqc.figures.strips import Strip
from sleepqc.figures.style import Figure
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import Wear
from sleepqc.recording import FloatArray, IntArray
from sleepqc.review.nights import Night
from sleepqc.zone import LocalClock

DOUBLE_CLOCK = Span(0, 2 * DAY)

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
    days, shares = days_from(plot.midnights), plot.shares
    grounds = np.array([GROUND_OF[state] for state in sorted(GROUND_OF)], np.uint8)[
        plot.states[:, BIN_MIN // 2 :: BIN_MIN]
    ]
    excluded = activity.mask(night.day for night in nights if night.status == "excluded")
    excluded_days = local_minutes(Minutes(activity.start, excluded.astype(np.uint8)), clock, skipped=0)
    left_out = by_day(excluded_days, days, DOUBLE_CLOCK, beyond=0)[:, BIN_MIN // 2 :: BIN_MIN]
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
    xaxis = clock_axis(DOUBLE_CLOCK, 6, side="top", gridcolor="rgba(28, 36, 51, 0.12)")
    heart = heart_of(over.selected, clock)
    row = (heart.midpoint - NOON) // DAY * DAY  # in which it is nearest to the middle
    row = min(max(row, days.start), days.end - DAY)
    outline = frame(Span(heart.start - row, heart.end - row), Span(row, row + DAY))
    yaxis = day_axis(
        days,
        in_view(zoom or days, Span(row, row + DAY), days),
        "%a %-d %b %Y",
        domain=[1 - share_filled(days), 1],
        nticks=16,
    )
    yaxis["range"].reverse()
    image = picture(pixels, colours, DOUBLE_CLOCK, days, top=days.start)
    middles = [heart_of(night, clock).midpoint for night in nights if night.sleep and is_edited(night)]
    data = [
        markers([place for time in middles for place in _in_rows(time, days, 0.5)], "Corrected", **DIAMOND),
        press_marks(over, days, lambda time: _in_rows(time, days, 0.2), "triangle-down"),
        *night_marks(over, days, lambda time: _in_rows(time, days, 0.5)),
    ]
    return style.figure(data, (118, 26, 28, 14), xaxis=xaxis, yaxis=yaxis, images=[image], shapes=outline, **LAYOUT)


def has_room_for_lanes(activity: Minutes) -> bool:
    return activity.span.seconds <= MOST_DAYS_AS_BARS // 2 * DAY


def _binned(strip: Strip, days: Span, clock: LocalClock) -> np.ndarray:
    """A strip's highest code in each bin, so that one minute of phone use shows."""
    codes = by_day(local_minutes(strip.codes, clock, skipped=0), days, DOUBLE_CLOCK, beyond=0)
    return np.asarray(codes.reshape(len(codes), -1, BIN_MIN).max(axis=2))


def _over_sleep(codes: np.ndarray, grounds: np.ndarray, first_colour: int) -> np.ndarray:
    """The pixels of a strip that is shown alone. Each code has a second, darker colour for sleep; wear has none."""
    asleep = np.isin(grounds, (1, 2, 4))
    return np.where(codes, first_colour + 2 * (codes - 1) + asleep, np.where(grounds == 3, 0, grounds * SHADES))


def _shades(ground: str) -> list[str]:
    return [blend(ground, style.ACTIVITY, share) for share in np.linspace(0, 1, SHADES)]


def _in_rows(time: int, days: Span, down: float) -> list[tuple[str, str]]:
    """A time's points in the double plot, in both rows that show it."""
    rows = (time // DAY * DAY - DAY, time // DAY * DAY)
    return [(iso(time - row), iso(row + round(down * DAY))) for row in rows if days.holds(row)]
