"""Removes the cuts across which movement varies alike."""

import numpy as np
import scipy

from sleepqc.detectors.wacsaw.settings import MERGING, MergeSettings
from sleepqc.recording import FloatArray, IntArray


def merge(movement: FloatArray, segments: IntArray, settings: MergeSettings = MERGING) -> IntArray:
    """The segments after testing each, left to right, against the merged one before it, but never across a gap.

    The order is our choice, as is testing no more than the last `memory_s` of the merged segment.
    """
    merged: list[list[int]] = []
    for first, end in _without_slivers(segments, settings.min_segment_s):
        if merged and merged[-1][1] == first:
            before = movement[max(merged[-1][0], first - settings.memory_s) : first]
            if levene_p(typical(before, settings), typical(movement[first:end], settings)) >= settings.alpha:
                merged[-1][1] = end
                continue
        merged.append([first, end])
    return np.array(merged, dtype=np.int64).reshape(-1, 2)


def typical(movement: FloatArray, settings: MergeSettings = MERGING) -> FloatArray:
    """A segment without its outliers. The values keep their signs, which the paper leaves open."""
    if len(movement) <= settings.unfiltered_s:
        return movement
    size = np.abs(movement)
    # By rank, here and for the median, since numpy's own are slow on thousands of short pieces.
    rank = int(settings.kept_percentile * (len(size) - 1) / 100)
    small = movement[size <= np.partition(size, rank)[rank]]
    deviation = np.abs(small - small.mean())
    # Where all deviations are equal, rounding can put every one of them a hair beyond the SD.
    return np.asarray(small[deviation <= max(small.std(), deviation.min())])


def levene_p(a: FloatArray, b: FloatArray) -> float:
    """Levene's test about the median. The upper tail is exact enough in float64, without the paper's long floats."""
    za, zb = np.abs(a - _median(a)), np.abs(b - _median(b))
    freedom = len(a) + len(b) - 2
    between = len(a) * len(b) / (len(a) + len(b)) * float(za.mean() - zb.mean()) ** 2
    within = float(len(a) * za.var() + len(b) * zb.var())
    if within == 0:
        return float(between == 0)
    return float(scipy.special.fdtrc(1, freedom, freedom * between / within))


def _median(values: FloatArray) -> float:
    ordered, middle = np.sort(values), len(values) // 2
    return float(ordered[middle] + ordered[-1 - middle]) / 2


def _without_slivers(segments: IntArray, min_length: int) -> list[list[int]]:
    kept: list[list[int]] = []
    for first, end in segments.tolist():
        if kept and kept[-1][1] == first and end - first < min_length:
            kept[-1][1] = end
        else:
            kept.append([first, end])
    return kept
