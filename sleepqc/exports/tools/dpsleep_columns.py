"""The 47 columns that DPSleep's table has twice. Those that are not given a value here stay empty."""

import numpy as np

from sleepqc.clock import MINUTE, Span
from sleepqc.exports.table import ExportRow
from sleepqc.minutes import runs
from sleepqc.recording import BoolArray
from sleepqc.variables import Series
from sleepqc.variables.dpsleep import IMMOBILE_UP_TO, DPSleepVariables

HALF = (
    *("bed_start", "bed_up", "sleep_start", "sleep_wake", "bed_dur", "sleep_dur", "off_wrist", "sleep_lat"),
    *("light_nbout", "light_mins", "phone_nbout", "phone_mins", "sleep_glat"),
    *("sleep_imob_old", "sleep_nphase_old", "sleep_mphase_old", "actual_sleep_time", "actual_wake_time"),
    *("sleep_bout_num", "wake_bout_num", "sleep_bout_mn", "wake_bout_mn", "sleep_eff"),
    *("sleep_imob_mins", "sleep_move_mins", "sleep_imob_per", "sleep_move_per"),
    *("sleep_phase_num", "sleep_phase1_num", "sleep_phase_per", "sleep_frag_inx"),
    *("nap1_str", "nap1_stp", "nap1_durn", "nap2_str", "nap2_stp", "nap2_durn"),
    *("walk_before_min", "walk_after_min", "run_before_min", "run_after_min"),
    *("active_before_min", "active_after_min", "active_before_per", "active_after_per", "data_accpt", "cmnt"),
)
COLUMNS = ("reftime", "day", "timeofday", "weekday", *HALF, *(f"{name}_qc" for name in HALF))
WINDOW_MIN, BEFORE_MIN, LEAST_ACTIVE_MIN = 10, 4, 9  # of `actual_sleep_min`


def sleep_values(sleep: Span, table: DPSleepVariables, series: Series | None) -> ExportRow:
    levels = series.ranked("levels") if series else None
    own = levels.within(sleep).values if levels else np.zeros(1)
    return {
        "bed_dur": table.bedrest_min,
        "sleep_dur": sleep.seconds / MINUTE,
        "sleep_lat": table.bedrest_latency_min,
        "sleep_glat": None if table.bedrest_offset is None else (table.bedrest_offset - sleep.end) / MINUTE,
        "light_nbout": table.light_bouts,
        "light_mins": table.light_min,
        "phone_nbout": table.phone_bouts,
        "phone_mins": table.phone_min,
        "actual_sleep_time": actual_sleep_min(own > IMMOBILE_UP_TO) if len(own) and own.all() else None,
        "sleep_eff": table.bedrest_efficiency_percent,
        "sleep_imob_mins": table.immobile_min,
        "sleep_move_mins": table.active_min,
        "sleep_imob_per": table.immobility_percent,
        "sleep_move_per": None if table.active_min is None else 100 * table.active_min * MINUTE / sleep.seconds,
        "sleep_phase_num": table.active_bouts,
    }


def actual_sleep_min(active: BoolArray) -> int:
    """The authors' rule: a minute is awake if 9 of the 10 around it are active, and each run between loses 10."""
    padded = np.pad(active.astype(int), (BEFORE_MIN, WINDOW_MIN - BEFORE_MIN - 1))
    awake = np.convolve(padded, np.ones(WINDOW_MIN, dtype=int), "valid") >= LEAST_ACTIVE_MIN
    return sum(max(end - first - WINDOW_MIN, 0) for first, end in runs(~awake)) if awake.any() else len(active)
