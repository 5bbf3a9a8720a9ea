"""Movement from posture, its Wasserstein time series, and the peaks of that series. NaN marks a gap throughout."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sleepqc.minutes import runs
from sleepqc.recording import FloatArray, IntArray

LONGEST_PLAIN_WINDOW = 64  # up to here, as for counts, sorting every window afresh is quicker than loading numba
WINDOWS_AT_ONCE = 2000


def tilt_differences(second_means: FloatArray) -> FloatArray:
    """The change in tilt from one second to the next, in radians; 0 at the start and after each gap.

    The paper does not mention averaging, but its energy limits only make sense on one-second means.
    """
    x, y, z = second_means.astype(np.float64).T
    tilt = np.where(np.isfinite(second_means).all(axis=1), np.arctan2(z, np.hypot(x, y)), np.nan)
    return np.where(np.isnan(tilt), np.nan, np.nan_to_num(np.diff(tilt, prepend=np.nan)))


def wasserstein_series(values: FloatArray, window: int, step: int = 1) -> FloatArray:
    """The order-1 distance between the `window` values before each index and those from it on (eq. 3).

    NaN where either window would reach past an end or into a gap. With several values a second, a `step` of that
    many gives a distance for each second, and NaN in between.
    """
    series = np.full(len(values), np.nan)
    for first, end in runs(np.isfinite(values), 2 * window):
        series[first + window : end - window + 1 : step] = _distances(values[first:end].astype(float), window, step)
    return series


def thresholds(series: FloatArray, block: int, percentile: float) -> tuple[IntArray, FloatArray]:
    """The blocks' edges, and each block's threshold: NaN if it has no distances.

    The paper's formula is in an appendix that we lack. A last block of under half the length joins the one before.
    """
    count = max(1, (len(series) + block // 2) // block)
    edges = np.append(np.arange(count) * block, len(series))
    known = [part[~np.isnan(part)] for part in np.split(series, edges[1:-1])]
    return edges, np.array([np.percentile(part, percentile) if len(part) else np.nan for part in known])


def change_points(series: FloatArray, edges: IntArray, levels: FloatArray) -> IntArray:
    """The highest point of each run above the threshold; the first, if tied."""
    above = series > np.repeat(levels, np.diff(edges))
    return np.array([first + series[first:end].argmax() for first, end in runs(above)], dtype=np.int64)


def segments_between(values: FloatArray, cuts: IntArray) -> IntArray:
    """A row of [first, end) for each piece that the cuts and the gaps leave."""
    pieces: list[tuple[int, int]] = []
    for first, end in runs(~np.isnan(values)):
        inside = cuts[np.searchsorted(cuts, first, "right") : np.searchsorted(cuts, end)]
        pieces += pairwise([first, *inside.tolist(), end])
    return np.array(pieces, dtype=np.int64).reshape(-1, 2)


def without_scraps(values: FloatArray, min_length: int) -> FloatArray:
    """The values, with runs between gaps that are too short to have a distribution made part of the gap."""
    kept = np.full(len(values), np.nan)
    for first, end in runs(np.isfinite(values), min_length):
        kept[first:end] = values[first:end]
    return kept


def _distances(values: FloatArray, window: int, step: int) -> FloatArray:
    if window > LONGEST_PLAIN_WINDOW:
        from sleepqc.detectors.wacsaw.kernel import sliding_distances

        return sliding_distances(values, window, step)
    windows = sliding_window_view(values, window)
    parts = []
    for first in range(0, len(windows) - window, WINDOWS_AT_ONCE):
        ordered = np.sort(windows[first : first + WINDOWS_AT_ONCE + window])
        parts.append(np.abs(ordered[window:] - ordered[:-window]).mean(axis=1))
    return np.concatenate(parts)[::step]
