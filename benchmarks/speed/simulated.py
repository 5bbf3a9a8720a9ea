"""Simulated cohorts. No two files are alike, since files with the same content share one analysis."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from sleepqc.demo import SLEEPERS, simulate

COHORT = 2000
WEEKS = [sleeper for sleeper in SLEEPERS if sleeper.nights == 7]


def write_cohort(folder: Path, recordings: int) -> Path:
    """Weeks of one-minute epochs, with light and presses, from each of the demo's sleepers in turn."""
    folder.mkdir()
    for number in range(recordings):
        write_recording(folder / f"P{number:04}.csv", number)
    return folder


def write_recording(path: Path, number: int, nights: int = 7) -> None:
    table, _ = simulate(replace(WEEKS[number % len(WEEKS)], nights=nights), np.random.default_rng(number))
    table.to_csv(path, index=False)
