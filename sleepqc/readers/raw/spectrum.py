"""DPSleep's spectral power of each minute (Rahimi-Eichi et al. 2021, with the constants of the authors' code)."""

import numpy as np
import scipy
from numpy.typing import NDArray

from sleepqc.clock import MINUTE
from sleepqc.recording import FloatArray, IntArray

BLOCK_SAMPLES = 256
FFT_LENGTH = 1024
BAND_HZ = (0.3, 25.0)
VIGOROUS_ABOVE_HZ = 1.2
VIGOROUS_G2_PER_HZ = 0.05


def minute_power(xyz: FloatArray, bounds: IntArray, rate_hz: float) -> dict[str, FloatArray]:
    """`power`, `power_with_mean` and `vigorous` of the minutes whose samples are xyz[:, bounds[i]:bounds[i + 1]].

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
