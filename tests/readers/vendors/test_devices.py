import csv
import gzip
import io
import re
import zipfile
from math import nan
from pathlib import Path
from typing import get_args

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from sleepqc.clock import iso, to_datetime
from sleepqc.errors import FileError
from sleepqc.exports.inspection import describe, facts
from sleepqc.folder.classify import FileKind, classify
from sleepqc.quality.wear import detect_wear
from sleepqc.readers import read
from tests.readers.vendors.device_files import ACTILIFE_REPORT, ACTILIFE_ROWS, MTN, TABLES, agd, ticks

FILES = {name: text.encode() for name, text in {**TABLES, "MTN": MTN}.items()} | {"AGD": agd()}
START, COUNTS = "2024-04-03T23:58:00", [120, 40, 0, 7]


def rows_of(text):
    return list(csv.reader(io.StringIO(text), delimiter=";" if "; " in text else ",", skipinitialspace=True))


def delimited(text, delimiter, **options):
    rows, saved = rows_of(text), io.StringIO()
    width = max(map(len, rows))
    csv.writer(saved, delimiter=delimiter, **options).writerows(row + [""] * (width - len(row)) for row in rows)
    return saved.getvalue()


def as_workbook(text):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in rows_of(text):
        book.active.append([float(cell) if re.fullmatch(r"[\d.]+", cell) else cell for cell in row])
    book.save(saved)
    return saved.getvalue()


def zipped(content):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("P01", content)
    return saved.getvalue()


SAVED_AS = {
    "utf-16": lambda text: text.encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "tabs": lambda text: delimited(text, "\t"),
    "quoted": lambda text: delimited(text, ",", quoting=csv.QUOTE_ALL),
    "decimal commas": lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", delimited(text, ";")),
    "capitals": str.upper,
    "small letters": str.lower,
    "title": lambda text: "Sleep study, visit 1\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n"),
    "workbook": as_workbook,
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
def test_each_device_gives_its_epochs_and_not_its_wearer(load, name, pack):
    recording = load(pack(FILES[name]))
    start = "1900-01-10T23:58:00" if name == "MESA CSV" else START
    assert (recording.format, iso(recording.start), recording.epoch_s) == (name, start, 60)
    assert recording.activity.tolist() == COUNTS
    assert "Erika" not in repr(recording)


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_file_saved_another_way_reads_the_same(load, name, way):
    clean, saved = load(TABLES[name]), load(SAVED_AS[way](TABLES[name]))
    for field in ("format", "start", "epoch_s", "activity", "light", "markers", "off_wrist", "intervals"):
        assert_array_equal(getattr(saved, field), getattr(clean, field), field)


@pytest.mark.parametrize("name", TABLES)
def test_a_cut_off_last_line_is_left_out_and_reported(load, name):
    whole, _, last = TABLES[name].rstrip().rpartition("\n")
    recording = load(f"{whole}\n{last[:2]}")
    assert recording.activity.tolist() == COUNTS[:3]
    assert any("last line is cut off" in notice for notice in recording.notices)


@pytest.mark.parametrize("name", ["ActiLife epoch CSV", "Actical CSV", "UKB 5 s CSV", "DQT CSV"])
def test_two_files_pasted_together_are_refused(refusal, name):
    assert "more than one" in refusal(TABLES[name] * 2)


@pytest.mark.parametrize("name", ["ActiLife epoch CSV", "MESA CSV", "DQT CSV", "TAL txt", "AGD"])
def test_light(load, name):
    assert load(FILES[name]).light.tolist() == [35.5, 2.25, 0, 0]


@pytest.mark.parametrize("name", ["Actical CSV", "MESA CSV", "TAL txt"])
def test_presses(load, name):
    assert load(FILES[name]).markers.tolist() == [False, True, False, False]


@pytest.mark.parametrize(
    ("mode", "row", "lux"),
    [
        (0, "9", None),
        (12, "9,1,2", None),
        (13, "9,1,2,3,10", None),
        (17, "9,3,50", 50),
        (31, "9,1,2,3,70,50", 50),
        (45, "9,1,2,3,1", None),
        (61, "9,1,2,3,50,1", 50),
        (61, "9,1,2,3,50,0,60,0,0", 50),
    ],
)
def test_actilifes_mode_tells_what_unnamed_columns_hold(load, mode, row, lux):
    recording = load(ACTILIFE_REPORT.replace("= 29", f"= {mode}") + f"{row}\n" * 3)
    assert recording.activity.tolist() == [9, 9, 9]
    assert (recording.light if lux is None else recording.light[0]) == lux


@pytest.mark.parametrize(("mode", "row"), [(13, "9,1"), (0, "9,1,2,3,4,5,6"), (99, "9,1,2,3")])
def test_unnamed_columns_that_do_not_fit_the_mode_are_refused(refusal, mode, row):
    assert "with column headers" in refusal(ACTILIFE_REPORT.replace("= 29", f"= {mode}") + f"{row}\n" * 3)


