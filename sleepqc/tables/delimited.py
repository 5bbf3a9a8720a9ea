"""Rows of delimited text as data frames, a bounded number of cells at a time."""

import io
import re
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from sleepqc.errors import UnreadableError
from sleepqc.tables import limits

CUT_LINE = "The last line is cut off and was left out. The file may be incomplete."

_FRAME_CELLS = 2_000_000
_LONG_PADDING = 50


def frames(
    text: str, delimiter: str, width: int, columns: Collection[int], as_text: Collection[int] | None = None
) -> Iterator[pd.DataFrame]:
    """The given columns and column `width`, the first past the table, with a row for each line.

    All cells stay text, unless `as_text` names the only columns that do.
    """
    if "\0" in text:
        raise UnreadableError("Part of the file is damaged. Copy or export it again.")
    if delimiter * _LONG_PADDING in text:
        mark = re.escape(delimiter)
        text = re.sub(rf"(?m)(?<!{mark}){mark}{{{_LONG_PADDING},}}+$", "", text)
    data = text.encode()
    # pandas pads every row to the widest above it.
    widest = max(width, _most_delimiters(data, delimiter) + 1)
    limits.check_columns(widest)
    try:
        with pd.read_csv(
            # A made-up header fixes the width, one past the real one, whatever the rows hold.
            io.BytesIO((delimiter.join(map(str, range(width + 1))) + "\n").encode() + data),
            sep=delimiter,
            usecols=sorted({*columns, width}),
            index_col=False,
            dtype=object if as_text is None else {str(column): object for column in as_text},
            na_filter=as_text is not None,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            chunksize=_FRAME_CELLS // widest,
        ) as reader:
            yield from (frame.rename(columns=int) for frame in reader if len(frame))
    except pd.errors.ParserError:
        raise UnreadableError("A quotation mark in the table is never closed. Remove it, or export again.") from None


def shifted_error(line: int) -> UnreadableError:
    """The refusal for a number past the last column, where cells have shifted, mostly through decimal commas."""
    return UnreadableError(
        f"Line {line} has more values than the header has names. "
        "Name every column, and use decimal points if commas separate the columns."
    )


def _most_delimiters(data: bytes, delimiter: str) -> int:
    others = bytes(range(256)).translate(None, f"{delimiter}\n".encode())
    marks = np.frombuffer(data.translate(None, others), np.uint8)
    return int(np.diff(np.flatnonzero(marks == ord("\n")), prepend=-1, append=len(marks)).max()) - 1
