"""Real Actiware weeks: the whole analysis against reading the table, and CircaCP against plain numpy."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.speed import plain_circacp
from benchmarks.speed.figure import DATA, Figure, at_most, faster, medians
from sleepqc.analysis.analyser import analyse_files
from sleepqc.analysis.method import Method
from sleepqc.clock import DAY
from sleepqc.detectors.circacp import circacp
from sleepqc.quality.wear import detect_wear, worn_activity
from sleepqc.readers import read
from sleepqc.recording import Recording


def measure(scratch: Path) -> Iterator[Figure]:
    recordings = {path: read(path) for path in sorted((DATA / "studies" / "insomnia_actiwatch").glob("*.csv"))}
    weeks = {path: each for path, each in recordings.items() if _is_a_week(each.span.seconds)}
    whole = [_analysis_and_table(path, recording) for path, recording in weeks.items()]
    for which, (ours, theirs) in _median_and_worst(whole).items():
        yield at_most(8, f"Read, analyse and flag an Actiware week, {which}", ours, "`pandas.read_csv`", theirs)
    fits = [times for recording in weeks.values() if (times := _circacp_and_plain(recording))]
    for which, (ours, theirs) in _median_and_worst(fits).items():
        yield faster(3, f"CircaCP on a week, {which}", ours, "plain numpy", theirs)


def _is_a_week(seconds: int) -> bool:
    return 6 * DAY <= seconds <= 8 * DAY


def _median_and_worst(pairs: list[list[float]]) -> dict[str, list[float]]:
    ranked = sorted(pairs, key=lambda pair: pair[0] / pair[1])
    return {f"median of {len(ranked)} files": ranked[len(ranked) // 2], "worst file": ranked[-1]}


def _analysis_and_table(path: Path, recording: Recording) -> list[float]:
    lines = path.read_bytes().splitlines()
    above = max(i for i, line in enumerate(lines) if line.startswith((b'"Line",', b"Line,")))
    table = partial(pd.read_csv, path, skiprows=above)
    if len(table()) != recording.rows:
        raise ValueError(f"pandas and sleepqc read different rows of {path.name}.")
    return medians(lambda: analyse_files([path], Method(), None, ()), table, rounds=7)


def _circacp_and_plain(recording: Recording) -> list[float] | None:
    """None unless the watch was worn for a week without a gap."""
    stretch = max(worn_activity(recording, detect_wear(recording))[1], key=lambda each: len(each.values))
    if not _is_a_week(stretch.span.seconds):
        return None
    plain = partial(plain_circacp.change_points, stretch.values)
    if [point.time for point in circacp(stretch).points] != [stretch.time(position - 1) for position in plain()]:
        raise ValueError("The two versions of CircaCP find different change points.")
    return medians(lambda: circacp(stretch), plain, rounds=31)