@pytest.mark.parametrize(
    "body",
    [
        "Steps, Axis1\n3,120\n3,40\n",
        "Activity,Activity (Horizontal)\n120,1\n40,1\n",
        "Visit 1\n120,1,2,3,0\n40,1,2,3,0\n",
        "Date, Time, Axis1\n4/3/2024,11:58 PM,120\n4/3/2024,11:59 PM,40\n",
        "4/3/2024,23:58:00,120,1,2,3,0\n4/3/2024,23:59:00,40,1,2,3,0\n",
        "2024-04-03T23:58:00Z,120,1,2,3,0\n2024-04-03T23:59:00Z,40,1,2,3,0\n",
        "TimeStamp,axis1\n03/04/2024 23:58,120\n03/04/2024 23:59,40\n",  # rewritten by a British Excel
    ],
)
def test_actilife_with_and_without_names_and_times(load, body):
    recording = load(ACTILIFE_REPORT + body)
    assert (iso(recording.start), recording.activity.tolist(), recording.utc_offset_s) == (START, [120, 40], None)


def actilife_dated(pattern, start, download):
    report = ACTILIFE_REPORT.replace("M/d/yyyy", pattern).replace("4/3/2024", start).replace("4/5/2024", download)
    return report + ACTILIFE_ROWS


@pytest.mark.parametrize(
    ("pattern", "start", "download", "overruled"),
    [
        ("dd/MM/yyyy", "03/04/2024", "05/04/2024", False),
        ("dd.MM.yyyy", "03.04.2024", "05.04.2024", False),
        ("d. M. yyyy", "3. 4. 2024", "5. 4. 2024", False),
        ("yyyy-MM-dd", "2024-04-03", "2024-04-05", False),
        ("yy/MM/dd", "24/04/03", "24/04/05", False),
        ("dd-MMM-yy", "03-Apr-24", "05-Apr-24", False),
        ("dd/MM/yyyy", "04-03-2024", "04-19-2024", True),
        ("dd/MM/yyyy", "04/03/2024", "04/19/2024", True),
        ("dd/MM/yyyy", "04-03-2024", "05-01-2024", True),  # day first, it was downloaded before it began
    ],
)
def test_actilifes_date_pattern_holds_unless_the_dates_disprove_it(load, pattern, start, download, overruled):
    recording = load(actilife_dated(pattern, start, download), "mdy")
    assert (iso(recording.start), bool(recording.notices)) == (START, overruled)


@pytest.mark.parametrize(("start", "download"), [("04-03-2024", "04-05-2024"), ("04/03/2024", "05/01/2024")])
def test_a_start_date_at_odds_with_its_pattern_that_could_be_either_needs_the_setting(load, refusal, start, download):
    text = actilife_dated("dd/MM/yyyy", start, download)
    assert "date_order" in refusal(text)
    assert iso(load(text, "mdy").start) == START


def test_an_unreadable_untimed_row_keeps_later_epochs_in_place(load):
    assert_array_equal(load(ACTILIFE_REPORT + ACTILIFE_ROWS.replace("40,", ",")).activity, [120, nan, 0, 7])


def test_a_row_of_units_does_not_make_untimed_epochs_late(load):
    assert load(TABLES["UKB 5 s CSV"].replace("imputed\n", "imputed\nmg,\n")).activity.tolist() == COUNTS


@pytest.mark.parametrize(
    "text",
    [
        TABLES["ActiLife epoch CSV"].replace("00:01:00", "00:00:00"),
        TABLES["ActiLife epoch CSV"].replace("00:01:00", "9999:00:00"),
        TABLES["UKB 5 s CSV"].replace("= 60", "= 999999999"),
        MTN.replace(">60<", ">999999999<"),
    ],
    ids=["ActiLife zero", "ActiLife", "UKB", "MTN"],
)
def test_an_absurd_epoch_is_refused(refusal, text):
    assert "The header gives epochs of" in refusal(text)


@pytest.mark.parametrize(("weekday", "name"), [(1, "Sunday"), (2, "Monday"), (7, "Saturday")])
def test_mesa_has_no_dates_but_keeps_its_weekdays(load, weekday, name):
    text = TABLES["MESA CSV"].replace(",4,1,1", f",{weekday},3,1").replace(",5,2,1", f",{weekday % 7 + 1},4,1")
    recording = load(text)
    assert f"{to_datetime(recording.start):%A %B %Y %H:%M}" == f"{name} January 1900 23:58"
    assert not recording.dated
    assert recording.notices[0].startswith("The file has no dates")
    assert facts(Path("P01"), recording)["start"] is None
    assert "23:58:00, with no date" in describe(Path("P01"), recording)


@pytest.mark.parametrize("name", ["BBA timeSeries", "UKB 5 s CSV"])
def test_biobank_is_in_mg_and_imputed_epochs_are_not_worn(load, name):
    recording = load(TABLES[name])
    assert (recording.unit, recording.light) == ("mg", None)
    assert detect_wear(recording).off_wrist == (recording.span_of(3, 4),)
    assert recording.notices == (
        "1 min of the file is imputed from other days, not measured, and counts as off-wrist.",
    )


