"""WACSAW (Vandegriffe, Samaranayake & Thimgan 2025), reconstructed from the paper's prose."""

import numpy as np
import scipy

from sleepqc.clock import duration_text
from sleepqc.detectors.interface import Flag
from sleepqc.detectors.wacsaw import distance
from sleepqc.detectors.wacsaw.energy import histograms, transport_energies
from sleepqc.detectors.wacsaw.settings import MERGING, OVERLAP, WACSAW, WacsawSettings
from sleepqc.detectors.wacsaw.steps import Classified
from sleepqc.recording import BoolArray, FloatArray, IntArray


def wacsaw(
    start: int, second_means: FloatArray, settings: WacsawSettings = WACSAW
) -> tuple[Classified, tuple[Flag, ...]]:
    """Cuts one-second means of x, y and z into segments, and calls each sleep or wake.

    The paper knows no gaps. Here a NaN second is one, and no window or segment spans it.
    """
    movement = distance.without_scraps(distance.tilt_differences(second_means), settings.min_run_s)
    distances = distance.wasserstein_series(movement, settings.window_s)
    block_edges, thresholds = distance.thresholds(distances, settings.block_s, settings.threshold_percentile)
    cuts = distance.change_points(distances, block_edges, thresholds)
    segments = merge(movement, distance.segments_between(movement, cuts))
    energies = transport_energies(movement, segments)
    energy = energies.mean(axis=1)
    bin_edges, counts = histograms(energies)
    moduli = characteristic_moduli(movement, segments, settings.max_frequency_per_rad)
    asleep, centres = classify(energy, moduli, settings)
    steps = Classified(
        start=start,
        step_s=1,
        window=settings.window_s,
        values=movement,
        distances=distances,
        block_edges=block_edges,
        thresholds=thresholds,
        cuts=cuts,
        segments=segments,
        energy=energy,
        bin_edges=bin_edges,
        histograms=counts,
        sleep_energy=settings.sleep_energy_rad,
        moduli=moduli,
        centres=centres,
        asleep=asleep,
    )
    flags = [overlap_flag(energies, steps.seconds, settings.sleep_energy_rad)]
    if steps.scorable and np.isnan(centres[1, 0]):
        flags.append(Flag("no_wake_seed", "WACSAW found no quiet wake to learn from, so it went by energy alone."))
    return steps, tuple(filter(None, flags))


def merge(movement: FloatArray, segments: IntArray) -> IntArray:
    """The segments without the cuts across which movement varies alike. None is merged across a gap.

    Testing each, left to right, against the last `memory_s` of the merged segment before it is our choice.
    """
    merged: list[list[int]] = []
    for first, end in _without_slivers(segments, MERGING.min_segment_s):
        if merged and merged[-1][1] == first:
            before = movement[max(merged[-1][0], first - MERGING.memory_s) : first]
            if levene_p(typical(before), typical(movement[first:end])) >= MERGING.alpha:
                merged[-1][1] = end
                continue
        merged.append([first, end])
    return np.array(merged, dtype=np.int64).reshape(-1, 2)


def typical(movement: FloatArray) -> FloatArray:
    """A segment without its outliers. The values keep their signs, which the paper leaves open."""
    if len(movement) <= MERGING.unfiltered_s:
        return movement
    size = np.abs(movement)
    # By rank, here and for the median, since numpy's own are slow on thousands of short pieces.
    rank = int(MERGING.kept_percentile * (len(size) - 1) / 100)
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
