"""The Wasserstein series and transport energies of minute counts. This is not WACSAW, and it scores nothing."""

from dataclasses import dataclass

import numpy as np

from sleepqc.clock import DAY, MINUTE
from sleepqc.detectors.wacsaw import distance
from sleepqc.detectors.wacsaw.energy import histograms, transport_energies
from sleepqc.detectors.wacsaw.settings import EnergySettings
from sleepqc.detectors.wacsaw.steps import Segmentation
from sleepqc.minutes import Minutes, runs
from sleepqc.recording import FloatArray


@dataclass(frozen=True)
class DiagnosticSettings:
    window_min: int = 60
    block_min: int = 2 * DAY // MINUTE
    threshold_percentile: float = 60.0
    min_run_min: int = 5
    bridged_min: int = 60  # the longest gap that is bridged


DIAGNOSTIC = DiagnosticSettings()
# WACSAW's order of 20 gives nearly a piece's highest count, and a night's is as high as a quiet afternoon's.
COUNT_ENERGY = EnergySettings(order=1, trimmed_percent=0, draws=100, bins=40, lowest_bin=0.1)


def diagnose(counts: Minutes) -> Segmentation:
    """The segments of counts, which already measure movement and are not differenced. NaN marks unworn minutes.

    Distances are between log counts, since on plain counts the bursts of the day dwarf the edges of sleep. Energies
    are turned back into counts. Every cut is kept: Levene's test at WACSAW's level needs far more values than a
    segment has minutes.
    """
    logs = distance.without_scraps(_bridged(np.log1p(np.maximum(counts.values, 0))), DIAGNOSTIC.min_run_min)
    distances = distance.wasserstein_series(logs, DIAGNOSTIC.window_min)
    block_edges, thresholds = distance.thresholds(distances, DIAGNOSTIC.block_min, DIAGNOSTIC.threshold_percentile)
    cuts = distance.change_points(distances, block_edges, thresholds)
    segments = distance.segments_between(logs, cuts)
    energies = np.expm1(transport_energies(logs, segments, COUNT_ENERGY))
    bin_edges, draws = histograms(energies, COUNT_ENERGY)
    return Segmentation(
        start=counts.start,
        step_s=MINUTE,
        window=DIAGNOSTIC.window_min,
        values=counts.values,
        distances=distances,
        block_edges=block_edges,
        thresholds=thresholds,
        cuts=cuts,
        segments=segments,
        energy=energies.mean(axis=1),
        bin_edges=bin_edges,
        histograms=draws,
    )


def _bridged(values: FloatArray) -> FloatArray:
    """The values, with a straight line across each short gap.

    People take the watch off to wash just after they get up, and a gap would blank a whole window on each side.
    """
    bridged = values.copy()
    for first, end in runs(np.isnan(values)):
        if first > 0 and end < len(values) and end - first <= DIAGNOSTIC.bridged_min:
            bridged[first - 1 : end + 1] = np.linspace(values[first - 1], values[end], end - first + 2)
    return bridged
