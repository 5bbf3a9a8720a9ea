"""Timestamped rows put on evenly spaced epochs: those of a recording, or of a hypnogram."""

import numpy as np

from sleepqc.clock import DAY, MINUTE, duration_text, to_datetime
from sleepqc.errors import UnreadableError
from sleepqc.readers import clock_change
from sleepqc.recording import FloatArray, IntArray, Recording
from sleepqc.tables import limits
from sleepqc.text import counted

MAX_EPOCH_S = 15 * MINUTE
MAX_CLASHING_SHARE = 0.1
STEADY_STEPS = 30  # this many equal steps in a row are an epoch length, not chance

ChannelValues = dict[str, FloatArray]  # with `activity`, or for a hypnogram `stage`


def to_recording(
    times: IntArray,
    utc_offsets: IntArray | None,
    channels: ChannelValues,
    notices: list[str],
    *,
    format: str,
    device: str,
) -> Recording:
    """The recording of rows in the file's order."""
    rows = len(times)
    times, utc_offset_s, channels = in_order(times, utc_offsets, channels, notices)
    start, epoch_s, channels = on_epochs(times, channels, notices)
    return Recording(
        format=format,
        device=device,
        start=start,
        epoch_s=epoch_s,
        rows=rows,
        activity=channels["activity"],
        light=channels.get("light"),
        temperature=channels.get("temperature"),
        markers=channels["marker"] > 0 if "marker" in channels else None,
        off_wrist=channels["off-wrist"] > 0 if "off-wrist" in channels else None,
        notices=tuple(notices),
        utc_offset_s=utc_offset_s,
    )


def in_order(
    times: IntArray, utc_offsets: IntArray | None, channels: ChannelValues, notices: list[str]
) -> tuple[IntArray, int | None, ChannelValues]:
    """The rows sorted on one even clock, with its UTC offset. With UTC offsets, it is the clock of the earliest row."""
    steps = np.diff(times)
    newest_first = (steps < 0).sum() > 4 * (steps > 0).sum()
    if newest_first:
        times, channels = times[::-1], _take(channels, slice(None, None, -1))
        utc_offsets = None if utc_offsets is None else utc_offsets[::-1]
    times = _restore_seconds(times, channels[_measure(channels)[0]], notices)
    if utc_offsets is None:
        utc_offset_s = None
        times = clock_change.unfold_jumps(times, epoch_length(times), notices)
    else:
        utc_offset_s = int(utc_offsets[(times - utc_offsets).argmin()])
        times = times - utc_offsets + utc_offset_s
        notices += filter(None, [clock_change.offsets_notice(utc_offsets)])
    if newest_first or (np.diff(times) < 0).any():
        notices.append("The rows were not in time order and have been sorted.")
        order = np.argsort(times, kind="stable")
        times, channels = times[order], _take(channels, order)
    return times, utc_offset_s, channels


def on_epochs(times: IntArray, channels: ChannelValues, notices: list[str]) -> tuple[int, int, ChannelValues]:
    """The start, epoch length and channels of rows that are `in_order`. An epoch without a row is missing in all."""
    times, channels = _drop_repeats(times, channels, notices)
    epoch_s = epoch_length(times)
    _refuse_second_epoch_length(times, epoch_s)
    _refuse_absurd_span(times, epoch_s)
    start, channels = _fill(times, epoch_s, channels, notices)
    return start, epoch_s, channels


def _measure(channels: ChannelValues) -> tuple[str, str]:
    """The channel that the rows are about, and what its values are called."""
    return ("activity", "counts") if "activity" in channels else ("stage", "stages")


def _take(channels: ChannelValues, rows: IntArray | slice) -> ChannelValues:
    return {name: values[rows] for name, values in channels.items()}


def _when(time: int) -> str:
    return f"{to_datetime(int(time)):%Y-%m-%d %H:%M}"


def _restore_seconds(times: IntArray, values: FloatArray, notices: list[str]) -> IntArray:
    """The times with the seconds that Excel dropped, which leaves the same number of rows in every minute."""
    firsts = np.flatnonzero(np.r_[True, np.diff(times) != 0])
    sizes = np.diff(np.r_[firsts, len(times)])
    per_minute = int(sizes.max())
    if per_minute == 1 or MINUTE % per_minute or (times % MINUTE).any():
        return times
    if len(sizes) < 3 or (sizes[1:-1] == per_minute).mean() < 0.95:
        return times
    if np.array_equal(values, np.repeat(values[firsts], sizes), equal_nan=True):
        return times  # rows written twice
    position = np.arange(len(times)) - np.repeat(firsts, sizes)
    position[: sizes[0]] += per_minute - sizes[0]
    epoch_s = MINUTE // per_minute
    notices.append(f"The times have no seconds, with {per_minute} rows a minute. They were read as {epoch_s} s epochs.")
    restored: IntArray = times + position * epoch_s
    return restored


