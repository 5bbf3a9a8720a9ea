import gzip
import struct
from datetime import datetime
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sleepqc.clock import from_datetime
from sleepqc.errors import FileError
from sleepqc.folder.classify import FileKind, classify
from sleepqc.readers import ColumnChoice, read
from sleepqc.readers.plain.choice import preview
from tests.readers import saved_files
from tests.readers.raw import raw_files

SPELLINGS = ["%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%Y %H:%M:%S"]
DEBRIS = st.binary(max_size=3) | st.sampled_from([b'"', b",", b";", b"\n", b":", b"-", b"9999", b"e999", b"\xc2\xb2"])
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), DEBRIS), max_size=4)
KEPT_SHARE = st.just(1) | st.floats(0, 1)

XYZ = raw_files.counts(600)
ROWS = [["time", "counts"], *([datetime(2024, 4, 3, 10, minute), minute] for minute in range(4))]
FILES = {
    "bin": raw_files.geneactiv_bin(XYZ),
    "cwa": raw_files.axivity(XYZ / 256),
    "gt3x": raw_files.gt3x(raw_files.log_of(XYZ[:50])),
    "raw table": raw_files.plain_csv(XYZ[:20] / 256).encode(),
    "GENEActiv CSV": raw_files.geneactiv_csv(XYZ[:20] / 256).encode(),
    "ActiLife CSV": raw_files.actilife_csv(XYZ[:20] / 256).encode(),
    "unknown columns": b"when;wiggle\n1712138400;5\n1712138460;6,5\n1712138520;0\n",
    "xls": saved_files.xls(ROWS),
    "ods": saved_files.ods(ROWS),
}
# Changed from outside, a member only fails its checksum and never reaches its parser.
MEMBERS = {
    "log.bin": FILES["gt3x"],
    "info.txt": FILES["gt3x"],
    "activity.bin": raw_files.gt3x(raw_files.packed(XYZ[:50])[1], "activity.bin"),
    "content.xml": FILES["ods"],
    "xl/worksheets/sheet2.xml": saved_files.workbook(ROWS),
}


@given(
    start=st.datetimes(datetime(1918, 1, 1), datetime(2060, 1, 1)).map(lambda time: time.replace(microsecond=0)),
    epoch_s=st.sampled_from([1, 15, 30, 60, 300]),
    counts=st.lists(st.none() | st.integers(0, 50_000), min_size=1, max_size=40).map(lambda counts: [3, *counts]),
    spelling=st.sampled_from(SPELLINGS),
    delimiter=st.sampled_from(",;\t"),
    data=st.data(),
)
def test_a_written_table_reads_back_in_any_order(load, ticks, start, epoch_s, counts, spelling, delimiter, data):
    rows = zip(ticks(start.isoformat(), len(counts), epoch_s), counts, strict=True)
    lines = [f"{time:{spelling}}{delimiter}{'' if count is None else count}\n" for time, count in rows]
    text = f"timestamp{delimiter}activity\n" + "".join(data.draw(st.permutations(lines)))
    recording = load(text, "mdy" if spelling.startswith("%m") else "dmy")
    assert (recording.start, recording.epoch_s) == (from_datetime(start), epoch_s)
    np.testing.assert_array_equal(recording.activity, np.array(counts, dtype=float))


def guessed_choices(path):
    shown = preview(path)
    if shown and "timestamp" in shown.guess and shown.guess.keys() & {"activity", "x"}:
        return [ColumnChoice(header=shown.header, **shown.guess)]
    return []


def mutated(original, edits, kept_share=1):
    content = bytearray(original)
    for place, length, debris in edits:
        at = int(place * len(content))
        content[at : at + length] = debris
    return bytes(content[: int(kept_share * len(content))])


def check_read_or_refused(path, pick=True):
    assert classify(path) in get_args(FileKind)
    try:
        recording = read(path, None, guessed_choices(path) if pick else [])
    except FileError as error:
        words = [error.cause]
    else:
        words = [recording.device, *recording.notices]
        assert recording.epoch_s > 0
        assert not (recording.activity < 0).any()
        assert not np.isinf(recording.activity).any()
    assert not [text for text in words if "\n" in text or "Erika" in text or "1961" in text or path.name in text]


@pytest.mark.slow
def test_a_file_cut_anywhere_is_read_or_refused(save, sample):
    for size in range(len(sample)):
        check_read_or_refused(save(sample[:size]), pick=False)


@pytest.mark.slow
@given(edits=EDITS, packed=st.booleans())
def test_a_mutated_file_is_read_or_refused(save, sample, edits, packed):
    check_read_or_refused(save(mutated(gzip.compress(sample.encode(), mtime=0) if packed else sample.encode(), edits)))


@pytest.mark.slow
@pytest.mark.parametrize("kind", FILES)
@settings(max_examples=20)
@given(edits=EDITS, kept_share=KEPT_SHARE)
def test_every_other_kind_of_file_cut_and_mutated(save, kind, edits, kept_share):
    check_read_or_refused(save(mutated(FILES[kind], edits, kept_share)))


@pytest.mark.parametrize("name", MEMBERS)
@settings(max_examples=15)
@given(edits=EDITS, kept_share=KEPT_SHARE)
def test_a_member_cut_and_mutated_inside_a_sound_archive(save, name, edits, kept_share):
    members = saved_files.members_of(MEMBERS[name])
    check_read_or_refused(save(saved_files.zipped(members | {name: mutated(members[name], edits, kept_share)})))


@settings(max_examples=25)
@given(at=st.integers(1, 14), word=st.integers(0, 0xFFFF))
def test_a_cwa_block_with_a_wrong_field_and_a_right_checksum(save, at, word):
    content = bytearray(FILES["cwa"])
    struct.pack_into("<H", content, 1536 + 2 * at, word)
    struct.pack_into("<H", content, 2046, -sum(struct.unpack_from("<255H", content, 1536)) % 0x10000)
    check_read_or_refused(save(bytes(content)))


@settings(max_examples=25)
@given(kind=st.sampled_from([0, 3, 26]), second=st.integers(-600, 600) | st.just(10**9), payload=st.binary(max_size=70))
def test_a_gt3x_record_with_any_content_and_a_right_checksum(save, kind, second, payload):
    log = raw_files.log_of(XYZ[:50])
    check_read_or_refused(save(raw_files.gt3x(log + raw_files.record(second, (kind, payload)) + log[-69:])))
