"""How the time to read and analyse a simulated count recording grows with its length."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.speed.figure import Figure, at_most, medians
from sleepqc.analysis.analyser import analyse_files
from sleepqc.analysis.method import Method
from sleepqc.demo.sleepers import Sleeper, simulate


def measure(scratch: Path) -> Iterator[Figure]:
    for days in (36, 100):
        works = (partial(analyse_files, [_simulated(scratch, n)], Method(), None, ()) for n in (10 * days, days))
        long, short = medians(*works, rounds=5)
        yield at_most(12, f"Read and analyse {10 * days:,} simulated days", long, f"{days} days", short)


def _simulated(folder: Path, days: int) -> Path:
    """With gaps and presses in proportion to its length, since work that pairs them with nights grows fastest."""
    sleeper = Sleeper(f"{days}_days", nights=days, off_wrist_nights=tuple(range(5, days, 9)))
    table = simulate(sleeper, np.random.default_rng(days))[0]
    table.loc[table.index % 1440 // 20 == 18, "offwrist"] = 1  # for 20 minutes each evening
    table.to_csv(path := folder / f"{sleeper.name}.csv", index=False)
    return path
