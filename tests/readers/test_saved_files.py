"""The same recording, as people and their programs save it."""

import csv
import gzip
from datetime import datetime, time
from math import nan

import pytest
from numpy.testing import assert_array_equal, assert_equal

from sleepqc.clock import iso
from sleepqc.errors import FileError
from sleepqc.readers import read
from sleepqc.tables import source
from tests.readers.saved_files import ods, workbook, xls, zipped


def rows_of(text):
    return list(csv.reader(text.splitlines(), delimiter=";" if ";" in text else ","))


def through_excel(text, delimiter):
    rows = [row + [""] * (12 - len(row)) for row in rows_of(text)]
    text = "\r\n".join(delimiter.join(row) for row in rows)
    return text if delimiter == "," else text.replace(".", ",")


WAYS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "unmarked UTF-16": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: ("Müller’s\n" + text).encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "upper case": str.upper,
    "lower case": str.lower,
    "title": lambda text: "Night study, week 1\n\n" + text,
    "empty rows at the end": lambda text: text + "\n\n",
    "Excel with commas": lambda text: through_excel(text, ","),
    "Excel with semicolons": lambda text: through_excel(text, ";"),
    "Excel with tabs": lambda text: through_excel(text, "\t"),
    "lines as quoted cells": lambda text: '"' + text.replace('"', '""').replace("\n", '"\n"')[:-1],
    "lines as workbook cells": lambda text: workbook([line] for line in text.splitlines()),
    "workbook": lambda text: workbook([["Cover sheet"]], rows_of(text)),
    "ods": lambda text: ods([["Cover sheet"]], rows_of(text)),
    "xls": lambda text: xls(rows_of(text)),
    "zipped workbook": lambda text: zipped({"a.xlsx": workbook(rows_of(text))}),
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip from a Mac": lambda text: zipped({"a/b.txt": text, "__MACOSX/a/._b.txt": "twin"}),
}


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
def test_the_way_of_saving_changes_nothing(load, sample, way):
    assert_equal(vars(load(WAYS[way](sample))) | {"device": ""}, vars(load(sample)) | {"device": ""})


def test_a_line_break_inside_a_header_cell(load, samples):
    text = samples["plain"].replace("activity", '"Activity\n(counts)"')
    for content in (text, workbook(csv.reader(text.splitlines(keepends=True)))):
        assert_equal(vars(load(content)), vars(load(samples["plain"])))


def test_a_table_read_in_small_runs_is_the_same(load, table, ticks, monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", 100)
    text = table(ticks("2024-04-03", 30), [f'{i},"a\nnote"' for i in range(30)]).replace("activity", "activity,note")
    recording = load(text)
    assert (recording.activity.tolist(), recording.notices) == (list(range(30)), ())


def test_empty_rows_between_epochs_are_skipped(load, sample):
    assert_array_equal(load(sample.replace("\n", "\n\n")).activity, load(sample).activity)


def test_a_workbook_with_real_dates_and_times(load):
    rows = [["Date", "Time", "Counts"], [datetime(2024, 4, 3), time(23, 59), 5], [datetime(2024, 4, 4), time(0), 6.5]]
    recording = load(workbook(rows))
    assert (iso(recording.start), recording.activity.tolist()) == ("2024-04-03T23:59:00", [5, 6.5])


def test_two_recordings_in_a_workbook_or_an_archive_are_refused(refusal, samples):
    assert "2 sheets" in refusal(workbook(*[rows_of(samples["plain"])] * 2))
    assert "holds 2 files" in refusal(zipped({"a.csv": samples["plain"], "b.csv": samples["plain"]}))


@pytest.mark.parametrize("pack", [WAYS["gzip"], WAYS["zip from a Mac"]])
def test_a_cut_off_archive_is_refused(refusal, samples, pack):
    assert "damaged" in refusal(pack(samples["plain"])[:-30])


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(FileError, match="no such file"):
        read(tmp_path / "gone.csv")
    with pytest.raises(FileError, match="not a file"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("cells", "counts", "notices"),
    [
        (["1,5", "3,95E+01", "1.234,5"], [1.5, 39.5, 1234.5], 0),
        (["1,234.5", "1,234", "0.5"], [1234.5, 1234, 0.5], 0),
        (["1 234", "1'234", "'7"], [1234, 1234, 7], 0),
        (["1,234", "0,125", "7"], [1.234, 0.125, 7], 0),
        (["1.234", "980", "7"], [1234, 980, 7], 1),
        (["kZ", "#N/A", "7"], [nan, nan, 7], 0),
        (["error", "0", "7"], [nan, 0, 7], 1),
        (["-1", "inf", "7"], [nan, nan, 7], 1),
    ],
)
def test_spellings_of_numbers(load, ticks, cells, counts, notices):
    rows = zip(ticks("2024-04-03", 3), cells, strict=True)
    recording = load("time;activity\n" + "".join(f"{time};{cell}\n" for time, cell in rows))
    assert_array_equal(recording.activity, counts)
    assert len(recording.notices) == notices


@pytest.mark.parametrize("name", ["actiware", "condor", "plain"])
def test_a_cut_off_last_line_is_left_out_and_reported(load, samples, name):
    recording = load(samples[name][:-12])
    assert recording.rows == 3
    assert recording.notices == ("The last line is cut off and was left out. The file may be incomplete.",)


def test_a_total_under_the_table_is_no_epoch(load, samples):
    recording = load(samples["plain"] + "Total,167\n")
    assert (recording.rows, recording.notices) == (4, ("Left out 1 row without a date and time, first on line 6.",))


@pytest.mark.parametrize(("cell", "count"), [("1.234", 1234), (1.234, 1.234)])
def test_in_a_workbook_only_text_can_group_thousands(load, cell, count):
    rows = [["time", "counts"], ["2024-04-03 10:00", cell], ["2024-04-03 10:01", 7]]
    assert load(workbook(rows)).activity.tolist() == [count, 7]
