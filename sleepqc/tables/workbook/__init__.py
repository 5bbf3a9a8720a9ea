"""Workbooks as tab-separated text, so that every reader also takes its format saved as .xlsx, .xls or .ods."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import IO, Literal

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from sleepqc.clock import HOUR, MINUTE
from sleepqc.errors import UnreadableError
from sleepqc.tables import limits
from sleepqc.tables.workbook import ods

WorkbookKind = Literal["xlsx", "xls", "ods"]
SheetRows = Iterable[tuple[Sequence[object], int]]  # the cells, and how many rows hold them

OTHER_DOCUMENT = "This document is no workbook, or has a password. Save the table as .xlsx or .csv, without one."

_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TOO_LARGE = "The workbook has too many rows or cells. Delete the empty and unused ones, or save the sheet as .csv."


def sheets_as_text(file: IO[bytes], kind: WorkbookKind, max_rows: int | None) -> list[str]:
    """The text of each sheet, with a line for each row, and dates and times in ISO form."""
    writer = _Writer()
    with _explained_faults():
        return [writer.text(rows, max_rows) for rows in {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](file)]


def sheet_names(file: IO[bytes], kind: WorkbookKind) -> list[str]:
    """The sheets' names in order, only for a workbook that `sheets_as_text` has read, and so checked."""
    import openpyxl
    import xlrd

    with _explained_faults():
        if kind == "xlsx":
            return [sheet.title for sheet in openpyxl.load_workbook(file, read_only=True, keep_links=False).worksheets]
        if kind == "xls":
            file.seek(0)
            return list(
                xlrd.open_workbook(file_contents=file.read(), logfile=io.StringIO(), on_demand=True).sheet_names()
            )
        names = []
        with zipfile.ZipFile(file) as archive, archive.open("content.xml") as content:
            for _, element in iterparse(content):
                if element.tag == f"{_ODS_TABLE}table":
                    names.append(element.get(f"{_ODS_TABLE}name", ""))
                element.clear()
        return names


@contextmanager
def _explained_faults() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            yield
    except (UnreadableError, MemoryError):
        raise
    except Exception as error:  # the libraries have no error type of their own for damaged parts
        if isinstance(error.__cause__ or error, DefusedXmlException):
            raise UnreadableError("The workbook defines XML entities, which are not read. Save it as .csv.") from None
        raise UnreadableError("The workbook is damaged. Open it in Excel and save it again.") from None


def _xlsx(file: IO[bytes]) -> Iterator[SheetRows]:
    import openpyxl  # slow to import, and most studies hold no workbook

    # openpyxl parses with defusedxml, which refuses entities.
    for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False).worksheets:
        # Some programs declare too small a sheet, which would cut it short.
        sheet.reset_dimensions()
        yield ((row, 1) for row in sheet.iter_rows(values_only=True))


def _xls(file: IO[bytes]) -> Iterator[SheetRows]:
    from sleepqc.tables.workbook import xls

    file.seek(0)
    if (sheets := xls.sheets(file.read())) is None:
        raise UnreadableError(OTHER_DOCUMENT)
    return (((row, 1) for row in rows) for rows in sheets)


def _ods(file: IO[bytes]) -> Iterator[SheetRows]:
    with zipfile.ZipFile(file) as archive, archive.open("content.xml") as content:
        yield from ods.sheets(content)


class _Writer:
    """Writes sheets as text within the limits.

    It counts over all sheets, and before it repeats anything: a few bytes can stand for any number of cells.
    """

    def __init__(self) -> None:
        self._cells = self._characters = 0

    def text(self, rows: SheetRows, max_rows: int | None) -> str:
        lines: list[str] = []
        written = blanks = 0
        for cells, repeats in rows:
            self._cells += len(cells) * repeats
            if self._cells > limits.MAX_WORKBOOK_CELLS or written + blanks + repeats > limits.MAX_SHEET_ROWS:
                raise UnreadableError(_TOO_LARGE)
            if line := _line(cells):
                self._characters += blanks + len(line) * repeats
                limits.check_size(self._characters, limits.MAX_WORKBOOK_BYTES)
                lines.append("\n" * blanks + line * min(repeats, max_rows or repeats))
                written, blanks = written + blanks + repeats, 0
            else:
                blanks += repeats
            if max_rows and written + blanks >= max_rows:
                break
        return "".join(lines)


def _line(cells: Sequence[object]) -> str:
    """A row as a line of text, which is empty for an empty row."""
    width = next((i for i in range(len(cells), 0, -1) if cells[i - 1] not in (None, "")), 0)
    if not width:
        return ""
    limits.check_columns(width)
    limits.check_line(sum(len(cell) for cell in cells[:width] if isinstance(cell, str)))
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerow(map(_spelled, cells[:width]))
    return text.getvalue()


def _spelled(value: object) -> object:
    if isinstance(value, str):
        return " ".join(value.splitlines()).replace("\u00a0", " ")
    if isinstance(value, timedelta):
        hours, seconds = divmod(value.days * 24 * HOUR + value.seconds, HOUR)
        fraction = f".{value.microseconds:06}" if value.microseconds else ""
        return f"{hours:02}:{seconds // MINUTE:02}:{seconds % MINUTE:02}{fraction}"
    if isinstance(value, float) and value.is_integer():
        return int(value)
    # A true number gets a fourth decimal, because only text like 1.234 may mean a thousand.
    return f"{value}0" if isinstance(value, float) and str(value)[-4:-3] == "." and "e" not in str(value) else value
