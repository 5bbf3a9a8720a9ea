"""The table of `sleepqc score`: sleep, time in bed or non-wear for each epoch."""

import numpy as np

from sleepqc.clock import MINUTE
from sleepqc.errors import SleepQCError
from sleepqc.exports.table import to_csv
from sleepqc.minutes import sum_to_minutes
from sleepqc.recording import BoolArray, FloatArray, Recording
from sleepqc.scorers import SCORERS, checked_divisor, score
from sleepqc.scorers.counts import TO_ACTIGRAPH, counts_for
from sleepqc.scorers.nonwear import CHOI, TROIANO, choi, troiano
from sleepqc.scorers.periods import period_scorer, tudor_locke

NAMES = (*SCORERS, "tudor-locke", "choi", "troiano")


def scores_csv(
    recording: Recording,
    name: str,
    *,
    rescore: bool = False,
    threshold: float | str | None = None,
    divisor: float | None = None,
) -> tuple[bytes, str]:
    """The CSV, and a line that says how it was scored."""
    if name not in NAMES:
        raise SleepQCError(f"There is no scorer called {name}. Choose from: {', '.join(NAMES)}.")
    if name in SCORERS:
        scores = score(recording, name, rescore=rescore, threshold=threshold, divisor=divisor)
        return _table("sleep", scores.start, scores.epoch_s, scores.asleep), scores.description
    if threshold is not None:
        raise SleepQCError(f"A wake threshold applies only to actiware, not to {name}.")
    if name == "tudor-locke":
        return _in_bed(recording, rescore, divisor)
    if rescore:
        raise SleepQCError(f"Rescoring applies only to sleep, and {name} marks non-wear.")
    return _non_wear(recording, name, divisor)


def _in_bed(recording: Recording, rescore: bool, divisor: float | None) -> tuple[bytes, str]:
    scores = score(recording, period_scorer(recording), rescore=rescore, divisor=divisor)
    share = scores.by_minute().values
    periods = tudor_locke(share > 0.5, sum_to_minutes(recording.activity, recording.epoch_s))
    labels = np.where(np.isnan(share), np.nan, _inside(periods, len(share)))
    return _table("sleep", scores.start, MINUTE, labels), f"Tudor-Locke periods from {scores.description}"


def _non_wear(recording: Recording, name: str, divisor: float | None) -> tuple[bytes, str]:
    if name == "troiano":
        counts = counts_for(recording, "Troiano", MINUTE, TO_ACTIGRAPH, checked_divisor(divisor))
        periods, length_min = troiano(counts.values), TROIANO.length_min
    elif divisor is None:
        counts = counts_for(recording, "Choi", MINUTE, None)
        periods, length_min = choi(counts.values), CHOI.length_min
    else:
        raise SleepQCError("A divisor does not apply to choi, which only tells zero counts from others.")
    labels = counts.labelled(_inside(periods, len(counts.values)))
    description = f"{name.title()} non-wear of {length_min} min or more, {counts.description}"
    return _table("nonwear", counts.start, MINUTE, labels), description


def _inside(periods: list[tuple[int, int]], length: int) -> BoolArray:
    inside = np.zeros(length, dtype=bool)
    for first, end in periods:
        inside[first:end] = True
    return inside


def _table(column: str, start: int, epoch_s: int, labels: FloatArray) -> bytes:
    times = np.datetime_as_string((start + epoch_s * np.arange(len(labels))).astype("datetime64[s]")).tolist()
    cells = np.select([labels == 1, labels == 0], ["1", "0"], "").tolist()
    rows = ({"timestamp": time, column: cell} for time, cell in zip(times, cells, strict=True))
    return to_csv(("timestamp", column), rows)
