"""actfast, which reads only whole files from disk, fed a .cwa file's header and a bounded run of its blocks."""

import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import actfast
import numpy as np

from sleepqc.readers.raw.samples import Samples
from sleepqc.tables.refusal import UnreadableError

_DAMAGED = "Part of the file is damaged. Download the device again, or copy the file again."


def decoded(small_files: Iterable[bytes]) -> Iterator[Samples]:
    """A block's light and temperature are repeated for each of its samples."""
    with tempfile.TemporaryDirectory(prefix="sleepqc-") as folder:
        path = Path(folder, "run")
        for content in small_files:
            path.write_bytes(content)
            yield _read(path)


def _read(path: Path) -> Samples:
    try:
        series = actfast.read(path)["timeseries"]
    except BaseException as error:
        # A Rust panic is no Exception, and its class cannot be imported.
        if isinstance(error, ValueError) or type(error).__name__ == "PanicException":
            raise UnreadableError(_DAMAGED) from None
        raise
    fast, slow = dict(series["high_frequency"]), dict(series["low_frequency"])
    nanoseconds = np.asarray(fast["datetime"])
    firsts = np.searchsorted(np.maximum.accumulate(nanoseconds), np.asarray(slow["datetime"])[1:])
    sizes = np.diff(np.maximum.accumulate(firsts), prepend=0, append=len(nanoseconds))
    channels = {role: np.repeat(np.asarray(slow[role], dtype=np.float64), sizes) for role in ("light", "temperature")}
    xyz = np.ascontiguousarray(np.asarray(fast["acceleration"]).reshape(-1, 3).T, dtype=np.float64)
    return Samples(nanoseconds / 1e9, xyz, channels)
