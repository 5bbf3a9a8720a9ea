"""What a raw format hands to the reducer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from sleepqc.recording import BoolArray, FloatArray

CHUNK_SAMPLES = 120_000
MIN_RATE_HZ, MAX_RATE_HZ = 0.95, 3200
NO_SAMPLES = "The file has a header but no samples. Download or export it again with its data."


@dataclass(frozen=True, eq=False)
class Samples:
    """A run of samples in the file's order."""

    times: FloatArray  # device time, with its fraction of a second
    xyz: FloatArray  # (3, samples) in g; NaN where the file marks a sample as missing
    channels: dict[str, FloatArray] = field(default_factory=dict)  # of light, temperature and marker
    stored: bool = True  # False for samples that a reader fills in

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: slice | BoolArray) -> "Samples":
        return Samples(self.times[rows], self.xyz[:, rows], {role: v[rows] for role, v in self.channels.items()})

    @classmethod
    def joined(cls, runs: Sequence["Samples"]) -> "Samples":
        if len(runs) == 1:
            return runs[0]
        return cls(
            np.concatenate([run.times for run in runs]),
            np.concatenate([run.xyz for run in runs], axis=1),
            {role: np.concatenate([run.channels[role] for run in runs]) for role in runs[0].channels},
        )


@dataclass(frozen=True, eq=False)
class Stream:
    """An opened raw file. `notices` is complete once the chunks are used up."""

    format: str
    device: str
    rate_hz: float  # nominal
    chunks: Iterator[Samples]
    notices: list[str] = field(default_factory=list)
