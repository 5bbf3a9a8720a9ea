"""A measured figure beside its baseline and its target, and the ways of timing that all benchmarks share."""

import re
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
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
    peak_bytes: int  # the peaks of all its processes, added up


def run(command: Sequence[object], look_every_s: float = 0.5) -> Run:
    """A whole command, which must succeed. Looking at its memory often would slow it."""
    start, peaks = time.perf_counter(), {}
    with psutil.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        while True:
            try:
                printed = process.communicate(timeout=look_every_s)[0]
                break
            except subprocess.TimeoutExpired:
                with suppress(psutil.Error, OSError):
                    for each in (process, *process.children(recursive=True)):
                        peaks[each.pid] = max(peaks.get(each.pid, 0), _peak_bytes(each))
    if process.returncode:
        raise SystemExit(printed.decode(errors="replace"))
    return Run(time.perf_counter() - start, sum(peaks.values()))


def _peak_bytes(process: psutil.Process) -> int:
    """So far, where the system keeps a record; elsewhere, what it holds now."""
    if not psutil.LINUX:
        return getattr(memory := process.memory_info(), "peak_wset", memory.rss)
    recorded = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
    return 1024 * int(recorded[1]) if recorded else 0
