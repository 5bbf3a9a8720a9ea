"""The minutes that may be sleep or a nap."""

from sleepqc.detectors.dpsleep.settings import DPSleepSettings
from sleepqc.detectors.dpsleep.windows import window_means, window_sums
from sleepqc.minutes import runs
from sleepqc.recording import BoolArray, FloatArray


def sleep_candidates(score: FloatArray, off: BoolArray, settings: DPSleepSettings) -> BoolArray:
    """The minutes whose score is not negative over a long window on one side and a short one on the other."""
    long_after, long_before = window_sums(score, settings.long_window_min)
    short_after, short_before = window_sums(score, settings.short_window_min)
    return ~off & (((long_after >= 0) & (short_before >= 0)) | ((long_before >= 0) & (short_after >= 0)))


def provisional_sleep(candidates: BoolArray, off: BoolArray, settings: DPSleepSettings) -> BoolArray:
    """Drops short runs of candidates, widens long ones by 22 minutes, and so closes gaps of up to 44."""
    after, before = window_means(candidates, settings.smoothing_window_min)
    return ~off & ((after > settings.smoothing_share) | (before > settings.smoothing_share))


def still_gaps(off: BoolArray, low: BoolArray, settings: DPSleepSettings) -> BoolArray:
    """The off-wrist gaps with low activity on both sides, which must not split a night.

    The paper asks its raters to read such gaps of up to 150 minutes as sleep; the authors' code has no such step.
    """
    after, before = window_sums(low, settings.class_window_min)
    gaps = off.copy()
    for first, end in runs(off):
        gaps[first:end] = end - first <= settings.still_gap_min and before[first] > 0 and after[end - 1] > 0
    return gaps


def nap_minutes(low: BoolArray, settings: DPSleepSettings) -> BoolArray:
    """The minutes in a quarter of an hour or more of nearly unbroken low activity."""
    after, before = window_means(low, settings.nap_window_min)
    quiet = (after > settings.nap_share) | (before > settings.nap_share)
    after, before = window_means(quiet, settings.nap_smoothing_min)
    share = settings.nap_smoothing_share
    return ((after > share) & (before > 0)) | ((after > 0) & (before > share))
