"""What a raw format hands to the reducer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from sleepqc.errors import UnreadableError
from sleepqc.recording import BoolArray, FloatArray, IntArray
from sleepqc.text import counted

CHUNK_SAMPLES = 120_000
MIN_RATE_HZ, MAX_RATE_HZ = 0.95, 3200
NO_SAMPLES = "The file has a header but no samples. Download or export it again with its data."
CUT_SHORT = "The end of the file is cut off. The recording may be incomplete."


@dataclass(frozen=True, eq=False)
class Samples:
    """A run of samples in the file's order."""

    times: FloatArray  # device time, with its fraction of a second
    xyz: FloatArray  # (3, samples) in g; NaN where the file marks a sample as missing
    channels: dict[str, FloatArray] = field(default_factory=dict)  # of light, temperature and marker
    stored: bool = True  # False for samples that a reader fills in
    repeats: int = 0  # rows of the file that were left out here, because others say the same

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: slice | BoolArray | IntArray) -> "Samples":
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
    utc_offset_s: int | None = None


def rate_of(times: FloatArray) -> float:
    """The sampling rate in Hz, to three digits. Gaps do not count, and several samples may share a rounded time."""
    distinct, sharing = np.unique(times, return_counts=True)
    if len(distinct) < 2:
        raise UnreadableError("All rows have the same time, so there is no series. Export the whole recording.")
    steps, sharing = np.diff(distinct), sharing[:-1]
    if len(steps) > 1:  # the first time may have only part of its samples
        steps, sharing = steps[1:], sharing[1:]
    usual = steps <= 1.6 * np.percentile(steps, 90, method="lower")
    if steps[usual].mean() > 2 and sharing.max() > 1:
        raise UnreadableError("The times have lost their seconds, as in a spreadsheet. Use the file as first exported.")
    return float(f"{sharing[usual].sum() / steps[usual].sum():.3g}")


def damage_notices(damaged: int, total: int, part: str) -> list[str]:
    """The notices about a file's damaged pages or blocks. Refuses one that is mostly damaged."""
    if 2 * damaged > total:
        raise UnreadableError(f"Most {part}s of the file are damaged. Download the device again.")
    return [f"Left out {counted(damaged, 'damaged ' + part)}."] if damaged else []
