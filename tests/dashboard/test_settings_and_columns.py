import pytest

from sleepqc.dashboard.study import column_picker
from sleepqc.dashboard.study.settings_dialog import changes
from sleepqc.dashboard.study.settings_form import id_preview
from sleepqc.errors import SleepQCError
from sleepqc.study.study import Study

HEADER = ("Wann", "Zappel", "Rest")


def table(path, day="2024-03-04"):
    rows = [f"{day} 12:{minute:02},{minute},7" for minute in range(60)]
    path.write_text("\n".join([",".join(HEADER), *rows]))


def test_only_changed_settings_are_written():
    shown = {"title": "Pilot", "timezone": "", "travel": [], "columns": ["first", "second"]}
    blank = {"participant": "", "arrival": " ", "timezone": ""}
    typed = {"title": "Pilot ", "timezone": "Europe/Berlin", "travel": [blank]}
    assert changes(shown, typed, [0]) == {"timezone": "Europe/Berlin", "columns": ["second"]}


def test_the_id_preview_puts_missed_files_first(tmp_path):
    for name in ("S_007_v1.csv", "S_007_v2.csv", "odd.csv"):
        table(tmp_path / name)
    tally, rows = id_preview(Study(tmp_path), "S_{participant}_*")
    assert tally.children[0] == "3 files, 2 participants."
    assert [(row.children[1].children, row.className) for row in rows.children] == [
        ("odd", "missed"),
        ("007", ""),
        ("007", ""),
    ]
    assert "id_pattern" in id_preview(Study(tmp_path), "(")[0].children


@pytest.mark.parametrize("roles", [[None, "activity", None], ["activity", "timestamp", None], ["timestamp", "x", "x"]])
def test_a_choice_that_does_not_read_the_table_is_not_remembered(tmp_path, roles):
    table(tmp_path / "P01.csv")
    study = Study(tmp_path)
    with pytest.raises(SleepQCError):
        column_picker.choose(study, study.entries["P01"], HEADER, roles)
    assert not (tmp_path / "sleepqc.toml").exists()


def test_a_second_choice_for_a_header_replaces_the_first(tmp_path):
    table(tmp_path / "P01.csv")
    study = Study(tmp_path)
    for roles in (["timestamp", None, "activity"], ["timestamp", "activity", None]):
        column_picker.choose(study, study.entries["P01"], HEADER, roles)
    assert [choice.activity for choice in Study(tmp_path).settings.columns] == ["Zappel"]


def test_a_right_choice_is_kept_while_the_date_order_is_still_open(tmp_path):
    table(tmp_path / "P01.csv", day="03/04/2024")
    study = Study(tmp_path)
    column_picker.choose(study, study.entries["P01"], HEADER, ["timestamp", "activity", None])
    assert column_picker.needs_date_order(study.review(study.entries["P01"], analyse=True).problem)
