"""The sigmoid-cosine method's thresholds."""

from dataclasses import dataclass

from sleepqc.detectors.settings import setting

PAPER_MIN_DAYS = 5


@dataclass(frozen=True)
class STCSettings:
    night_fraction: float = setting(0.2, "Expected rest, as a share of the curve's range", 0.05, 0.5)
    min_r: float = setting(10.0, "Lowest R that passes", 0, 1000)
    own_curve_days: float = setting(2.0, "Shortest worn stretch with a curve of its own (days)", 1.5, 30)
    min_worn_h: int = 36  # in the whole recording
    end_margin_min: int = 60  # rough edges this near an end of a stretch are dropped
    count_offset: float = 0.001
    # The rest concern nights that a gap cuts, which the paper never meets.
    max_gap_h: int = 4
    min_cut_night_min: int = 60
    max_activity_ratio: float = 0.5  # of the night's mean to the recording's


STC = STCSettings()
