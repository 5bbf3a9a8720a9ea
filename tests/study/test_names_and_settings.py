from pathlib import PurePosixPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.errors import FileError
from sleepqc.study.names import participant_name, recording_names
from sleepqc.study.settings import load_settings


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


@pytest.mark.parametrize(
    ("name", "participant"),
    [
        ("C1228 PART1_Acti_1.csv", "C1228"),
        ("007.csv", "007"),
        ("P_01_week2.csv", "P_01"),
        ("123 .csv", "123"),
        ("67067_0000000131.cwa", "67067"),
        ("Müller 01.csv", "Müller 01"),
    ],
)
def test_the_participant_is_the_name_up_to_a_break_after_a_digit(name, participant):
    assert participant_name(PurePosixPath(name)) == participant


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('date_order = "european"', "sleepqc.toml: date_order: Input should be 'dmy', 'mdy' or 'ymd'."),
        ('dateorder = "dmy"', "sleepqc.toml: dateorder is not a setting."),
        ("date_order = dmy", "line 1"),
    ],
)
def test_a_mistake_in_the_settings_is_named(tmp_path, text, message):
    (tmp_path / "sleepqc.toml").write_text(text)
    with pytest.raises(FileError) as refusal:
        load_settings(tmp_path)
    assert message in str(refusal.value)


def test_settings_saved_by_notepad(tmp_path):
    (tmp_path / "sleepqc.toml").write_bytes('title = "Étude"\r\n'.encode("utf-8-sig"))
    assert load_settings(tmp_path).title == "Étude"
