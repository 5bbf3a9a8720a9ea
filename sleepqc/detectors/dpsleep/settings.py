"""DPSleep's thresholds. A window of k minutes holds k + 1 values: the minute itself, and k after or before it."""

from dataclasses import dataclass

from sleepqc.detectors.settings import setting


@dataclass(frozen=True)
class DPSleepSettings:
    off_wrist_sd_g: float = setting(0.018525, "Raw data: off wrist below an SD of (g)", 0.0, 0.1)
    join_gap_min: int = setting(120, "Join sleep closer than (min)", 0, 360)
    press_reach_min: int = setting(60, "Use button presses within (min)", 0, 180)
    low_run_rule: bool = setting(False, "Need over 45 min of unbroken low activity")
    noon_rule: bool = setting(False, "Prefer a night to a longer afternoon sleep")
    keep_mean: bool = setting(False, "Raw data: keep gravity in the spectrum")
    vigorous_rule: bool = setting(False, "Raw data: count vigorous minutes as awake")

    min_worn_min: int = 16 * 60
    class_window_min: int = 15
    long_window_min: int = 100
    short_window_min: int = 60
    smoothing_window_min: int = 90
    smoothing_share: float = 0.75
    hole_min: int = 2
    still_gap_min: int = 300  # the longest off-wrist gap that may be very still sleep
    nap_window_min: int = 15
    nap_share: float = 0.9
    nap_smoothing_min: int = 25
    nap_smoothing_share: float = 0.5
    min_nap_min: int = 14  # the least that the rule gives away from the ends, where its windows shorten
    naps_a_day: int = 2
    low_run_over_min: int = 45
    evening_from_h: int = 6  # after the day's boundary, so 18:00 for most people
    fallback_off_min: int = 120


DPSLEEP = DPSleepSettings()
