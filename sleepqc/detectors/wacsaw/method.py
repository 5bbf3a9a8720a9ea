"""WACSAW (Vandegriffe, Samaranayake & Thimgan 2025), reconstructed from the paper's prose."""

import numpy as np

from sleepqc.detectors.interface import Flag
from sleepqc.detectors.wacsaw import distance
from sleepqc.detectors.wacsaw.classify import characteristic_moduli, classify, overlap_flag
from sleepqc.detectors.wacsaw.energy import histograms, transport_energies
from sleepqc.detectors.wacsaw.merging import merge
from sleepqc.detectors.wacsaw.settings import WACSAW, WacsawSettings
from sleepqc.detectors.wacsaw.steps import Classified
from sleepqc.recording import FloatArray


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
