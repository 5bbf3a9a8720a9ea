"""Transport energy: how far a piece of movement is from perfect stillness."""

import numpy as np

from sleepqc.detectors.wacsaw.settings import ENERGY, EnergySettings
from sleepqc.recording import FloatArray, IntArray

SUMS_AT_ONCE = 20_000  # so that the arrays stay in the processor's cache


def transport_energies(values: FloatArray, segments: IntArray, settings: EnergySettings = ENERGY) -> FloatArray:
    """A row for each segment: the order-20 distances to a point mass at 0 of subsegments drawn at random.

    The paper does not say how it draws: here the start is uniform, and then the length, from a fixed seed.
    """
    scaled, peaks = np.zeros(len(values)), np.zeros(len(segments))
    for i, (first, end) in enumerate(segments.tolist()):
        size = np.abs(_trimmed(values[first:end], settings.trimmed_percent))
        peaks[i] = size.max()
        scaled[first:end] = size / (peaks[i] or 1)
    random = np.random.default_rng(settings.seed)
    firsts = random.integers(segments[:, :1], segments[:, 1:], (len(segments), settings.draws))
    ends = random.integers(firsts, segments[:, 1:]) + 1
    sums = range_sums(scaled**settings.order, firsts.ravel(), ends.ravel()).reshape(firsts.shape)
    return np.asarray(peaks[:, None] * (sums / (ends - firsts)) ** (1 / settings.order))


def range_sums(terms: FloatArray, firsts: IntArray, ends: IntArray) -> FloatArray:
    """The sum of each [first, end), from a binary tree of partial sums.

    Differences of prefix sums will not do: after one large 20th power, small ones vanish in the running total.
    """
    tree = [np.append(terms, 0)]  # the spare 0 is what an index at the very end reads
    while len(level := tree[-1]) > 2:
        tree.append(np.append(level[:-1:2] + level[1::2], 0))
    sums = np.zeros(len(firsts))
    for at in range(0, len(sums), SUMS_AT_ONCE):
        part = slice(at, at + SUMS_AT_ONCE)
        first, end = firsts[part], ends[part]
        for level in tree:
            if not (unfinished := first < end).any():
                break
            sums[part] += level[first] * (first & unfinished) + level[end - 1] * (end & unfinished)
            first, end = (first + 1) >> 1, end >> 1
    return sums


def histograms(energies: FloatArray, settings: EnergySettings = ENERGY) -> tuple[FloatArray, IntArray]:
    """Logarithmic bin edges, and each segment's draws per bin. The first bin also takes everything below it."""
    moving = energies[energies > settings.lowest_bin]
    low = (np.percentile(moving, 0.2) if len(moving) else settings.lowest_bin) / 1.5
    high = 1.1 * energies.max(initial=10 * low)
    place = np.log(np.maximum(energies, low) / low) / np.log(high / low)
    cells = (place * settings.bins).astype(np.int64) + settings.bins * np.arange(len(energies))[:, None]
    counts = np.bincount(cells.ravel(), minlength=len(energies) * settings.bins)
    return np.geomspace(low, high, settings.bins + 1), counts.reshape(-1, settings.bins)


def _trimmed(values: FloatArray, percent: float) -> FloatArray:
    """The values, with 0 beyond the two percentiles. By rank: np.percentile is slow on thousands of short pieces."""
    ordered = np.sort(values)
    rank = min(int(np.ceil(percent * (len(values) - 1) / 100)), (len(values) - 1) // 2)
    return np.where((values < ordered[rank]) | (values > ordered[-1 - rank]), 0, values)
