"""One Excel workbook: the tables that fit in one, their dictionary, and the record of provenance."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from sleepqc.errors import SleepQCError
from sleepqc.exports import provenance
from sleepqc.exports.methods import paragraph
from sleepqc.exports.saving import zipped
from sleepqc.exports.source import ExportSource
from sleepqc.exports.table import FORMULA_STARTS, Cell
from sleepqc.exports.tables import dictionary, episodes, history, nights, recordings
from sleepqc.variables.definition import TIME

MOST_ROWS = 2**20
NO_DATE = datetime(2000, 1, 1)  # in the file's properties, so that the same state gives the same bytes
BOLD, WRAPPED = Font(bold=True), Alignment(wrap_text=True, vertical="top")


def export(source: ExportSource) -> list[bytes]:
    tables = [nights.TABLE, episodes.TABLE, recordings.TABLE, *([] if source.options.deidentified else [history.TABLE])]
    book = Workbook(write_only=True)
    book.properties.created = book.properties.modified = NO_DATE
    book.properties.creator = "sleepqc"
    for table in tables:
        widths = {
            each.name: 26 if each.unit == TIME else max(len(each.name), 10) + 3
            for each in table.columns(source.options)
        }
        _add_sheet(book, table.name, widths, ([row[name] for name in widths] for row in table.cells(source)))
    widths = dict(zip(dictionary.COLUMNS, (12, 30, 18, 110), strict=True))
    _add_sheet(book, "dictionary", widths, dictionary.rows(tables, source.options), wrap=True)
    record = provenance.record(source)
    facts = [("methods", paragraph(source, record)), *provenance.flattened(record)]
    _add_sheet(book, "provenance", {"item": 44, "value": 110}, facts, wrap=True)

    draft = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as archive:
        return [zipped((name, archive.read(name)) for name in archive.namelist())]


def _add_sheet(
    book: Workbook, name: str, widths: dict[str, int], rows: Iterable[Sequence[Cell]], wrap: bool = False
) -> None:
    sheet = book.create_sheet(name.capitalize())
    sheet.freeze_panes = "A2" if wrap else "C2"
    for number, width in enumerate(widths.values(), 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.append([_text(sheet, column, font=BOLD) for column in widths])
    style = {"alignment": WRAPPED} if wrap else {}
    for number, row in enumerate(rows, 2):
        if number > MOST_ROWS:
            raise SleepQCError(f"The {name} table has more rows than Excel can hold. Export the tables as CSV.")
        sheet.append([_text(sheet, cell, **style) if isinstance(cell, str) else cell for cell in row])


def _text(sheet: Any, text: str, **style: object) -> Any:
    """A cell that is marked as text, so that it is no formula even after someone has clicked into it. None if empty."""
    if not text:
        return None
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text.encode(errors="replace").decode()))
    cell.data_type = "s"
    for name, value in {**style, **({"quotePrefix": True} if text.startswith(FORMULA_STARTS) else {})}.items():
        setattr(cell, name, value)
    return cell
