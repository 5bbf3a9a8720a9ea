"""The rows of a workbook from Excel 97 to 2003."""

import io
from collections.abc import Iterator
from datetime import timedelta

import xlrd
from xlrd.compdoc import CompDoc


def sheets(content: bytes) -> Iterator[Iterator[list[object]]] | None:
    """The rows of each sheet. None for another document in such a container, like a .doc or a locked .xlsx."""
    log = io.StringIO()  # xlrd would print its remarks
    container = CompDoc(content, logfile=log)
    entries = [entry for entry in container.dirlist if entry.name.lower() in ("workbook", "book")]
    if not entries:
        return None
    for entry in entries:
        if entry.tot_size < vars(container)["min_size_std_stream"]:
            _check_chain(container.SSAT, entry.first_SID)
    book = xlrd.open_workbook(file_contents=content, logfile=log, ragged_rows=True, on_demand=True)
    return (_rows(book, index) for index in range(book.nsheets))


def _check_chain(next_sectors: list[int], sector: int) -> None:
    """Refuses a loop among the sectors of a small workbook, which xlrd would follow until memory ran out."""
    for _ in range(len(next_sectors) + 1):
        if sector < 0:
            return
        sector = next_sectors[sector]
    raise ValueError("The sectors form a loop.")


def _rows(book: xlrd.Book, index: int) -> Iterator[list[object]]:
    sheet = book.sheet_by_index(index)
    book.unload_sheet(index)
    return ([_value(cell, book) for cell in row] for row in sheet.get_rows())


def _value(cell: xlrd.sheet.Cell, book: xlrd.Book) -> object:
    if cell.ctype == xlrd.XL_CELL_DATE:
        days = float(cell.value)
        # Below two days it is a time, perhaps past midnight.
        return (
            timedelta(milliseconds=round(days * 86_400_000))
            if days < 2
            else xlrd.xldate_as_datetime(days, book.datemode)
        )
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value
