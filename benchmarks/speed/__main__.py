"""Prints the table in docs/speed.md. Name parts, such as `week raw`, to measure only those."""

import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

PARTS = ("week", "wasserstein", "raw", "growth", "cohort", "browser", "start")


def main(parts: list[str]) -> None:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"There is no part called {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
    print("| Work | Measured | Baseline | Result | Target | Met |\n|---|---|---|---|---|---|", flush=True)
    for part in parts or PARTS:
        with tempfile.TemporaryDirectory(prefix="sleepqc-bench-") as scratch:
            os.environ["SLEEPQC_CACHE"] = str(Path(scratch, "cache"))
            for figure in import_module(f"benchmarks.speed.{part}").measure(Path(scratch)):
                cells = figure.work, figure.measured, figure.baseline, figure.result, figure.target
                print(f"| {' | '.join(cells)} | {'yes' if figure.met else '**no**'} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
