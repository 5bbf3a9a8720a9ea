"""The series that stand for one piece of raw samples."""

import numpy as np
import scipy
from numpy.typing import NDArray

from sleepqc.clock import MINUTE
from sleepqc.readers.raw.timeline import Piece
from sleepqc.recording import ANGLE_EPOCH_S, FloatArray, IntArray

MOVEMENT_EPOCH_S = 5
NOISE_FLOOR_G = 0.02  # a GENEActiv at rest has 0.013
MEDIAN_S = 5
MEDIAN_RATE_HZ = 10

# DPSleep's spectral power, with the constants of the authors' code.
BLOCK_SAMPLES = 256
FFT_LENGTH = 1024
BAND_HZ = (0.3, 25.0)
VIGOROUS_ABOVE_HZ = 1.2
VIGOROUS_G2_PER_HZ = 0.05


def features(piece: Piece, rate_hz: float) -> dict[str, FloatArray]:
    """Series by name, each covering the whole piece at its own step, and NaN where it has no samples."""
    samples = piece.samples
    bounds = np.searchsorted(samples.times, np.arange(piece.minutes * MINUTE + 1))
    counts = np.diff(bounds)
    sums, squares = _sums(samples.xyz, bounds), _sums(samples.xyz**2, bounds)
    series = {
        "samples": _pooled(counts.astype(np.float64), MINUTE),
        "second_means": _ratio(sums, counts).T,
        "angle": _angle(piece, counts),
        "sd": np.sqrt(_variance(counts, sums, squares, MINUTE)).T,
        "activity": _movement_mg(_variance(counts, sums, squares, MOVEMENT_EPOCH_S)),
    }
    series |= {role: _means(values, bounds[::MINUTE]) for role, values in samples.channels.items()}
    return series | _minute_power(samples.xyz, bounds[::MINUTE], rate_hz)


def _movement_mg(variances: FloatArray) -> FloatArray:
    """Each minute's mean over its 5 s epochs of sqrt(max(var x + var y + var z - noise floor², 0)).

    A variance ignores a sensor's offset, and has the same expectation however densely the movement is sampled.
    """
    above_noise = 1000 * np.sqrt(np.maximum(variances.sum(axis=0) - NOISE_FLOOR_G**2, 0))
    return _means(above_noise, np.arange(0, len(above_noise) + 1, MINUTE // MOVEMENT_EPOCH_S))


def _angle(piece: Piece, counts: IntArray) -> FloatArray:
    """The arm angle of van Hees et al. (2015), with the medians taken on ten samples a second whatever the rate."""
    times, reach = piece.samples.times, MEDIAN_S * MEDIAN_RATE_HZ // 2
    ticks = np.arange(-reach, len(counts) * MEDIAN_RATE_HZ + reach) / MEDIAN_RATE_HZ
    nearest = np.interp(ticks, times, np.arange(len(times), dtype=np.float64)).round().astype(np.int64)
    x, y, z = (scipy.ndimage.median_filter(axis[nearest], 2 * reach + 1)[reach:-reach] for axis in piece.samples.xyz)
    degrees = np.degrees(np.arctan2(z, np.sqrt(x * x + y * y)))
    means = degrees.reshape(-1, ANGLE_EPOCH_S * MEDIAN_RATE_HZ).mean(axis=1)
    return np.where(counts.reshape(-1, ANGLE_EPOCH_S).any(axis=1), means, np.nan)


def _minute_power(xyz: FloatArray, bounds: IntArray, rate_hz: float) -> dict[str, FloatArray]:
    """DPSleep's `power`, `power_with_mean` and `vigorous` for each minute (Rahimi-Eichi et al. 2021).

    Minute i has the samples xyz[:, bounds[i]:bounds[i + 1]].
    Welch's method on Hamming blocks that do not overlap. Where the rate is too low for a block of 256 samples in a
    minute, which DPSleep does not provide for, a block lasts 20 s. NaN for a minute without a whole block.
    """
    block = BLOCK_SAMPLES if rate_hz * MINUTE >= BLOCK_SAMPLES else round(rate_hz * MINUTE / 3)
    window = np.hamming(block).astype(np.float32)
    hertz = scipy.fft.rfftfreq(FFT_LENGTH, 1 / rate_hz)
    one_sided = np.r_[1, np.full(len(hertz) - 2, 2), 1] / (rate_hz * float(window @ window))
    in_band = (hertz >= BAND_HZ[0]) & (hertz < BAND_HZ[1])
    of_constant = scipy.fft.rfft(window, FFT_LENGTH)

    n_blocks = np.diff(bounds) // block
    densities = np.full((2, len(n_blocks), 3, len(hertz)), np.nan)
    for minute in np.flatnonzero(n_blocks):
        blocks = xyz[:, bounds[minute] : bounds[minute] + n_blocks[minute] * block].reshape(3, -1, block)
        means = blocks.mean(axis=2, keepdims=True)
        # Single precision is twice as fast, and exact enough once gravity is out.
        spectra = scipy.fft.rfft((blocks - means).astype(np.float32) * window, FFT_LENGTH)
        densities[0, minute] = _summed_squares(spectra)
        spectra += means.astype(np.float32) * of_constant
        densities[1, minute] = _summed_squares(spectra)
    densities *= one_sided / np.maximum(n_blocks, 1)[:, None, None]
    power, power_with_mean = np.linalg.norm(densities[..., in_band].mean(axis=3), axis=2)
    vigorous = (densities[1][..., hertz > VIGOROUS_ABOVE_HZ] > VIGOROUS_G2_PER_HZ).any(axis=(1, 2))
    return {"power": power, "power_with_mean": power_with_mean, "vigorous": vigorous.astype(np.float64)}


def _summed_squares(spectra: NDArray[np.complex64]) -> NDArray[np.float32]:
    """The squared magnitudes of (axes, blocks, bins), summed over the blocks."""
    parts = spectra.view(np.float32)
    sums: NDArray[np.float32] = np.einsum("abf,abf->af", parts, parts)
    return sums[:, ::2] + sums[:, 1::2]


def _variance(counts: IntArray, sums: FloatArray, squares: FloatArray, epoch_s: int) -> FloatArray:
    """Each axis's sample variance over epochs, from the totals of each second."""
    n = counts.reshape(-1, epoch_s).sum(axis=1)
    about_mean = _pooled(squares, epoch_s) - _ratio(_pooled(sums, epoch_s) ** 2, n)
    return _ratio(np.maximum(about_mean, 0), n - 1)


def _means(values: FloatArray, bounds: IntArray) -> FloatArray:
    known = ~np.isnan(values)
    if known.all():
        return _ratio(_sums(values, bounds), np.diff(bounds))
    return _ratio(_sums(np.where(known, values, 0), bounds), _sums(known.astype(np.float64), bounds))


def _sums(values: FloatArray, bounds: IntArray) -> FloatArray:
    """Totals of values[..., bounds[i]:bounds[i + 1]]."""
    filled = np.diff(bounds) > 0
    sums = np.zeros((*values.shape[:-1], len(filled)))
    if filled.any():
        sums[..., filled] = np.add.reduceat(values[..., : bounds[-1]], bounds[:-1][filled], axis=-1)
    return sums


def _pooled(per_second: FloatArray, epoch_s: int) -> FloatArray:
    return np.asarray(per_second.reshape(*per_second.shape[:-1], -1, epoch_s).sum(axis=-1))


def _ratio(totals: FloatArray, counts: IntArray | FloatArray) -> FloatArray:
    return totals / np.where(counts > 0, counts, np.nan)
