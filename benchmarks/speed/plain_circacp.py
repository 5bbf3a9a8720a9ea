"""CircaCP in plain numpy, step by step as the method is described: the baseline for sleepqc's own.

Each search is vectorised over one cumulative sum. Positions are 1-based and windows include both ends.
"""

import numpy as np
from scipy.special import digamma, zeta

from sleepqc.recording import FloatArray


def change_points(y: FloatArray) -> list[int]:
    guides = _cosinor_edges(y)
    first = _first_point(y, guides)
    if abs(first - guides[1]) < abs(first - guides[0]):
        guides = guides[1:]
    once = _later_points(y, first, guides)
    return _later_points(y, _first_point(y, once), once)


def _cosinor_edges(y: FloatArray) -> list[int]:
    angle = 2 * np.pi / 1440 * np.arange(1, len(y) + 1)
    design = np.column_stack([np.ones(len(y)), np.cos(angle), np.sin(angle)])
    curve = design @ np.linalg.lstsq(design, y)[0]
    awake = curve > curve.min() + 0.18 * (curve.max() - curve.min())
    edges = np.flatnonzero(np.diff(awake)) + 1
    return [int(t) for t in edges if t >= 60 and len(y) - t >= 60]


def _first_point(y: FloatArray, guides: list[int]) -> int:
    return _search(y, 1, guides[1]) if guides[0] > 240 else guides[0]


def _later_points(y: FloatArray, first: int, guides: list[int]) -> list[int]:
    c = [first]
    for guide in guides[2:]:
        c.append(c[-1] + _search(y, c[-1], guide))
    if guides[-1] - c[-2] + 1 > 1000 and len(y) - guides[-1] + 1 > 240:
        return [*c, c[-1] + _search(y, c[-1], len(y))]
    return [*c, guides[-1]]


def _search(y: FloatArray, a: int, b: int) -> int:
    x = y[a - 1 : b] + 0.1
    n = len(x)
    s = np.log(x.mean()) - np.log(x).mean()
    xi = (3 - s + np.sqrt((s - 3) ** 2 + 24 * s)) / (12 * s)
    for _ in range(3):
        xi -= (np.log(xi) - digamma(xi) - s) / (1 / xi - zeta(2, xi))
    k, sums = np.arange(1, n), np.cumsum(x)
    fit = k * np.log(sums[:-1] / k) + (n - k) * np.log((sums[-1] - sums[:-1]) / (n - k))
    return int(np.argmin(2 * xi * fit + 50 * (2 * k / n - 1) ** 2 * np.log(n))) + 1
