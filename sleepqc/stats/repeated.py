"""Comparisons of methods that were all tried on the same people, as in Panesar et al. (2025)."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, fdtrc, stdtr

from sleepqc.recording import FloatArray
from sleepqc.stats.spread import NOISE, varies


class MeanSquares(NamedTuple):
    rows: float
    columns: float
    residual: float


@dataclass(frozen=True)
class Anova:
    n: int  # people who have a value for every method
    f: float | None = None
    df_method: int | None = None  # before the correction
    df_error: int | None = None
    p_uncorrected: float | None = None
    epsilon: float | None = None  # Greenhouse & Geisser (1959): 1 if sphericity holds
    p: float | None = None  # with both degrees of freedom multiplied by epsilon
    partial_eta_squared: float | None = None
    generalised_eta_squared: float | None = None  # of all the variance, that between people too (Olejnik & Algina 2003)
    mauchly_w: float | None = None  # 1 if the difference between any two methods varies as much as any other
    mauchly_chi_squared: float | None = None
    mauchly_df: int | None = None
    mauchly_p: float | None = None
    reason: str = ""


@dataclass(frozen=True)
class PairedEffect:
    n: int
    difference: float | None = None  # the mean of the first less the second, in their unit
    hedges_g: float | None = None  # over the root of the two variances' mean, times 1 - 3 / (8n - 9)
    cohens_dz: float | None = None  # over the standard deviation of the differences
    t: float | None = None
    p_uncorrected: float | None = None  # of the paired t test, two-sided
    p: float | None = None  # after Bonferroni's correction
    reason: str = ""


def mean_squares(values: FloatArray) -> MeanSquares:
    """The mean squares of a two-way table with one value in each cell, and at least two rows and two columns."""
    n, k = values.shape
    residual = np.sum(_residuals(values) ** 2) / ((n - 1) * (k - 1))
    return MeanSquares(
        float(k * values.mean(axis=1).var(ddof=1)), float(n * values.mean(axis=0).var(ddof=1)), float(residual)
    )


def repeated_anova(values: FloatArray) -> Anova:
    """One-way repeated-measures ANOVA, with a row a person and a column a method. Rows with a NaN are left out."""
    values = values[~np.isnan(values).any(axis=1)]
    n, k = values.shape
    if n < 2 or k < 2:
        return Anova(n, reason="An ANOVA needs 2 methods, and 2 people who have a value for every method.")
    residuals = _residuals(values)
    if not varies(residuals):
        return Anova(n, reason="The differences between the methods are the same for everyone.")
    squares, products = mean_squares(values), residuals.T @ residuals
    f, df_method, df_error = squares.columns / squares.residual, k - 1, (n - 1) * (k - 1)
    epsilon = float(np.trace(products) ** 2 / (df_method * np.sum(products**2)))
    p_uncorrected, p = (float(fdtrc(scale * df_method, scale * df_error, f)) for scale in (1, epsilon))
    partial = f * df_method / (f * df_method + df_error)
    generalised = float(df_method * squares.columns / (values.var() * values.size))
    anova = Anova(n, f, df_method, df_error, p_uncorrected, epsilon, p, partial, generalised)
    roots = np.asarray(np.linalg.eigvalsh(products)[1:], np.float64)  # the first is 0, as each row's residuals sum to 0
    return _with_mauchly(anova, roots)


def _with_mauchly(anova: Anova, roots: FloatArray) -> Anova:
    """The ANOVA with Mauchly's (1940) test, from the roots of the contrasts' covariance, with p as R gives it."""
    d, df_people = len(roots), anova.n - 1
    if df_people < d:
        return replace(anova, reason="Mauchly's test needs as many people as methods.")
    if roots.min() <= NOISE * roots.max():
        return replace(anova, reason="Mauchly's test is undefined where one method's values follow from the others'.")
    if d == 1:  # two methods have only one difference
        return replace(anova, mauchly_w=1.0, mauchly_chi_squared=0.0, mauchly_df=0, mauchly_p=1.0)
    log_w, df = min(0.0, float(np.log(roots / roots.mean()).sum())), d * (d + 1) // 2 - 1
    scale = df_people - (2 * d**2 + d + 2) / (6 * d)
    second_order = (d + 2) * (d - 1) * (d - 2) * (2 * d**3 + 6 * d**2 + 3 * (d + 1) + 2) / (288 * (d * scale) ** 2)
    chi_squared = -scale * log_w
    first, further = (float(chdtrc(each, chi_squared)) for each in (df, df + 4))
    p = min(1.0, first + second_order * (further - first))
    return replace(anova, mauchly_w=math.exp(log_w), mauchly_chi_squared=chi_squared, mauchly_df=df, mauchly_p=p)


def paired_effect(first: FloatArray, second: FloatArray, comparisons: int = 1) -> PairedEffect:
    """Effect sizes as in Lakens (2013). `comparisons` is the number of tests made together. NaN drops a pair."""
    known = ~np.isnan(first + second)
    first, second = first[known], second[known]
    differences, n = first - second, len(first)
    mean = float(differences.mean()) if n else None
    if mean is None or n < 2:
        return PairedEffect(n, mean, reason="An effect size needs at least 2 people.")
    if not varies(differences):
        return PairedEffect(n, mean, reason="The difference is the same for everyone.")
    g = mean / float(np.sqrt((first.var(ddof=1) + second.var(ddof=1)) / 2)) * (1 - 3 / (8 * n - 9))
    dz = mean / float(differences.std(ddof=1))
    t = dz * n**0.5
    p = 2 * float(stdtr(n - 1, -abs(t)))
    return PairedEffect(n, mean, g, dz, t, p, min(1.0, p * comparisons))


def _residuals(values: FloatArray) -> FloatArray:
    return np.asarray(values - values.mean(axis=0) - values.mean(axis=1, keepdims=True) + values.mean())
