"""Epoch-by-epoch agreement. Sleep is the positive class, as in Panesar et al. (2025)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sleepqc.recording import BoolArray, FloatArray, IntArray

METRICS = ("accuracy", "sensitivity", "specificity", "precision", "f1", "kappa", "mcc")


class Confusion(NamedTuple):
    """The numbers of epochs in the four cells of a confusion matrix."""

    true_sleep: int = 0
    false_sleep: int = 0  # awake by the reference
    false_wake: int = 0
    true_wake: int = 0


@dataclass(frozen=True)
class Classification:
    """The metrics of a confusion matrix, as shares from 0 to 1. Kappa and MCC run from -1 to 1."""

    accuracy: float | None  # of all epochs, those called right
    sensitivity: float | None  # of the reference's sleep, what is called sleep
    specificity: float | None  # of the reference's wake, what is called wake
    precision: float | None  # of what is called sleep, the reference's sleep
    f1: float | None  # the harmonic mean of precision and sensitivity
    kappa: float | None  # agreement beyond chance (Cohen 1960)
    mcc: float | None  # the correlation of the two labels (Matthews 1975)
    reason: str


@dataclass(frozen=True, eq=False)
class Roc:
    """A ROC curve, with a point for each threshold, from nothing called sleep to everything."""

    false_sleep_rate: FloatArray  # 1 - specificity
    sensitivity: FloatArray
    auc: float | None  # the chance that a sleep epoch scores above a wake epoch, ties counting half
    reason: str = ""


def confusion(called: BoolArray, reference: BoolArray) -> Confusion:
    cells = (called & reference, called & ~reference, ~called & reference, ~called & ~reference)
    return Confusion(*(int(np.count_nonzero(cell)) for cell in cells))


def classification(counts: Confusion) -> Classification:
    tp, fp, fn, tn = counts
    sleep, wake, called_sleep, called_wake = tp + fn, tn + fp, tp + fp, tn + fn
    return Classification(
        accuracy=_ratio(tp + tn, sleep + wake),
        sensitivity=_ratio(tp, sleep),
        specificity=_ratio(tn, wake),
        precision=_ratio(tp, called_sleep),
        f1=_ratio(2 * tp, sleep + called_sleep),
        kappa=_ratio(2 * (tp * tn - fp * fn), called_sleep * wake + called_wake * sleep) if sleep and wake else None,
        mcc=_ratio(tp * tn - fp * fn, math.sqrt(sleep * wake * called_sleep * called_wake)),
        reason=_one_class("reference", sleep, wake) or _one_class("method", called_sleep, called_wake),
    )


def cohens_kappa(counts: IntArray) -> float | None:
    """Cohen's kappa from a table with a row for each of one rater's classes and a column for each of the other's.

    None if both put everything in one class, since chance then explains it all.
    """
    total, by_chance = float(counts.sum()), float(counts.sum(axis=0, dtype=float) @ counts.sum(axis=1, dtype=float))
    return _ratio(total * float(counts.trace()) - by_chance, total**2 - by_chance)


def roc(scores: FloatArray, reference: BoolArray, weights: IntArray | None = None) -> Roc:
    """The ROC curve of scores that are high in sleep (Fawcett 2006). `weights` are the epochs behind each value."""
    counts = np.ones(len(scores), np.int64) if weights is None else weights
    _, level = np.unique(-scores, return_inverse=True)
    sleep, wake = (np.r_[0, np.cumsum(np.bincount(level, counts * side))] for side in (reference, ~reference))
    if reason := _one_class("reference", sleep[-1], wake[-1]):
        return Roc(np.empty(0), np.empty(0), None, reason)
    x, y = wake / wake[-1], sleep / sleep[-1]
    return Roc(x, y, float(np.trapezoid(y, x)))


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def _one_class(side: str, sleep: float, wake: float) -> str:
    if not (sleep or wake):
        return "No epoch is scored by both."
    return "" if sleep and wake else f"The {side} has only {'sleep' if sleep else 'wake'}."
