"""One row for each epoch. It can have millions, so it is made a recording at a time, and by whole columns."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sleepqc.analysis.epochs import ScoredEpochs, epochs_in
from sleepqc.clock import DAY, MINUTE, Span, to_datetime
from sleepqc.detectors.dpsleep.activity import OFF
from sleepqc.exports.source import ExportLabel, ExportSource
from sleepqc.exports.table import DECIMALS, NAMES, ExportTable, inert, to_csv
from sleepqc.minutes import Minutes
from sleepqc.recording import BoolArray, FloatArray, IntArray
from sleepqc.variables import Measured
from sleepqc.variables.definition import DATE, TEXT, TIME, Variable
from sleepqc.variables.scored import unworn_zeros

VARIABLES = (
    *NAMES,
    Variable("epoch", "count", "The number of the epoch in its recording, from 1 at the first that was not trimmed"),
    Variable("timestamp", TIME, "The time at which the epoch starts. Raw recordings have a row a minute"),
    Variable("night", DATE, "The date of the night whose sleep or nap holds the epoch, or else whose 24 hours do"),
    Variable("activity", "activity", "The activity in the epoch: counts or mg as in the file, or mg from raw data"),
    Variable("light", "lux", "The light level in the epoch. Empty if the device records none"),
    Variable("marker", "1 or 0", "Whether the device's button was pressed in the epoch"),
    Variable("worn", "1 or 0", "Whether the device was worn in the epoch, which is then neither off wrist nor missing"),
    Variable("scored", "0 to 1", "The share of the epoch that the scorer calls sleep, at any time of day"),
    Variable("episode", TEXT, "The episode that holds the epoch's middle: `sleep` (the main one), `nap` or empty"),
    Variable(
        "sleep",
        "0 to 1",
        "The share of the epoch that counts as sleep: `scored` inside a sleep or a nap, and 0 in other worn time. "
        "Empty otherwise, and in an excluded night",
    ),
    Variable(
        "status",
        TEXT,
        "The review status of the epoch's night, as in the nights table. Empty in a part of a day, at either end of "
        "the recording, that has no night",
    ),
    Variable(
        "activity_class",
        "1 to 5",
        "DPSleep's class of the minute that holds the epoch's middle, whichever detector is in use. Mean activity over "
        "the minute and the 15 after it, and over the minute and the 15 before it, is ranked within the recording. "
        "The class is 1 (lowest) if either mean is at most the 10th percentile, or else 2 (low) if either is at most "
        "the 25th, or else 5 (highest) if either is above the 75th, or else 4 (high) if either is above the 50th, "
        "or else 3 (medium). Empty unless the whole minute was worn, and if the recording has under 16 worn hours or "
        "activity that hardly changes",
    ),
)
TABLE = ExportTable("epochs", "One row for each epoch that was not trimmed.", VARIABLES, lambda _: ())


def export(source: ExportSource) -> Iterator[bytes]:
    yield to_csv([each.name for each in VARIABLES], ())
    for label, measured in source.recordings():
        if (table := frame(label, measured)) is not None:
            table = table[table["status"] != ""] if source.options.reviewed_only else table
            table = table.assign(recording=inert(label.recording), participant=inert(label.participant))
            text = table.round(DECIMALS).to_csv(header=False, index=False, lineterminator="\r\n", float_format="%.12g")
            yield text.encode(errors="replace")


def frame(label: ExportLabel, measured: Measured) -> pd.DataFrame | None:
    """A recording's rows of the table, or None if its file cannot be read."""
    if not ((series := measured.series) and (activity := epochs_in(series.epochs, "activity"))):
        return None
    review, times = label.review, activity.times

    def inside(spans: tuple[Span, ...]) -> BoolArray:
        mask = np.zeros(len(times), dtype=bool)
        for span in spans:
            mask[activity.indices(span)] = True
        return mask

    day = (times + activity.epoch_s // 2 - review.days.boundary_s) // DAY
    episode = np.full(len(times), "", dtype=object)
    for night in review.final_nights:
        for kind, span in (("sleep", night.sleep), *(("nap", nap) for nap in night.naps)):
            if span:
                episode[activity.indices(span)] = kind
                day[activity.indices(span)] = (night.day.start - review.days.boundary_s) // DAY
    numbers, index = np.unique(day, return_inverse=True)
    dates = [to_datetime(number * DAY).date() for number in numbers]
    statuses = {each.night.date: each.night.status for each in measured.nights}
    status = np.array([statuses.get(name, "") for name in dates], dtype=object)[index]
    worn = ~inside(review.analysis.wear.not_worn if review.analysis else ())
    unworn = unworn_zeros(review, [night.sleep for night in review.final_nights if night.sleep])
    asleep = series.signals.asleep and series.signals.asleep.without(unworn)
    scored, light = _shares(asleep, activity), epochs_in(series.epochs, "light")
    columns = {
        "recording": label.recording,
        "participant": label.participant,
        "epoch": np.arange(1, len(times) + 1),
        "timestamp": _stamps(label, times),
        "night": np.array([label.day(name) for name in dates], dtype=object)[index],
        "activity": activity.values,
        "light": light.values if light else np.nan,
        "marker": np.isin(times, series.signals.presses).astype(int),
        "worn": worn.astype(int),
        "scored": scored,
        "episode": episode,
        "sleep": np.select([status == "excluded", episode != "", worn], [np.nan, scored, 0], np.nan),
        "status": status,
        "activity_class": np.where(worn, _classes(series.ranked("classes"), activity), np.nan),
    }
    return pd.DataFrame(columns)


def _shares(asleep: ScoredEpochs | None, grid: ScoredEpochs) -> FloatArray:
    """The share of each of the file's epochs that is asleep. The scorer's own epochs may be longer or shorter."""
    if not asleep:
        return np.full(len(grid.values), np.nan)
    step_s = int(np.gcd(grid.epoch_s, asleep.epoch_s))
    return np.asarray(asleep.at(grid.times[:, None] + np.arange(0, grid.epoch_s, step_s)).mean(axis=1))


def _classes(classes: Minutes | None, grid: ScoredEpochs) -> FloatArray:
    """DPSleep's class at the middle of each of the file's epochs, or NaN where it has none."""
    if not classes:
        return np.full(len(grid.values), np.nan)
    known = np.where(classes.values == OFF, np.nan, classes.values)
    return ScoredEpochs(classes.start, MINUTE, known).at(grid.times + grid.epoch_s // 2)


def _stamps(label: ExportLabel, times: IntArray) -> np.ndarray:
    """The times as `label.time` writes them, which is called only where the date or the UTC offset changes."""
    local = label.review.clock.locals(times)
    changes = np.diff(local // DAY, prepend=-np.inf).astype(bool) | np.diff(local - times, prepend=0).astype(bool)
    clocks = np.char.partition(np.datetime_as_string(local.astype("datetime64[s]")), "T")[:, 2]
    frames = [
        label.time(int(time)).partition(clock) for time, clock in zip(times[changes], clocks[changes], strict=True)
    ]
    before, _, after = (np.array(part)[np.cumsum(changes) - 1] for part in zip(*frames, strict=True))
    return np.asarray(np.strings.add(np.strings.add(before, clocks), after))
