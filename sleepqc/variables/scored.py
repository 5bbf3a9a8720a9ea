"""A night's variables from its scored epochs and its bed times."""

from dataclasses import dataclass, replace

import numpy as np

from sleepqc.analysis.epochs import ScoredEpochs
from sleepqc.clock import HOUR, MINUTE, Span
from sleepqc.minutes import runs
from sleepqc.variables.definition import variable

FITS_WITHIN_S = HOUR


@dataclass(frozen=True)
class SleepVariables:
    tst_min: float | None = variable("min", "Total sleep time: the epochs from onset to offset that are scored asleep")
    waso_min: float | None = variable("min", "Wake after sleep onset: those that are scored awake")
    unscored_min: float | None = variable("min", "Those that are not scored, as when off wrist or missing")
    awakenings: int | None = variable("count", "Runs of epochs scored awake, of any length, between onset and offset")
    maintenance_percent: float | None = variable("%", "100 × `tst_min` / `duration_min`. It needs no bed time")
    tib_min: float | None = variable(
        "min", "Time in bed, from `in_bed` to `out_of_bed`, widened if need be to hold the sleep"
    )
    latency_min: float | None = variable("min", "From `in_bed` to onset; 0 if that was widened")
    efficiency_percent: float | None = variable("%", "100 × `tst_min` / (`tib_min` − `unscored_min`)")
    bed_widened: bool | None = variable("1 or 0", "A diary's bed time fell inside the sleep, and counts from its edge")


def score_sleep(
    sleep: Span, asleep: ScoredEpochs | None, in_bed: int | None = None, out_of_bed: int | None = None
) -> SleepVariables:
    """A bed time that falls a little inside the sleep is moved to its edge. One that falls far inside is not used."""
    down = None if in_bed is None or in_bed > sleep.start + FITS_WITHIN_S else min(in_bed, sleep.start)
    up = None if out_of_bed is None or out_of_bed < sleep.end - FITS_WITHIN_S else max(out_of_bed, sleep.end)
    tib_min = None if down is None or up is None else (up - down) / MINUTE
    latency_min = None if down is None else (sleep.start - down) / MINUTE
    used = [(given, moved) for given, moved in ((in_bed, down), (out_of_bed, up)) if moved is not None]
    bed = SleepVariables(
        tib_min=tib_min, latency_min=latency_min, bed_widened=any(a != b for a, b in used) if used else None
    )
    scores = asleep.values[asleep.indices(sleep)] if asleep else np.empty(0)
    if not asleep or np.isnan(scores).all():
        return replace(bed, unscored_min=sleep.seconds / MINUTE)
    tst_min, waso_min = (int(np.count_nonzero(scores == state)) * asleep.epoch_s / MINUTE for state in (1, 0))
    unscored_min = max(sleep.seconds / MINUTE - tst_min - waso_min, 0)
    return replace(
        bed,
        tst_min=tst_min,
        waso_min=waso_min,
        unscored_min=unscored_min,
        awakenings=len(runs(scores == 0)),
        maintenance_percent=100 * tst_min * MINUTE / sleep.seconds,
        efficiency_percent=100 * tst_min / (tib_min - unscored_min) if tib_min else None,
    )
