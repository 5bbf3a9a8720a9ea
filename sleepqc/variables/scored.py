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
    tst_min: float | None = variable("min", "Total sleep time: the time scored as asleep from sleep onset to offset")
    waso_min: float | None = variable(
        "min", "Wake after sleep onset: the time from sleep onset to offset that is scored as awake"
    )
    unscored_min: float | None = variable(
        "min", "The time from sleep onset to offset that has no score, as when the device was off or data are missing"
    )
    awakenings: int | None = variable(
        "count", "The number of runs of epochs scored as awake, of any length, from sleep onset to offset"
    )
    maintenance_percent: float | None = variable(
        "%", "Sleep maintenance: total sleep time as a share of the time from onset to offset. It needs no bed times"
    )
    tib_min: float | None = variable(
        "min",
        "Time in bed: from `in_bed` to `out_of_bed`, widened by up to an hour at each end to hold the sleep. Empty if "
        "either is unknown or lies further inside the sleep",
    )
    latency_min: float | None = variable(
        "min",
        "Sleep latency: the time from `in_bed` to sleep onset. It is 0 if `in_bed` is up to an hour after onset, and "
        "empty if `in_bed` is later still or unknown",
    )
    efficiency_percent: float | None = variable(
        "%",
        "Sleep efficiency: total sleep time as a share of time in bed less unscored sleep time, 100 × `tst_min` / "
        "(`tib_min` − `unscored_min`)",
    )
    bed_widened: bool | None = variable(
        "1 or 0",
        "Whether `in_bed` or `out_of_bed` lay up to an hour inside the sleep, so that time in bed and latency count "
        "from the sleep's edge instead",
    )


def score_sleep(
    sleep: Span, asleep: ScoredEpochs | None, in_bed: int | None = None, out_of_bed: int | None = None
) -> SleepVariables:
    """A sleep's variables. A bed time a little inside it is moved to its edge, and one far inside is not used."""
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
