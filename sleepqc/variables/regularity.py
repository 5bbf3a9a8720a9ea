"""How alike one day's sleep is to the others'."""

from collections.abc import Sequence

import numpy as np

from sleepqc.clock import MINUTE, Span
from sleepqc.recording import FloatArray
from sleepqc.stats.circular import DAY_MIN
from sleepqc.zone import LocalClock


def sleep_regularity_index(asleep: FloatArray) -> tuple[float | None, float]:
    """The SRI (Phillips et al. 2017), 200 × the chance of the same state 24 h later − 100, and its days of pairs.

    `asleep` is 1, 0 or NaN for each minute. None with less than a day of pairs.
    """
    differences = asleep[DAY_MIN:] - asleep[:-DAY_MIN] if len(asleep) > DAY_MIN else np.empty(0)
    known = differences[~np.isnan(differences)]
    return (200 * float(np.mean(known == 0)) - 100 if len(known) >= DAY_MIN else None), len(known) / DAY_MIN


def timing_regularity(sleeps: Sequence[Span], clock: LocalClock) -> list[float]:
    """Each sleep's STRI (Rahimi-Eichi et al. 2021): the share of the clock's minutes that agree with the average day.

    That day is asleep in the minutes most often asleep, as many as the mean duration. Where minutes tie for its last
    places, they share them, so that the result does not depend on their order. Empty for fewer than two sleeps.
    """
    if len(sleeps) < 2:
        return []
    days = np.zeros((len(sleeps), DAY_MIN))
    for day, sleep in zip(days, sleeps, strict=True):
        day[np.arange(clock.local(sleep.start) // MINUTE, (clock.local(sleep.end - 1) + 1) // MINUTE) % DAY_MIN] = 1
    often, length = days.sum(axis=0), max(round(days.sum() / len(sleeps)), 1)
    least = np.sort(often)[-length]
    usual = (often > least) + (often == least) * (length - np.sum(often > least)) / np.sum(often == least)
    return list(map(float, 1 - np.abs(days - usual).mean(axis=1)))
