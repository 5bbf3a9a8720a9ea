"""Rows as software writes them, split into columns without making a string of every cell."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sleepqc.recording import IntArray
from sleepqc.tables import limits

_LONGEST_CELL = 64
_WORD = 8
_KEPT = np.tri(_LONGEST_CELL + 1, _LONGEST_CELL, -1, np.uint8)  # row n has n ones


def columns(text: str, delimiter: str, wanted: Iterable[int]) -> dict[int, tuple[IntArray, list[str]]] | None:
    """Each wanted column's codes and distinct cells, exactly as `delimited.frames` would give them.

    None unless every delimiter and line end parts two cells, and quotation marks stand only around whole cells.
    """
    if "\0" in text:
        return None
    letters = np.frombuffer(text.encode() + b"\n" * (not text.endswith("\n")) + bytes(_LONGEST_CELL + 1), np.uint8)
    ends = np.flatnonzero((letters == ord(delimiter)) | (letters == ord("\n")))
    starts = np.concatenate([[0], ends[:-1] + 1])
    lasts = np.flatnonzero(letters[ends] == ord("\n"))  # of each line's cells
    firsts = np.concatenate([[0], lasts[:-1] + 1])
    opening = letters[starts]
    quoted = (opening == ord('"')) & (letters[ends - 1] == ord('"')) & (ends - starts > 1)
    stray_quotes = np.count_nonzero(letters == ord('"')) - 2 * np.count_nonzero(quoted)
    if stray_quotes or (opening == ord(" ")).any() or (lasts - firsts).max() >= limits.MAX_COLUMNS:
        return None
    found = {}
    for column in wanted:
        at = np.minimum(firsts + column, lasts)
        begin = starts[at] + quoted[at]
        lengths = (ends[at] - quoted[at] - begin) * (firsts + column <= lasts)
        if lengths.max() > _LONGEST_CELL:
            return None
        found[column] = _factorised(letters, begin, lengths)
    return found


def _factorised(letters: NDArray[np.uint8], starts: IntArray, lengths: IntArray) -> tuple[IntArray, list[str]]:
    """Cells are padded with zeros and compared as whole numbers, eight bytes at a time."""
    width = max(-(-int(lengths.max()) // _WORD), 1) * _WORD
    from_each_byte = sliding_window_view(letters, width).view(f"S{width}")[:, 0]
    padded = from_each_byte[starts].view(np.uint8).reshape(-1, width) * _KEPT[:, :width].take(lengths, axis=0)
    first, *later = padded.view(np.uint64).T
    codes, kinds = pd.factorize(first)
    for word in later:
        more, variants = pd.factorize(word)
        codes, kinds = pd.factorize(codes * len(variants) + more)
    rows = np.empty(len(kinds), np.int64)
    rows[codes] = np.arange(len(codes))
    distinct = padded[rows].view(f"S{width}").ravel().tolist()
    return codes.astype(np.int64), b"\0".join(distinct).decode().split("\0")
