"""A simulated week at 100 Hz: the time for a GENEActiv file, and the memory for each format. Needs 4 GB of disk."""

import sys
from collections.abc import Iterator
from pathlib import Path

import actfast

from benchmarks.speed.figure import MEGABYTE, Figure, at_most, duration, medians, run
from benchmarks.speed.raw_files import RATE_HZ, WRITERS, geneactiv_bin
from sleepqc.analysis.analyser import analyse_files
from sleepqc.analysis.method import Method
from sleepqc.analysis.result import Analysis
from sleepqc.clock import DAY
from sleepqc.study.study import Study

DAYS = 7
LIMIT_MB = 1000


def measure(scratch: Path) -> Iterator[Figure]:
    for name, writer in WRITERS.items():
        path = scratch / writer.__name__ / "week.dat"
        path.parent.mkdir()
        with path.open("wb") as file:
            file.writelines(writer(DAYS))
        if writer is geneactiv_bin:
            yield _time(name, path)
        yield _memory(name, path)
        path.unlink()


def _time(name: str, path: Path) -> Figure:
    def read() -> None:
        assert len(actfast.read(path)["timeseries"]["high_frequency"]["datetime"]) == DAYS * DAY * RATE_HZ

    ours_s, read_s = medians(lambda: _check(analyse_files([path], Method(), None, ()).analysis), read, rounds=3)
    return at_most(2, f"Read a week of {name} at 100 Hz and run all detectors", ours_s, "`actfast.read`", read_s)


def _memory(name: str, path: Path) -> Figure:
    analysed = run([sys.executable, "-m", "sleepqc", "analyze", path.parent], look_every_s=0.05)
    (review,) = Study(path.parent).reviews()
    _check(review.analysis)
    peak_mb = analysed.peak_bytes / MEGABYTE
    return Figure(
        work=f"Peak memory of `sleepqc analyze`, a week of {name} at 100 Hz",
        measured=f"{peak_mb:.0f} MB, in {duration(analysed.seconds)}",
        baseline=f"the file: {path.stat().st_size / MEGABYTE:.0f} MB",
        result=f"{peak_mb / LIMIT_MB:.0%} of the limit",
        target=f"< {LIMIT_MB / 1000:g} GB",
        met=peak_mb < LIMIT_MB,
    )


def _check(analysis: Analysis) -> None:
    """All of the file was read, and the detectors had their nights to find."""
    assert (analysis.span.seconds, analysis.notices) == (DAYS * DAY, ())
    assert all(len(analysis.results[name].sleep) == DAYS for name in ("consensus", "circacp", "dpsleep", "wacsaw"))
