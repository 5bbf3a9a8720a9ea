"""Archives and workbooks around any content."""

import io
import zipfile
from datetime import datetime, time

import openpyxl
import xlwt

_NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def xlsx_with(rows_xml, prologue=""):
    sheet = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    sheet += f"<sheetData>{rows_xml}</sheetData></worksheet>"
    return zipped(members_of(workbook()) | {"xl/worksheets/sheet1.xml": prologue + sheet})


def xls(rows):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            pattern = {datetime: "dd/mm/yy hh:mm", time: "hh:mm"}.get(type(value), "General")
            sheet.write(i, j, value, xlwt.easyxf(num_format_str=pattern))
    book.save(buffer)
    return buffer.getvalue()


def ods_cell(text="", attributes="", repeats=1):
    start = f'<table:table-cell table:number-columns-repeated="{repeats}" {attributes}>'
    return f"{start}<text:p>{text}</text:p></table:table-cell>"


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods_with(*sheets_xml, prologue=""):
    tables = "".join(f"<table:table>{rows}</table:table>" for rows in sheets_xml)
    content = f"{prologue}<office:document-content {_NAMESPACES}>{tables}</office:document-content>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def ods(*sheets):
    return ods_with(*("".join(ods_row("".join(map(ods_cell, row))) for row in rows) for rows in sheets))
