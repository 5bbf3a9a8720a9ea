"""WACSAW's Wasserstein series of two simulated days, against a call of scipy for each second."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.stats import wasserstein_distance

from benchmarks.speed.figure import Figure, faster, medians
from sleepqc.clock import DAY
from sleepqc.detectors.wacsaw.distance import tilt_differences, wasserstein_series
from sleepqc.detectors.wacsaw.settings import WACSAW
from tests.raw_data import simulated_samples

NIGHTS = (("4 23:00", "5 07:00"), ("5 23:30", "6 06:45"))
SCIPY_EVERY_S = 50


def measure(scratch: Path) -> Iterator[Figure]:
    samples = simulated_samples(NIGHTS, "4 12:00", "6 12:00", rate_hz=10)
    for rate_hz in (1, 10):
        yield _figure(tilt_differences(samples.reshape(2 * DAY * rate_hz, -1, 3).mean(axis=1)), rate_hz)


def _figure(movement: np.ndarray, rate_hz: int) -> Figure:
    """At either rate the windows last five minutes, and there is a distance for each second."""
    window = WACSAW.window_s * rate_hz
    seconds = range(window, len(movement) - window + 1, rate_hz)
    timed = seconds[::SCIPY_EVERY_S]

    def by_scipy() -> list[float]:
        return [wasserstein_distance(movement[t - window : t], movement[t : t + window]) for t in timed]

    np.testing.assert_allclose(wasserstein_series(movement, window, rate_hz)[timed], by_scipy(), rtol=1e-10)
    ours_s, scipy_s = medians(lambda: wasserstein_series(movement, window, rate_hz), by_scipy, rounds=5)
    baseline = f"scipy each second, scaled up from every {SCIPY_EVERY_S}th"
    scipy_s *= len(seconds) / len(timed)
    return faster(100, f"Wasserstein series, 48 h at {rate_hz} Hz", ours_s, baseline, scipy_s)
