"""Detected nights against the wearers' own reports, for docs/methods.md. Needs ../shared/data.

Run: python benchmarks/accuracy.py
"""

from pathlib import Path

import pandas as pd

from sleepqc.clock import MINUTE, Span, from_datetime
from sleepqc.detectors import DETECTORS
from sleepqc.readers import read
from sleepqc.review.decisions import Decisions
from sleepqc.review.nights import Night, derive_nights
from sleepqc.study.method import Method
from sleepqc.study.pipeline import analyse
from sleepqc.zone import LocalClock

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
STUDIES = ("insomnia_actiwatch", "daily_life_acttrust")
CLOSE_MIN = 30
WRONG_MIN = 60


def compare(reported: Span, nights: list[Night]) -> dict[str, float]:
    """With the detected night that overlaps it most. A night that was not found is wrong, and its row is flagged."""
    found = [(night.sleep.overlap(reported), night.sleep, bool(night.flags)) for night in nights if night.sleep]
    overlap, sleep, flagged = max(found, default=(0, reported, True))
    if not overlap:
        flagged = any(night.flags for night in nights if night.day.holds(reported.midpoint))
        return {"error_min": float("inf"), "flagged": flagged}
    error_s = max(abs(sleep.start - reported.start), abs(sleep.end - reported.end))
    return {"error_min": error_s / MINUTE, "flagged": flagged}


def measure(study: str, detector: str) -> str:
    reference = pd.read_csv(DATA / "reference" / "nights" / f"{study}.csv")
    rows = []
    for name, reports in reference.groupby("file"):
        analysis, *_ = analyse(read(DATA / "studies" / study / str(name)), Method(detector), False, [detector])
        nights = derive_nights(analysis, Decisions(), LocalClock())
        for onset, offset in zip(pd.to_datetime(reports.onset), pd.to_datetime(reports.offset), strict=True):
            rows.append(compare(Span(from_datetime(onset), from_datetime(offset)), nights))
    table = pd.DataFrame(rows)
    wrong = table.error_min > WRONG_MIN
    return (
        f"{study}, {detector}: {len(table)} nights, close {(table.error_min <= CLOSE_MIN).mean():.0%}, "
        f"wrong {wrong.mean():.0%}, flagged {table.flagged.mean():.0%}, "
        f"wrong nights that are flagged {table.flagged[wrong].mean():.0%}"
    )


if __name__ == "__main__":
    for study in STUDIES:
        for detector in (name for name in DETECTORS if name != "wacsaw"):  # these studies hold counts
            print(measure(study, detector))
