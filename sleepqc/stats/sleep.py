"""Sleep variables of one time in bed, from its epochs."""

from dataclasses import dataclass

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.recording import FloatArray


@dataclass(frozen=True)
class SleepTotals:
    """Totals as in Panesar et al. (2025). An unscored epoch counts as neither sleep, wake nor time in bed."""

    tst_min: float | None = None  # total sleep time
    efficiency_percent: float | None = None  # total sleep time over time in bed
    waso_min: float | None = None  # wake between the first and the last epoch of sleep
    reason: str = ""


def sleep_totals(asleep: FloatArray, epoch_s: int) -> SleepTotals:
    """The totals of a time in bed, given 1, 0 or NaN for each of its epochs."""
    scored, sleep = int(np.count_nonzero(~np.isnan(asleep))), np.flatnonzero(asleep == 1)
    if not scored:
        return SleepTotals(reason="No epoch is scored.")
    if not len(sleep):
        return SleepTotals(0.0, 0.0, reason="Without sleep there is no wake after sleep onset.")
    wake = int(np.count_nonzero(asleep[sleep[0] : sleep[-1]] == 0))
    return SleepTotals(len(sleep) * epoch_s / MINUTE, 100 * len(sleep) / scored, wake * epoch_s / MINUTE)
