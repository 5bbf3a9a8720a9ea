"""One recording from the files of a visit that was split. Each file's data keep their device times."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sleepqc.analysis.result import Analysis
from sleepqc.clock import DAY, MINUTE, Span, duration_text, length_text
from sleepqc.errors import SleepQCError
from sleepqc.recording import CHANNELS, RAW_PER_MINUTE, Recording, VendorIntervals
from sleepqc.zone import FileStart

LONGEST_GAP_S = 90 * DAY
FOLLOWS_ON_S = 2 * MINUTE  # too short to download a watch and set it again


def check_joinable(parts: Sequence[Recording | Analysis]) -> None:
    if not all(part.dated for part in parts):
        raise SleepQCError("Files without dates cannot be joined.")
    if len(kinds := {f"{part.format} with {part.epoch_s} s epochs" for part in parts}) > 1:
        raise SleepQCError(f"The files cannot be joined, because they differ: {' and '.join(sorted(kinds))}.")
    spans = sorted(part.span for part in parts)
    gap_s = max(span.start - max(before.end for before in spans[:i]) for i, span in enumerate(spans) if i)
    if gap_s > LONGEST_GAP_S:
        raise SleepQCError(f"The files are {length_text(gap_s)} apart. Up to {length_text(LONGEST_GAP_S)} are joined.")


def file_starts(parts: Sequence[Recording]) -> tuple[FileStart, ...]:
    """The times from which each file's own clock holds. A device may have been set again between its files."""
    ordered = _oldest_first(parts)
    starts: list[FileStart] = []
    for i, part in enumerate(ordered):
        if not (i and _carries_on(ordered[i - 1], part)):
            starts = [*(start for start in starts if start.time < part.start), FileStart(part.start, part.utc_offset_s)]
    return tuple(starts) if parts[0].dated else ()


def join(parts: Sequence[Recording]) -> Recording:
    """The parts as one recording. Where they overlap, the one that ends later wins, but for epochs that it lacks."""
    if len(parts) == 1:
        return parts[0]
    check_joinable(parts)
    parts, first = _oldest_first(parts), min(parts, key=lambda part: part.start)
    offsets = [round((part.start - first.start) / first.epoch_s) for part in parts]
    source = np.full(max(offset + len(part.activity) for part, offset in zip(parts, offsets, strict=True)), -1)
    filled = np.zeros(len(source), dtype=bool)
    for i, (part, offset) in enumerate(zip(parts, offsets, strict=True)):
        own = slice(offset, offset + len(part.activity))
        known = ~np.isnan(part.activity) | (part.off_wrist if part.off_wrist is not None else False)
        source[own][known | ~filled[own]] = i
        filled[own] |= known

    def merged(series: Sequence[np.ndarray | None], per_epoch: int = 1) -> Any:
        return _merged(series, [offset * per_epoch for offset in offsets], np.repeat(source, per_epoch))

    raw = None
    if first.raw:
        series = {n: merged([getattr(part.raw, n) for part in parts], rate) for n, rate in RAW_PER_MINUTE.items()}
        raw = replace(first.raw, **series)
    return replace(
        first,
        rows=sum(part.rows for part in parts),
        notices=tuple(
            dict.fromkeys([*(notice for part in parts for notice in part.notices), *_notices(parts, source)])
        ),
        raw=raw,
        intervals=_intervals(parts),
        **{name: merged([getattr(part, name) for part in parts]) for name in CHANNELS},
    )


def _carries_on(older: Recording, newer: Recording) -> bool:
    """Whether the clock ran on untouched: one file begins where the other ends, or repeats its last data."""
    if newer.utc_offset_s is not None or newer.start <= older.start:
        return False
    shared = older.activity[round((newer.start - older.start) / older.epoch_s) :]
    repeated = np.nansum(shared) > 0 and np.array_equal(shared, newer.activity[: len(shared)], equal_nan=True)
    return bool(repeated) or abs(newer.start - older.span.end) <= FOLLOWS_ON_S


def _oldest_first(parts: Sequence[Recording]) -> list[Recording]:
    return sorted(parts, key=lambda part: (part.span.end, part.start))


def _merged(series: Sequence[np.ndarray | None], offsets: Sequence[int], source: np.ndarray) -> np.ndarray | None:
    """One series whose step j comes from `series[source[j]]`, which begins at its offset."""
    model = next((each for each in series if each is not None), None)
    if model is None:
        return None
    merged = np.full((len(source), *model.shape[1:]), False if model.dtype == bool else np.nan, dtype=model.dtype)
    for i, (values, offset) in enumerate(zip(series, offsets, strict=True)):
        if values is not None:
            own = np.flatnonzero(source[offset : offset + len(values)] == i)
            merged[offset + own] = values[own]
    return merged


def _intervals(parts: Sequence[Recording]) -> VendorIntervals | None:
    marked = [(part.intervals, parts[i + 1 :]) for i, part in enumerate(parts) if part.intervals]

    def kept(kind: str) -> tuple[Span, ...]:
        spans = ((span, newer) for intervals, newer in marked for span in getattr(intervals, kind))
        return tuple(sorted(span for span, newer in spans if not any(p.span.holds(span.midpoint) for p in newer)))

    return VendorIntervals(marked[0][0].software, kept("sleep"), kept("rest"), kept("excluded")) if marked else None


def _notices(parts: Sequence[Recording], source: np.ndarray) -> list[str]:
    overlap = sum(len(part.activity) for part in parts) - np.count_nonzero(source >= 0)
    overlap_text = duration_text(int(overlap) * parts[0].epoch_s)
    return [f"The joined files overlap by {overlap_text}. There, the one that ends later is used."] if overlap else []
