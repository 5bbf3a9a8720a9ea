"""The actogram's activity as one palette PNG, a row a night, which paints at once even for years of data."""

from collections.abc import Sequence

import numpy as np

from sleepqc.analysis.signals import Signals
from sleepqc.clock import DAY, MINUTE, Span
from sleepqc.figures import style
from sleepqc.figures.folding import folded, local_minutes
from sleepqc.figures.scale import activity_ceiling
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import Wear
from sleepqc.zone import LocalClock

BIN_MIN = 2
BINS = DAY // MINUTE // BIN_MIN
ROW_PX = 30
BAR_PX = 26
BLANK, ACTIVITY, NOT_WORN, PRESS, HATCH = range(5)
PALETTE = ("#ffffff", "#667085", "#e2e5ea", style.PRESS, "#b9bfca")
PRESS_SHAPE = [(y, x) for y in range(5) for x in range(y - 4, 5 - y)]


def actogram_pixels(days: Sequence[Span], wear: Wear, signals: Signals, clock: LocalClock) -> np.ndarray:
    """Palette indices, `ROW_PX` rows for each day. The days' bounds are read as local times."""
    activity = signals.untrimmed or signals.activity
    unused = activity.mask(wear.not_worn) | ~activity.mask([signals.activity.span])
    starts = np.array([day.start for day in days])

    def binned(values: np.ndarray, beyond: float) -> np.ndarray:
        local = local_minutes(Minutes(activity.start, values), clock, skipped=0)
        minutes = folded(local, starts, DAY, beyond)
        return np.asarray(sum(minutes[:, i::BIN_MIN] for i in range(BIN_MIN)) / BIN_MIN)

    shares = binned(np.nan_to_num(activity.values), 0) / activity_ceiling(activity)
    heights = np.ceil(np.clip(shares, 0, 1) * BAR_PX).astype(np.uint8)
    level = np.arange(ROW_PX, 0, -1, dtype=np.uint8)[:, None]
    hatched = np.where((np.arange(BINS) - level) % 6 == 0, HATCH, NOT_WORN) * (level <= BAR_PX)
    pixels = (level <= heights[:, None]).view(np.uint8)  # BLANK or ACTIVITY
    rows, columns = np.nonzero(binned(unused, 1) > 0)
    pixels[rows, :, columns] = np.where(pixels[rows, :, columns], ACTIVITY, hatched.T[columns])
    presses = clock.locals(signals.presses)
    rows = np.searchsorted(starts, presses, "right") - 1
    since = presses - starts[rows]
    shown = (rows >= 0) & (since < DAY)
    for y, x in PRESS_SHAPE:
        pixels[rows[shown], ROW_PX - BAR_PX + y, np.clip(since[shown] // (BIN_MIN * MINUTE) + x, 0, BINS - 1)] = PRESS
    return np.reshape(pixels, (-1, BINS))


def actogram_uri(days: Sequence[Span], wear: Wear, signals: Signals, clock: LocalClock) -> str:
    return style.png_uri(actogram_pixels(days, wear, signals, clock), PALETTE, transparent=BLANK)
