"""macOS writes an accent in a file's name apart from its letter. People type the two as one character."""

import pytest

from sleepqc.errors import FileError
from sleepqc.folder.participants import Participants, read_id_table
from sleepqc.study.study import Study
from sleepqc.tables.ids import name_key
from sleepqc.validation.methods.run import validate
from tests.builders import exported
from tests.importing.import_kit import imported, study_in

APART, TYPED = "Zoe\u03081", "Zo\u00eb1"


@pytest.fixture(params=[(APART, TYPED), (TYPED, APART)], ids=["file apart", "text apart"])
def spellings(request):
    return request.param


@pytest.fixture
def study(tmp_path, spellings):
    return study_in(tmp_path, spellings[0], zone="Europe/London")


@pytest.fixture
def written(spellings):
    return spellings[1].upper()


def test_only_form_case_and_outer_spaces_are_ignored():
    assert name_key(f" {APART.upper()} ") == name_key(TYPED)
    assert len(set(map(name_key, [TYPED, "Zoe1", "Zo\u00eb 1", "Zo\u00eb01"]))) == 4


def test_a_diary_and_daily_values_find_their_recording(study, written):
    (study.root / "diary.csv").write_text(f"id,night,in_bed,wake\n{written},2024-03-04,22:40,07:10\n", "utf-8")
    (study.root / "mood.csv").write_text(f"id,date,mood\n{written},2024-03-04,3\n", "utf-8")
    study.refresh()
    assert (exported(study)[0]["in_bed"], study.warnings()) == ("2024-03-04T22:40:00+00:00", [])


def test_a_reference_table_finds_its_recording(study, written, tmp_path):
    (path := tmp_path / "lab.csv").write_text(
        f"id,onset,offset\n{written},2024-03-05 23:00,2024-03-06 07:00\n", "utf-8"
    )
    assert len(validate(study, str(path), ["circacp"], ()).tables["edge_pairs"]) == 2


def test_a_table_of_ids_finds_its_file(study, written):
    (study.root / "participants.csv").write_text(f"file,participant\n{written}.csv,P07\n", "utf-8")
    assert [review.participant for review in Study(study.root).reviews()] == ["P07"]


def test_a_table_of_ids_that_spells_one_file_in_two_ways_may_contradict_itself(tmp_path):
    (path := tmp_path / "participants.csv").write_text(f"file,participant\n{APART},P07\n{TYPED},P08\n", "utf-8")
    with pytest.raises(FileError, match="both P07 and P08"):
        read_id_table(path)


def test_an_imported_row_finds_its_recording_which_keeps_its_name(study, spellings, written):
    imported(study, [{"recording": written, "night": "2024-03-05", "note": "Unwell"}])
    row = exported(study)[1]
    assert (row["recording"], row["participant"], row["note"]) == (spellings[0], spellings[0], "Unwell")


def test_travel_finds_its_participant(study, written):
    study.change_settings(travel=[{"participant": written, "arrival": "2024-03-06", "timezone": "America/New_York"}])
    assert exported(study)[-1]["onset"].endswith("-05:00")
    assert [line for line in study.warnings() if "travel" in line] == []


def test_a_pattern_finds_the_id_and_gives_it_as_the_file_spells_it(spellings):
    file, pattern = spellings
    assert Participants(f"{pattern}-{{participant}}").of(f"{file}-P07.csv") == "P07"
    assert Participants(r"-(\w+)").of(f"{file}-{file}.csv") == file
    assert Participants("{participant}-*").of(f"{file}-left.csv") == file
