"""The CH criterion: do the detected nights separate rest from activity better than the cosinor's rough ones?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sleepqc.clock import Span
from sleepqc.detectors.circacp import Fit
from sleepqc.minutes import Minutes
from sleepqc.recording import BoolArray, FloatArray

MIN_GAIN = 100.0  # Chen & Sun 2024


@dataclass(frozen=True)
class CHScore:
    cosinor: float
    detected: float

    @property
    def gain(self) -> float:
        return self.detected - self.cosinor

    @property
    def passes(self) -> bool:
        return self.gain >= MIN_GAIN


def calinski_harabasz(activity: FloatArray, asleep: BoolArray) -> float:
    """Variance between sleep and wake minutes over variance within them (Chen & Sun 2024, eq. 2.10).

    Grows with the length of the recording. NaN if either state is absent or nothing varies within them.
    """
    groups = activity[asleep], activity[~asleep]
    if not all(len(group) for group in groups):
        return float("nan")
    first, second = (group.mean() for group in groups)
    between = len(groups[0]) * len(groups[1]) / len(activity) * (first - second) ** 2
    within = np.square(groups[0] - first).sum() + np.square(groups[1] - second).sum()
    return float((len(activity) - 2) * between / within) if within else float("nan")


def ch_score(stretch: Minutes, fit: Fit, asleep: BoolArray, left_out: BoolArray | None = None) -> CHScore | None:
    """Both CH values on one worn stretch, or None where one of them is undefined."""
    kept = slice(None) if left_out is None else ~left_out
    rough = fit.rough_sleep(stretch)
    values = [calinski_harabasz(stretch.values[kept], labels[kept]) for labels in (rough, asleep)]
    return None if np.isnan(values).any() else CHScore(*values)


def gain_by_day(stretch: Minutes, fit: Fit, asleep: BoolArray, left_out: BoolArray, days: Sequence[Span]) -> FloatArray:
    """What each day's labels add to the gain: the gain less what it would be if that day kept the fixed schedule.

    CH depends on the labels only through the number and the sum of the minutes asleep, so no day needs a full pass.
    """
    centred = np.where(left_out, 0, stretch.values - stretch.values[~left_out].mean())
    asleep, rough = asleep & ~left_out, fit.rough_sleep(stretch) & ~left_out
    swapped = rough.astype(int) - asleep
    parts = [stretch.indices(day) for day in days]
    count = asleep.sum() + np.array([0, *(swapped[part].sum() for part in parts)])
    total = centred[asleep].sum() + np.array([0, *(swapped[part] @ centred[part] for part in parts)])
    minutes = np.count_nonzero(~left_out)
    with np.errstate(divide="ignore", invalid="ignore"):
        between = np.nan_to_num(total**2 * minutes / (count * (minutes - count)), posinf=0)
        scores = (minutes - 2) * between / (centred @ centred - between)
    return np.asarray(scores[0] - scores[1:])
