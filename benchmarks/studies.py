"""The two public studies in ../shared/data, with the nights that their wearers reported."""

import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from sleepqc.clock import Span, from_datetime
from sleepqc.readers import read
from sleepqc.recording import Recording

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
STUDIES = {"Actiwatch": "insomnia_actiwatch", "ActTrust": "daily_life_acttrust"}


@dataclass(frozen=True, eq=False)
class Case:
    study: str
    household: str  # bed partners share it
    recording: Recording
    reported: list[Span]


def load_cases():
    cases = []
    for study, folder in STUDIES.items():
        reference = pd.read_csv(DATA / "reference" / "nights" / f"{folder}.csv", parse_dates=["onset", "offset"])
        for name, rows in reference.groupby("file"):
            nights = [Span(from_datetime(row.onset), from_datetime(row.offset)) for row in rows.itertuples()]
            cases.append(Case(study, re.search(r"\d+", name)[0], read(DATA / "studies" / folder / name), nights))
    return cases
