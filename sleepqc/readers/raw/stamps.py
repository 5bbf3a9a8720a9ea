"""The times of raw rows. There are millions, so only the first of each minute goes through the general parser."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sleepqc.recording import FloatArray
from sleepqc.tables import cells, timestamps
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.timestamps import Timestamps

_LONGEST = 40
_SECONDS = re.compile(r"(?<=:\d\d):\d\d(?:[.,:]\d+)?")
_NUMBER = re.compile(r"\s*\d+([.,]\d+)?([eE]\+?\d+)?\s*")


def parse(stamps: "pd.Series[str]", landmarks: list[str], date_order: DateOrder | None) -> Timestamps:
    """The times, with fractions of a second. `landmarks` from all over the file tell the order of day and month."""
    texts = stamps.to_numpy(dtype=object)
    if _NUMBER.fullmatch(typical(stamps)):
        return timestamps.from_numbers(cells.numbers(texts.tolist()))
    try:
        narrow = texts.astype(f"S{_LONGEST}")
    except UnicodeEncodeError:
        narrow = np.array([text.encode("ascii", "replace") for text in texts], dtype=f"S{_LONGEST}")
    letters = narrow.view(np.uint8).reshape(-1, _LONGEST)
    colons = (letters == ord(":")).argmax(axis=1)
    seconds, opens_minute = np.zeros(len(texts)), np.ones(len(texts), dtype=bool)
    for colon in np.flatnonzero(np.bincount(colons)[: _LONGEST - 7]):
        rows = np.flatnonzero(colons == colon)
        if colon:
            alike = letters if len(rows) == len(letters) else letters[rows]
            seconds[rows] = _seconds(alike[:, colon + 3 :])
            minutes = np.ascontiguousarray(alike[:, : colon + 3]).view(f"S{colon + 3}").ravel()
            opens_minute[rows[1:]] = (minutes[1:] != minutes[:-1]) | (np.diff(rows) > 1)
    firsts = [_SECONDS.sub(":00", text, count=1) for text in [*landmarks, *texts[opens_minute]]]
    parsed = timestamps.parse(firsts, date_order)
    minute_of = len(landmarks) - 1 + np.cumsum(opens_minute)
    return Timestamps(parsed.seconds[minute_of] + seconds, parsed.utc_offsets[minute_of])


def typical(stamps: "pd.Series[str]") -> str:
    """A stamp that shows the spelling, even among blank or spoilt rows."""
    spread = sorted(filter(None, stamps.iloc[:: len(stamps) // 20 + 1]), key=len)
    return spread[len(spread) // 2] if spread else ""


def _seconds(tails: NDArray[np.uint8]) -> FloatArray:
    """The seconds in rows of bytes like `:07.250`, or GENEActiv's `:07:250`. Zero where they are left out."""
    digits = np.ascontiguousarray(tails[:, :10].T) - np.uint8(ord("0"))  # other letters wrap round to above 9
    written = tails[:, 0] == ord(":")
    seconds = np.where((digits[1] < 6) & (digits[2] < 10), 10.0 * digits[1] + digits[2], np.nan)
    in_fraction = np.isin(tails[:, 3], list(b".,:"))
    for place, digit in enumerate(digits[4:], 1):
        in_fraction &= digit < 10
        seconds += digit * in_fraction * 0.1**place
    return np.where(written, seconds, 0)
