"""WACSAW's settings. Energies and tilt differences are in radians."""

from dataclasses import dataclass

from sleepqc.clock import DAY, HOUR, MINUTE
from sleepqc.detectors.settings import setting


@dataclass(frozen=True)
class WacsawSettings:
    window_s: int = setting(300, "Window on each side of a cut (s)", 30, 1800)
    threshold_percentile: float = setting(60.0, "Threshold for cuts (percentile)", 10, 95)
    sleep_energy_rad: float = setting(0.015, "Likely sleep below this energy (rad)", 0.001, 0.2)
    wake_energy_rad: float = setting(0.1, "Likely wake up to this energy (rad)", 0.01, 1)
    join_min: int = setting(30, "Join sleep less than this far apart (min)", 1, 180)

    block_s: int = 2 * DAY  # each has a threshold of its own
    min_run_s: int = MINUTE  # a shorter scrap between gaps is left unscored
    max_frequency_per_rad: int = 100  # of the characteristic functions
    min_worn_s: int = 4 * HOUR
    min_episode_min: int = 15
    max_bridged_s: int = 4 * HOUR  # not worn, with sleep on both sides


@dataclass(frozen=True)
class MergeSettings:
    min_segment_s: int = 3
    unfiltered_s: int = 30
    kept_percentile: float = 75.0
    alpha: float = 1e-25
    memory_s: int = DAY  # of the merged segment, so that one which never ends costs linear time


@dataclass(frozen=True)
class EnergySettings:
    order: int = 20
    trimmed_percent: float = 2.5  # at each end
    draws: int = 1000
    seed: int = 0
    bins: int = 90
    lowest_bin: float = 1e-4  # histograms are logarithmic, and an energy can be 0


@dataclass(frozen=True)
class OverlapSettings:
    near_factor: float = 1.25  # either side of the sleep limit
    min_share: float = 0.2  # of the time that is near the limit or below it
    min_near_s: int = 30 * MINUTE


WACSAW = WacsawSettings()
MERGING = MergeSettings()
ENERGY = EnergySettings()
OVERLAP = OverlapSettings()