def epoch_length(times: IntArray) -> int:
    """The usual step between rows, in seconds."""
    steps = np.diff(np.sort(times))
    steps = np.sort(steps[steps > 0])
    if not len(steps):
        raise UnreadableError("All rows have the same time, so there is no series. Export the whole recording.")
    median = steps[(len(steps) - 1) // 2]
    epoch_s = round(float(steps[np.abs(steps - median) <= median // 10].mean()))
    if epoch_s > MAX_EPOCH_S:
        raise UnreadableError(
            f"The rows are {duration_text(epoch_s)} apart, too far to find sleep. "
            f"Check the times, or export epochs of {duration_text(MAX_EPOCH_S)} or less."
        )
    return epoch_s


def _drop_repeats(times: IntArray, channels: ChannelValues, notices: list[str]) -> tuple[IntArray, ChannelValues]:
    is_first = np.r_[True, np.diff(times) > 0]
    if is_first.all():
        return times, channels
    firsts, group = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    kept = _take(channels, firsts)
    for name, values in channels.items():
        # A repeat may hold a press, or a value that the first row lacks.
        highest = np.fmax.reduceat(values, firsts)
        kept[name] = highest if name == "marker" else np.where(np.isnan(kept[name]), highest, kept[name])
    measure, called = _measure(channels)
    clashes = np.abs(channels[measure] - kept[measure][group]) > 0
    if clashes.sum() > max(3, MAX_CLASHING_SHARE * len(times)):
        raise UnreadableError(
            f"{counted(clashes.sum(), 'row')} repeat a time with other {called}, first at "
            f"{_when(times[clashes.argmax()])}. Keep one recording in a file, with one row for each epoch."
        )
    notice = f"Left out {counted(len(times) - len(firsts), 'row')} with a repeated time"
    notice += f", first at {_when(times[is_first.argmin()])}."
    differed = f" The {called} differed in {clashes.sum():,}; the first is used."
    notices.append(notice + differed if clashes.any() else notice)
    return times[firsts], kept


def _refuse_second_epoch_length(times: IntArray, epoch_s: int) -> None:
    steps = np.diff(times)
    runs = np.flatnonzero(np.r_[True, np.diff(steps) != 0])
    steady = runs[np.diff(np.r_[runs, len(steps)]) >= STEADY_STEPS]
    other = steady[np.abs(steps[steady] - epoch_s) > epoch_s // 10]
    if len(other):
        raise UnreadableError(
            f"Most epochs last {epoch_s} s, but those from {_when(times[other[0]])} last {steps[other[0]]} s. "
            "Split the file where the length changes."
        )


def _refuse_absurd_span(times: IntArray, epoch_s: int) -> None:
    span_s, covered_s = int(times[-1] - times[0]), len(times) * epoch_s
    if span_s - covered_s > max(limits.MAX_EMPTY_DAYS * DAY, covered_s):
        widest = np.diff(times).argmax()
        raise UnreadableError(
            f"The times jump from {_when(times[widest])} to {_when(times[widest + 1])}. "
            "Correct the date, or split the file there."
        )
    limits.check_span(span_s // epoch_s + 1, epoch_s)


def _fill(times: IntArray, epoch_s: int, channels: ChannelValues, notices: list[str]) -> tuple[int, ChannelValues]:
    """The first epoch's start, and the channels with a value or NaN for every epoch."""
    # The grid follows most rows rather than the first, which may be the odd one.
    phases = (times - times[0]) % epoch_s
    phase = int(np.bincount(phases).argmax())
    start = int(times[0]) + (phase if 2 * phase <= epoch_s else phase - epoch_s)
    slots = (times - start + epoch_s // 2) // epoch_s
    size = int(slots[-1]) + 1
    steps = np.diff(slots)
    if (steps == 0).sum() > max(3, MAX_CLASHING_SHARE * len(times)):
        raise UnreadableError("The rows are not evenly spaced in time. Export epochs of one length.")
    if moved := int((phases != phase).sum()):
        kept = " No counts were lost." if "activity" in channels else ""
        notices.append(f"Moved {counted(moved, 'row')} with an uneven time to the nearest epoch.{kept}")
    if len(gaps := np.flatnonzero(steps > 1)):
        notices.append(
            f"The file has {counted(len(gaps), 'gap')}, first after {_when(times[gaps[0]])}: "
            f"{counted((steps[gaps] - 1).sum(), 'epoch')} marked as missing."
        )
    filled = {}
    for name, values in channels.items():
        known = ~np.isnan(values)
        rows = np.bincount(slots[known], minlength=size)
        totals = np.bincount(slots[known], values[known], minlength=size)
        # Rows that share an epoch add their counts and average the rest.
        filled[name] = np.where(rows, totals if name == "activity" else totals / np.maximum(rows, 1), np.nan)
    return start, filled
