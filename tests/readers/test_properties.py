import gzip
from datetime import datetime

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.clock import from_datetime
from sleepqc.errors import FileError
from sleepqc.readers import is_candidate, read

SPELLINGS = ["%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%d-%b-%Y %H:%M:%S"]
DEBRIS = st.binary(max_size=3) | st.sampled_from([b'"', b",", b";", b"\n", b":", b"-", b"9999", b"e999", b"\xc2\xb2"])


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


def check_read_or_refused(path):
    assert is_candidate(path) in (True, False)
    try:
        recording = read(path)
    except FileError as error:
        words = [error.cause]
    else:
        words = [recording.device, *recording.notices]
        assert recording.epoch_s > 0
        assert not (recording.activity < 0).any()
        assert not np.isinf(recording.activity).any()
    assert not [text for text in words if "\n" in text or "Erika" in text or "1961" in text or path.name in text]


def test_a_file_cut_anywhere_is_read_or_refused(save, sample):
    for size in range(len(sample)):
        check_read_or_refused(save(sample[:size]))


@given(edits=st.lists(st.tuples(st.integers(0, 999), st.integers(0, 4), DEBRIS), max_size=4), packed=st.booleans())
def test_a_mutated_file_is_read_or_refused(save, sample, edits, packed):
    content = bytearray(gzip.compress(sample.encode(), mtime=0) if packed else sample.encode())
    for place, length, debris in edits:
        at = place % len(content)
        content[at : at + length] = debris
    check_read_or_refused(save(bytes(content)))
