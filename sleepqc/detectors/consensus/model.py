"""The fitted numbers, which benchmarks/fit_consensus.py writes to weights.toml."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from sleepqc.detectors.consensus.features import feature_names
from sleepqc.recording import FloatArray

WEIGHTS_FILE = Path(__file__).with_name("weights.toml")
SECTIONS = {True: "with_light", False: "without_light"}
DOUBT_TERMS = ("constant", "mass beyond an hour", "unusual time", "far from the detectors")


@dataclass(frozen=True, eq=False)
class Model:
    edges: dict[bool, FloatArray]  # with and without light: a row for each feature, a column for onset and offset
    doubt: FloatArray  # of the log odds that a night is wrong, on DOUBT_TERMS


@cache
def shipped_model() -> Model:
    stored = tomllib.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    return Model(
        {light: np.array([stored[part][name] for name in feature_names(light)]) for light, part in SECTIONS.items()},
        np.array([stored["doubt"][term] for term in DOUBT_TERMS]),
    )
