"""Raw rows put in time order, without their repeats. A row can move as far as the chunk before or after its own."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from sleepqc.clock import DAY
from sleepqc.readers.raw.samples import Samples
from sleepqc.recording import BoolArray, FloatArray
from sleepqc.tables import limits
from sleepqc.text import counted

SHUFFLED_SHARE = 0.1  # with more steps back than this, the file's order says nothing about the rate
MAX_CROWDED_SHARE = 0.01


def in_order(chunks: Iterable[Samples], notices: list[str]) -> Iterator[Samples]:
    held: Samples | None = None
    repeats, was_sorted = 0, False
    for chunk in chunks:
        if held is not None and chunk.times.min() > held.times[-1]:
            yield held
            held = None
        window = Samples.joined([held, chunk]) if held is not None else chunk
        tidy, moved = _tidied(window)
        dropped = len(window) - len(tidy)
        repeats, was_sorted = repeats + dropped, was_sorted or moved
        # A date far ahead goes on at once, to be refused, or it would be held until the file ends.
        kept = 0 if np.ptp(tidy.times) > limits.MAX_RAW_EMPTY_DAYS * DAY else min(len(chunk), len(tidy))
        done = len(tidy) - kept
        if done or dropped:
            yield replace(tidy[:done], repeats=dropped)
        held = tidy[done:] if kept else None
    if held is not None:
        yield held
    if was_sorted:
        notices.append("The rows were not in time order and have been sorted.")
    if repeats:
        notices.append(f"Left out {counted(repeats, 'repeated row')}.")


def _tidied(rows: Samples) -> tuple[Samples, bool]:
    """The rows in order, and whether any moved. Two series over the same time stay, since sorting would blend them."""
    steps = np.diff(rows.times)
    if (steps > 0).all():
        return rows, False
    unsorted = bool((steps < 0).any())
    tidy = rows[np.argsort(rows.times, kind="stable")] if unsorted else rows
    tidy = tidy[~_repeats(tidy)]
    if unsorted and (steps < 0).mean() < SHUFFLED_SHARE and _crowded_share(tidy.times, steps) > MAX_CROWDED_SHARE:
        return rows, False
    return tidy, unsorted


def _repeats(rows: Samples) -> BoolArray:
    """The rows that repeat the one above. Where times are coarser than samples, equal rows are just a still device."""
    same_time = np.r_[False, np.diff(rows.times) == 0]
    same_values = np.r_[False, (rows.xyz[:, 1:] == rows.xyz[:, :-1]).all(axis=0)]
    repeats: BoolArray = same_time & same_values
    sizes = np.diff(np.flatnonzero(~same_time), append=len(rows))
    all_are_copies = np.array_equal(repeats, same_time) and same_values[~same_time].mean() < 0.5
    return repeats & bool(np.median(sizes) == 1 or all_are_copies)


def _crowded_share(times: FloatArray, steps_as_written: FloatArray) -> float:
    """The share of samples that lie in seconds with half as many again as the rows' own pace gives."""
    near = steps_as_written[np.abs(steps_as_written) <= 2]
    if near.sum() <= 0:
        return 0
    per_second = np.unique(np.floor(times), return_counts=True)[1]
    return float(per_second[per_second > 1.5 * len(near) / near.sum() + 0.4].sum() / len(times))