def test_biobank_rows_that_fall_short_of_the_heading_are_reported(load):
    recording = load(TABLES["UKB 5 s CSV"].replace("= 60", "= 5"))
    assert recording.unit == "summed mg/min"
    assert recording.notices[0].startswith("The rows do not end when the heading says")


def test_mtn_light_of_longer_epochs_is_spread_over_them(load):
    recording = load(MTN.encode("utf-16"))
    assert (recording.light.tolist(), recording.notices) == ([35.5, 35.5, 2.25, 2.25], ())


def test_mtn_says_when_it_may_hold_presses(load):
    assert "button presses" in load(MTN.replace('id="1" />', 'id="1"><mark at="5" /></ann>')).notices[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<motionfile>", '<!DOCTYPE motionfile [<!ENTITY a "1,1">]><motionfile>', "DOCTYPE"),
        ("120,40", "&a;", "damaged"),
        ("</motionfile>", "", "cut off"),
        ("<offset>0", "<offset>30", "does not begin at the start time"),
        ('"text"', '"base64"', "not a list of numbers"),
        ("Light", "motion", "2 channels of motion"),
        ("</log2>", '<change><property delete="yes"><name>=StartTime</name></property></change></log2>', "start time"),
    ],
)
def test_mtn_refusals(refusal, old, new, cause):
    assert cause in refusal(MTN.replace(old, new))


def test_an_agd_is_left_alone_whatever_its_name_and_journal_mode(tmp_path):
    content = FILES["AGD"][:18] + b"\2\2" + FILES["AGD"][20:]  # write-ahead mode
    path = tmp_path / "Müller #1 100%25 & 'x'.agd"
    path.write_bytes(content)
    assert read(path).activity.tolist() == COUNTS
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], content)


def test_agd_gaps_and_text_are_missing(load):
    recording = load(agd("DELETE FROM data WHERE axis1 = 40; UPDATE data SET axis1 = 'x' WHERE axis1 = 0;"))
    assert_array_equal(recording.activity, [120, nan, nan, 7])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ("DELETE FROM data;", "no epochs"),
        ("UPDATE data SET dataTimestamp = 0;", "damaged"),
        (f"UPDATE data SET dataTimestamp = {ticks(975 * 525_960)} WHERE axis1 = 7;", "2999"),
        (
            "DROP TABLE data; CREATE VIEW data AS WITH RECURSIVE n(dataTimestamp, axis1) AS "
            "(SELECT 1, 1 UNION ALL SELECT 1, 1 FROM n) SELECT * FROM n;",
            "no table of epochs",
        ),
        ("DROP TABLE data; CREATE TABLE data (dataTimestamp, axis1 AS (zeroblob(1e9)));", "no table of epochs"),
    ],
    ids=["empty", "undated", "year 2999", "endless view", "computed column"],
)
def test_agd_refusals(refusal, changes, cause):
    assert cause in refusal(agd(changes))


def test_an_agd_whose_pages_repeat_without_end_is_refused(refusal):
    """Each of six pages sends all its 51 branches to the next, which makes 51 ** 6 copies of the epochs."""
    content = bytearray(FILES["AGD"])
    leaf, last = content[512:1024], len(content) // 512

    def branches(child):
        page = b"\5\0\0" + (50).to_bytes(2) + (507).to_bytes(2) + b"\0" + child.to_bytes(4) + (507).to_bytes(2) * 50
        return page.ljust(507, b"\0") + child.to_bytes(4) + b"\1"

    content[512:1024] = branches(last + 1)
    content += b"".join(branches(last + 2 + i) for i in range(5)) + leaf
    content[28:32] = (len(content) // 512).to_bytes(4)
    assert "damaged" in refusal(bytes(content))


DEBRIS = st.binary(max_size=3) | st.sampled_from(
    [b'"', b",", b";", b"\n", b":", b"-", b"<", b"0", b"2999", b"9" * 30, b"e999", b"\xc2\xb2", b"\xff" * 4]
)


def check_read_or_refused(path):
    assert classify(path) in get_args(FileKind)
    try:
        recording = read(path)
    except FileError as error:
        words = [error.cause]
    else:
        words = [recording.device, describe(path, recording).replace("\n", " "), *recording.notices]
        assert recording.epoch_s > 0
        assert 0 < len(recording.activity) < 10**7
        assert not ((recording.activity < 0) | (recording.activity > 1e15)).any()
    assert not [text for text in words if "\n" in text or "Erika" in text]


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
@given(
    edits=st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 4), DEBRIS), max_size=4),
    kept=st.just(1) | st.floats(0, 1),
)
def test_a_mutated_or_truncated_file_is_read_or_refused(save, name, edits, kept):
    content = bytearray(FILES[name])
    filled = [at for at, byte in enumerate(content) if byte]
    for place, length, debris in edits:
        at = filled[place % len(filled)]
        # In a database, a change of length would only ever break the pages.
        content[at : at + (len(debris) if name == "AGD" else length)] = debris
    check_read_or_refused(save(bytes(content[: round(kept * len(content))])))
