"""Limits are lowered where the real ones would make a test slow."""

import gzip
import struct
import tracemalloc
import zipfile

import pytest

from sleepqc.tables import limits, source
from tests.readers.raw import raw_files
from tests.readers.saved_files import ods_cell, ods_row, ods_with, xlsx_with, zipped

COUNTS = "timestamp,activity\n2024-04-03 10:00,5\n2024-04-03 10:01,6\n"
RAW = raw_files.plain_csv(raw_files.counts(20) / 256)
PACKERS = {"gz": lambda text: gzip.compress(text.encode()), "zip": lambda text: zipped({"a.csv": text})}
both_kinds = pytest.mark.parametrize("start", [COUNTS, RAW], ids=["counts", "raw"])


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", 50_000)
    for name in ("ANY_PACKING_BYTES", "MAX_LINE_CHARACTERS", "MAX_BLANK_LINES"):
        monkeypatch.setattr(limits, name, 50_000)


@both_kinds
@pytest.mark.parametrize("packer", PACKERS)
def test_an_endless_archive_is_refused_without_being_held(refusal, small_limits, start, packer):
    content = PACKERS[packer](start + "2024-04-03 10:01,6\n" * 300_000)
    tracemalloc.start()
    cause, peak = refusal(content), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "200 times its size" in cause
    assert peak < 2 * limits.MB


@both_kinds
@pytest.mark.parametrize("pack", [str, *PACKERS.values()])
def test_too_much_data_is_refused_packed_or_not(refusal, monkeypatch, start, pack):
    monkeypatch.setattr(limits, "MAX_TABLE_BYTES", 1000)
    monkeypatch.setattr(limits, "MAX_RAW_BYTES", 1000)
    assert "holds more than" in refusal(pack(start + "\n" * 1000))


@both_kinds
@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("7" * 200_000, "line is longer"),
        ("7" * 60_000 + "\n", "line is longer"),
        ("\0" * 200_000, "line is longer"),
        ("\n" * 60_000, "empty lines"),
        (",,\r\n" * 60_000, "empty lines"),
        ("," * 2000 + "x\n", "1,000 columns"),
    ],
    ids=lambda value: repr(value[:8]),
)
def test_endless_lines_and_columns_are_refused(refusal, small_limits, start, rest, cause):
    assert cause in refusal(start + rest)


def test_rows_padded_to_the_width_of_a_spreadsheet_are_read(load):
    assert load(COUNTS.replace("\n", "," * 16382 + "\n")).activity.tolist() == [5, 6]


@pytest.mark.parametrize("content", [zipped({"a.csv": COUNTS * 999}), xlsx_with("<row/>" * 999)], ids=["zip", "xlsx"])
def test_an_archive_that_understates_its_size_is_refused(refusal, content):
    content = bytearray(content)
    struct.pack_into("<I", content, content.rindex(b"PK\1\2") + 24, 100)
    assert "archive is damaged" in refusal(bytes(content))


def test_a_method_of_packing_that_cannot_be_bounded_is_refused(refusal):
    assert "unusual way" in refusal(zipped({"a.csv": COUNTS}, zipfile.ZIP_BZIP2))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ods_with(ods_row(ods_cell("1"), 10**12)), "too many rows"),
        (ods_with(ods_row(ods_cell("1", repeats=999), 10**6)), "too many rows or cells"),
        (ods_with(ods_row(ods_cell("1", repeats=10**12))), "1,000 columns"),
        (ods_with(ods_row(ods_cell("1" * 10_000), 10**6)), "holds more than 512 MB"),
        (xlsx_with('<row><c r="XFD1"><v>1</v></c></row>'), "1,000 columns"),
        (xlsx_with("<row>" + "<c/>" * 600_000 + "</row>"), "200 times its size"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_small_workbook_that_stands_for_a_huge_one_is_refused(refusal, content, cause):
    assert cause in refusal(content)


def test_the_span_is_limited_in_years_and_in_epochs(refusal, table, ticks, monkeypatch):
    text = table(ticks("2024-04-03", 100, 900))
    monkeypatch.setattr(limits, "MAX_EPOCHS", 99)
    assert "more than 99 epochs" in refusal(text)
    monkeypatch.undo()
    monkeypatch.setattr(limits, "MAX_YEARS", 0.001)
    assert "years" in refusal(text)


def test_months_of_idle_sleep_are_refused_before_they_are_reduced(refusal):
    second = raw_files.words(raw_files.counts(10))
    log = b"".join(raw_files.record(month * 30 * 86400, second) for month in range(5))
    assert "over 93 days" in refusal(raw_files.gt3x(log))
