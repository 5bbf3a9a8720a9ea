"""Excel workbooks as tab-separated text, so that every reader also takes its format saved as .xlsx."""

import csv
import io
import warnings
from collections.abc import Iterable
from itertools import islice
from typing import IO

from sleepqc.readers.refusal import UnreadableError


def sheets_as_text(file: IO[bytes], max_rows: int | None) -> list[str]:
    import openpyxl  # slow to import, and most studies hold no workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            texts = []
            for sheet in book.worksheets:
                # Some programs declare too small a sheet, which would cut it short.
                sheet.reset_dimensions()
                texts.append(_as_text(islice(sheet.iter_rows(values_only=True), max_rows)))
            return texts
    except Exception:  # openpyxl has no error type of its own for damaged parts
        raise UnreadableError("The workbook is damaged. Open it in Excel and save it again.") from None


def _as_text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(_spelled, row) for row in rows)
    return text.getvalue()


def _spelled(value: object) -> object:
    """A true number gets a fourth decimal, because only text like 1.234 may mean a thousand."""
    return f"{value}0" if isinstance(value, float) and str(value)[-4:-3] == "." and "e" not in str(value) else value
