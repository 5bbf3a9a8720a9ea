"""How soon the command answers."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed.figure import Figure, at_most, medians, run


def measure(scratch: Path) -> Iterator[Figure]:
    helping, importing = medians(
        lambda: run([sys.executable, "-m", "sleepqc", "--help"]),
        lambda: run([sys.executable, "-c", "import pandas"]),
        rounds=7,
    )
    yield at_most(1, "`sleepqc --help`", helping, "importing pandas", importing)
