import struct
from datetime import datetime, time

import pytest

from sleepqc.tables import source
from tests.readers.saved_files import ods, ods_cell, ods_row, ods_with, workbook, xls, xlsx_with, zipped

ENTITIES = '<!DOCTYPE x [<!ENTITY a "12"><!ENTITY b "&a;&a;">]>'


@pytest.fixture
def texts(save):
    return lambda content, head_only=False: source.load(save(content), head_only=head_only)


def test_pyactigraphys_diary_comes_out_without_its_million_empty_rows(shared):
    (text,) = source.load(shared / "formats/diaries/example_01_sleepdiary.ods", head_only=False)
    assert text.startswith("SUBJECT ID\tEXAMPLE_01\n\nTYPE\tSTART\tEND\t")
    assert "\nNIGHT\t1918-01-24 23:00:00\t1918-01-25 07:00:00" in text
    assert text.count("\n") < 60


def test_every_kind_of_workbook_spells_its_values_alike(texts):
    row = [datetime(2024, 4, 3, 23, 59), time(7, 5), 12, 0.5, True, "two\nlines"]
    cells = [
        ods_cell("03/04/24", 'office:date-value="2024-04-03T23:59:00"'),
        ods_cell("7:05 AM", 'office:time-value="PT07H05M00S"'),
        ods_cell("12,0", 'office:value="12"'),
        ods_cell("50%", 'office:value="0.5"'),
        ods_cell("WAHR", 'office:boolean-value="true"'),
        ods_cell("two</text:p><office:annotation><text:p>why?</text:p></office:annotation><text:p>lines"),
    ]
    for content in (workbook([row]), xls([row]), ods_with(ods_row("".join(cells)))):
        assert texts(content)[-1] == "2024-04-03 23:59:00\t07:05:00\t12\t0.5\tTrue\ttwo lines\n"


def test_repeated_and_merged_cells_of_an_ods_keep_their_places(texts):
    cells = ods_cell("0", repeats=2) + "<table:covered-table-cell/>" + ods_cell("a<text:s/>b") + ods_cell(repeats=16000)
    rows = ods_row("", 2) + ods_row(cells, 3) + ods_row(ods_cell(repeats=16384), 1_000_000)
    assert texts(ods_with(rows)) == ["\n\n" + "0\t0\t\ta b\n" * 3]


def test_a_long_sheet_does_not_hide_the_next(texts):
    heads = texts(ods([[i] for i in range(300)], [["second"]]), head_only=True)
    assert (heads[0].count("\n"), heads[1]) == (source.HEAD_ROWS, "second\n")


def test_xml_entities_are_never_expanded(refusal):
    assert "entities" in refusal(ods_with(ods_row(ods_cell("&b;")), prologue=ENTITIES))
    assert "entities" in refusal(xlsx_with("<row><c><v>&b;</v></c></row>", ENTITIES))


def test_other_documents_are_refused(refusal):
    assert "no workbook" in refusal(zipped({"mimetype": "application/vnd.oasis.opendocument.text"}))
    word = xls([[1]]).replace("Workbook".encode("utf-16-le"), "Document".encode("utf-16-le"))
    assert "no workbook" in refusal(word)


def test_an_xls_whose_sectors_form_a_loop_is_refused(refusal):
    content = bytearray(xls([[1]]))
    root, entry = (content.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    # The workbook's sectors become the table of short sectors, whose first points at itself.
    content[512:516] = bytes(4)
    struct.pack_into("<ii", content, 60, 0, 8)
    struct.pack_into("<ii", content, root + 116, -2, 0)
    struct.pack_into("<ii", content, entry + 116, 0, 64)
    assert "damaged" in refusal(bytes(content))
