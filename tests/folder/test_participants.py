import pytest

from sleepqc.errors import FileError
from sleepqc.folder.participants import Participants
from sleepqc.study.study import Study
from tests.builders import WEEK, exported, recording, write

NIGHT = recording(WEEK[:1], end="5 12:00")


@pytest.mark.parametrize(
    ("pattern", "path", "participant"),
    [
        (None, "C1228 PART1_Acti_1.csv", "C1228"),
        (None, "007.csv", "007"),
        (None, "P_01_week2.csv", "P_01"),
        (None, "123 .csv", "123"),
        (None, "67067_0000000131.cwa", "67067"),
        (None, "Müller 01.csv", "Müller 01"),
        ("*_{participant}", "67067_0000000131.cwa", "0000000131"),
        ("*_{participant}.CWA", "raw/67067_0000000131.cwa", "0000000131"),
        ("sub-{participant}_{visit}", "sub-007_v2_left.csv.gz", "007"),
        ("{participant} (*)", "123  (left).csv", "123"),
        ("{participant}/*", "site A/P_01/week 1.csv", "P_01"),
        (r"_(\d+)$", "67067_0000000131.cwa", "0000000131"),
        (r"(v\d)-(?P<participant>.+)", "v1-007.csv", "007"),
        (r"P\d+", "actigraphy P01.csv", "P01"),
        ("sub-{participant}", "P09_v1.csv", "P09"),
    ],
)
def test_the_id_is_trimmed_text_from_the_name(pattern, path, participant):
    assert Participants(pattern).of(path) == participant


def test_visits_stay_separate_and_a_file_that_the_pattern_misses_is_named(tmp_path):
    for name in ("v1/sub-007", "v2/sub-007", "v3/sub-007", "odd"):
        write(tmp_path / f"{name}.csv", NIGHT)
    study = Study(tmp_path)
    study.change_settings(id_pattern="sub-{participant}")
    assert [(row["recording"], row["participant"]) for row in exported(study, "recordings")] == [
        ("odd", "odd"),
        *((f"v{visit}/sub-007", "007") for visit in (1, 2, 3)),
    ]
    assert study.warnings() == [
        "No participant ID from id_pattern for 1 file, so the start of the name is used: odd.csv"
    ]


@pytest.mark.parametrize(("table", "settings"), [("Participants.csv", {}), ("keys/a.txt", {"id_table": "keys\\a.txt"})])
def test_a_table_gives_the_ids(tmp_path, table, settings):
    for name in ("67067_0000000131", "left/watch", "right/watch"):
        write(tmp_path / f"{name}.csv", NIGHT)
    rows = (
        'Key\n\nAge;File name;Subject ID\n31;67067_0000000131;007\n45;Left\\watch.csv;"123 "\n;right/watch;P_01\n;;\n'
    )
    (tmp_path / table).parent.mkdir(exist_ok=True)
    (tmp_path / table).write_text(rows, encoding="utf-16")
    study = Study(tmp_path)
    study.change_settings(**settings)
    assert [review.participant for review in study.reviews()] == ["007", "123", "P_01"]
    assert study.depends_on(tmp_path / table)


def test_a_table_that_contradicts_itself_is_refused_and_a_mere_list_is_left_alone(tmp_path):
    (tmp_path / "participants.csv").write_text("participant,age\n007,31\n")
    assert Study(tmp_path).other_files == ["participants.csv"]
    (tmp_path / "participants.csv").write_text("file,participant\na.csv,007\nA.csv,7\n")
    with pytest.raises(FileError, match=r"participants\.csv: A\.csv is listed for both 007 and 7"):
        Study(tmp_path)


def test_a_diary_that_names_nobody_is_the_only_participants(tmp_path):
    write(tmp_path / "P01.csv", NIGHT)
    (tmp_path / "diary.csv").write_text("night,in_bed,out_of_bed\n2024-03-04,22:40,07:10\n")
    study = Study(tmp_path)
    assert [(row["in_bed"], row["out_of_bed"]) for row in exported(study)] == [
        ("2024-03-04T22:40:00", "2024-03-05T07:10:00")
    ]
    write(tmp_path / "P02.csv", NIGHT)
    study.refresh()
    assert [row["in_bed"] for row in exported(study)] == ["", ""]
    assert study.warnings()[0].startswith("diary.csv")
