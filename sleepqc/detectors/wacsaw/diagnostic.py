"""The Wasserstein series and transport energies of minute counts. This is not WACSAW, and it scores nothing."""

from dataclasses import dataclass

from sleepqc.clock import DAY, MINUTE
from sleepqc.detectors.wacsaw import distance
from sleepqc.detectors.wacsaw.energy import histograms, transport_energies
from sleepqc.detectors.wacsaw.settings import EnergySettings
from sleepqc.detectors.wacsaw.steps import Segmentation
from sleepqc.minutes import Minutes


@dataclass(frozen=True)
class DiagnosticSettings:
    window_min: int = 60
    block_min: int = 2 * DAY // MINUTE
    threshold_percentile: float = 60.0
    min_run_min: int = 5


DIAGNOSTIC = DiagnosticSettings()
COUNT_ENERGY = EnergySettings(draws=100, bins=60, lowest_bin=1.0)


def diagnose(counts: Minutes) -> Segmentation:
    """The segments of counts, which already measure movement and are not differenced. NaN marks unworn minutes.

    Every cut is kept: Levene's test at WACSAW's level needs far more values than a segment has minutes.
    """
    values = distance.without_scraps(counts.values, DIAGNOSTIC.min_run_min)
    distances = distance.wasserstein_series(values, DIAGNOSTIC.window_min)
    block_edges, thresholds = distance.thresholds(distances, DIAGNOSTIC.block_min, DIAGNOSTIC.threshold_percentile)
    cuts = distance.change_points(distances, block_edges, thresholds)
    segments = distance.segments_between(values, cuts)
    energies = transport_energies(values, segments, COUNT_ENERGY)
    bin_edges, draws = histograms(energies, COUNT_ENERGY)
    return Segmentation(
        start=counts.start,
        step_s=MINUTE,
        window=DIAGNOSTIC.window_min,
        values=values,
        distances=distances,
        block_edges=block_edges,
        thresholds=thresholds,
        cuts=cuts,
        segments=segments,
        energy=energies.mean(axis=1),
        bin_edges=bin_edges,
        histograms=draws,
    )
