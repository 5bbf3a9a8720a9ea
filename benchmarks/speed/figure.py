"""A measured figure beside its baseline and its target, and the ways of timing that all benchmarks share."""

import statistics
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import psutil

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
MEGABYTE = 10**6


@dataclass(frozen=True)
class Figure:
    work: str
    measured: str
    baseline: str
    result: str
    target: str
    met: bool


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def at_most(times: float, work: str, seconds: float, baseline: str, baseline_s: float) -> Figure:
    ratio = seconds / baseline_s
    beside = f"{baseline}: {duration(baseline_s)}"
    return Figure(work, duration(seconds), beside, f"{ratio:.3g}× the time", f"≤ {times:g}×", ratio <= times)


def faster(times: float, work: str, seconds: float, baseline: str, baseline_s: float) -> Figure:
    ratio = baseline_s / seconds
    beside = f"{baseline}: {duration(baseline_s)}"
    return Figure(work, duration(seconds), beside, f"{ratio:.3g}× as fast", f"≥ {times:g}×", ratio >= times)


def medians(*works: Callable[[], object], rounds: int = 15) -> list[float]:
    """Seconds on the clock, after a round that is not counted. They take turns, so a busy spell slows all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds + 1):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int  # of its largest process
    printed: str


def run(command: Sequence[object], environment: Mapping[str, str] | None = None) -> Run:
    """A whole command in a process of its own, which must succeed. Its memory is looked at every 20 ms."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(list(map(str, command)), env=environment, stdout=subprocess.PIPE, text=True) as process:
        while True:
            try:
                printed = process.communicate(timeout=0.02)[0]
                break
            except subprocess.TimeoutExpired:
                peak = max(peak, _resident_bytes(process))
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return Run(time.perf_counter() - start, peak, printed)


def _resident_bytes(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0
