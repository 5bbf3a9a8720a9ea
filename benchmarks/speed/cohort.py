"""`sleepqc analyze` on a simulated cohort, as whole commands."""

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed.figure import MEGABYTE, Figure, Run, at_most, faster, run
from benchmarks.speed.simulated import COHORT, write_cohort

FLAT = 1.25  # times the memory, for ten times the recordings


def measure(scratch: Path) -> Iterator[Figure]:
    def analyze(folder: Path, jobs: int, cold: bool = True) -> Run:
        if cold:
            shutil.rmtree(os.environ["SLEEPQC_CACHE"], ignore_errors=True)
        return run([sys.executable, "-m", "sleepqc", "analyze", folder, "--jobs", jobs])

    small, large = write_cohort(scratch / "small", COHORT // 10), write_cohort(scratch / "large", COHORT)
    tenth, one, two, warm = analyze(small, 1), analyze(large, 1), analyze(large, 2), analyze(large, 2, cold=False)
    work, fewer = f"`analyze` on {COHORT:,} weeks", f"{COHORT // 10} weeks"
    yield at_most(12, work, one.seconds, fewer, tenth.seconds)
    growth, sizes = one.peak_bytes / tenth.peak_bytes, [f"{each.peak_bytes / MEGABYTE:.0f} MB" for each in (one, tenth)]
    yield Figure(f"{work}: memory", sizes[0], f"{fewer}: {sizes[1]}", f"{growth:.2f}×", "flat", growth <= FLAT)
    yield faster(1.7, f"{work}, `--jobs 2`", two.seconds, "one job", one.seconds)
    yield faster(20, f"{work}, `--jobs 2`, again", warm.seconds, "the first run", two.seconds)
