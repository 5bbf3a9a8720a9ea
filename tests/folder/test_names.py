from pathlib import PurePosixPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.folder.names import recording_names


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (["a/P01.csv", "b/P02.AWD", "P03.csv.gz", "P04 12.03.2024.txt"], ["P01", "P02", "P03", "P04 12.03.2024"]),
        (["x/v1/P01.csv", "x/v2/P01.csv", "x/v2/P02.csv"], ["v1/P01", "v2/P01", "P02"]),
        (["P01.csv", "P01.AWD"], ["P01.csv", "P01.AWD"]),
        (["P01.csv", "old/P01.csv"], ["P01", "old/P01"]),
    ],
)
def test_names_grow_only_where_two_would_collide(paths, names):
    assert recording_names([PurePosixPath(path) for path in paths]) == names


@given(st.lists(st.from_regex(r"([ab]/){0,2}[ab](\.csv|\.txt){0,2}(\.gz)?", fullmatch=True), max_size=8))
def test_names_are_always_distinct(paths):
    assert len(set(recording_names([PurePosixPath(path) for path in paths]))) == len(paths)
