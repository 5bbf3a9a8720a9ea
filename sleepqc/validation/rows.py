"""Results as tidy tables: lists of rows, each a dictionary by column."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from sleepqc.recording import FloatArray

ResultRow = dict[str, Any]  # of text, numbers, and None for unknown


def column(rows: Iterable[ResultRow], name: str) -> FloatArray:
    """A column of the rows as an array, with NaN for unknown."""
    return np.array([row[name] for row in rows], dtype=np.float64)


def grouped(rows: Iterable[ResultRow], name: str) -> dict[str, list[ResultRow]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[name]].append(row)
    return dict(groups)


def having(rows: Iterable[ResultRow], **values: object) -> list[ResultRow]:
    return [row for row in rows if all(row[name] == value for name, value in values.items())]


def people(rows: Iterable[ResultRow]) -> int:
    return len({row["participant"] for row in rows})
