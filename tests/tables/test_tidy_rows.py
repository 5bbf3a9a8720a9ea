import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sleepqc.tables import delimited, tidy_rows
from sleepqc.tables.table import Column

WORDS = st.sampled_from(["", "0", "12", "é", "a b", "12345678", "123456789", "2024-03-31 22:30", "2024-03-31 22:31"])
ODD = st.sampled_from(['"', '"a,b"', '"a""b"', ' "a"', " a", 'a"', '"a"b', '" a "', '"a\nb"', "x" * 64, "x" * 65])
CELLS = st.one_of(WORDS, WORDS.map('"{}"'.format))
TIDY = st.lists(st.lists(CELLS, max_size=5), min_size=1, max_size=8)


def by_pandas(text, delimiter):
    (frame,) = delimited.frames(text, delimiter, 3, range(3))
    return {index: (column.codes.tolist(), column.distinct) for index in frame if (column := Column.of(frame[index]))}


def split(text, delimiter):
    found = tidy_rows.columns(text, delimiter, range(4))
    return found and {index: (codes.tolist(), distinct) for index, (codes, distinct) in found.items()}


@settings(max_examples=60, deadline=None)
@given(TIDY, st.sampled_from(",;\t|"), st.sampled_from(["\n", "\n1"]))
def test_tidy_rows_are_split_as_pandas_splits_them(rows, delimiter, end):
    text = "\n".join(map(delimiter.join, rows)) + end
    assert split(text, delimiter) == by_pandas(text, delimiter)


@settings(max_examples=100, deadline=None)
@given(st.lists(st.lists(st.one_of(CELLS, ODD), max_size=3), min_size=1, max_size=3))
def test_other_rows_are_split_alike_or_left_to_pandas(rows):
    text = "\n".join(map(",".join, rows)) + "\n"
    if found := split(text, ","):
        assert found == by_pandas(text, ",")


@pytest.mark.parametrize(
    "text", ['1,"a,b"\n', '1,"a\nb"\n', '1,"a""b"\n', "1, 2\n", "1,\0\n", "1" + "," * 1000 + "2\n"]
)
def test_what_needs_a_parser_or_a_refusal_is_left_to_pandas(text):
    assert split(text, ",") is None
