"""Sleep or wake for each segment, and whether the energies leave room for doubt."""

import numpy as np

from sleepqc.clock import duration_text
from sleepqc.detectors.interface import Flag
from sleepqc.detectors.wacsaw.settings import OVERLAP, WacsawSettings
from sleepqc.recording import BoolArray, FloatArray, IntArray


def characteristic_moduli(movement: FloatArray, segments: IntArray, max_frequency: int) -> FloatArray:
    """A row for each segment: |mean of exp(j xi d)| at xi = 0, 1, ... per radian (eq. 5). The grid is our choice."""
    moduli = np.ones((len(segments), max_frequency + 1))
    for row, (first, end) in zip(moduli, segments.tolist(), strict=True):
        step = np.exp(1j * movement[first:end])
        power = np.ones_like(step)
        for frequency in range(1, len(row)):
            power *= step
            row[frequency] = abs(power.sum()) / len(step)
    return moduli


def classify(energy: FloatArray, moduli: FloatArray, settings: WacsawSettings) -> tuple[BoolArray, FloatArray]:
    """Which segments are asleep, and the sleep and wake centres. A centre that no segment seeds is NaN.

    Each segment takes the nearer centre, and wake on a tie. Without both centres, energy alone decides.
    """
    quiet = energy < settings.sleep_energy_rad
    seeds = (quiet, ~quiet & (energy <= settings.wake_energy_rad))
    centres = np.array(
        [moduli[seed].mean(axis=0) if seed.any() else np.full(moduli.shape[1], np.nan) for seed in seeds]
    )
    if np.isnan(centres).any():
        return quiet, centres
    to_sleep, to_wake = (np.linalg.norm(moduli - centre, axis=1) for centre in centres)
    return to_sleep < to_wake, centres


def overlap_flag(energies: FloatArray, seconds: IntArray, limit: float) -> Flag | None:
    """A flag if the limit runs through the quiet segments' histograms rather than through a valley beside them.

    The paper suggests this check and gives no rule. Measuring against quiet time alone treats a lone night and a
    whole day alike.
    """
    quiet = energies < limit * OVERLAP.near_factor
    near = quiet & (energies >= limit / OVERLAP.near_factor)
    quiet_s, near_s = (float(seconds @ draws.mean(axis=1)) for draws in (quiet, near))
    if near_s < max(OVERLAP.min_near_s, OVERLAP.min_share * quiet_s):
        return None
    return Flag(
        "energy_overlap",
        f"WACSAW's energy histograms overlap near the {limit:g} line: {duration_text(round(near_s))} "
        f"({near_s / quiet_s:.0%} of the quiet time) lies close to it, so sleep and wake are hard to tell apart.",
    )
