from pathlib import Path

import pytest

from sleepqc.folder.classify import RECORDING_KINDS, classify
from sleepqc.tables import source

MINUTES = "".join(f"2024-04-03 10:0{minute},{minute}\n" for minute in range(8))


@pytest.mark.parametrize("name", ["P01.csv", "P01.export", "P01", "P01 notes.txt"])
def test_a_recording_counts_whatever_its_name(save, sample, name):
    assert classify(save(sample, name)) in RECORDING_KINDS


@pytest.mark.parametrize("name", [".P01.csv", "._P01.csv", "~$P01.xlsx"])
def test_hidden_and_lock_files_never_count(save, samples, name):
    assert classify(save(samples["plain"], name)) not in RECORDING_KINDS


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("P01.csv", ""),
        ("P01.txt", ""),
        ("P01.csv", "garbage"),
        ("P01.csv", "timestamp,act"),
        ("P01.csv", "timestamp,activity\nsoon,5\nlater,6\n"),
        ("P01.csv", "timestamp,activity\nsoon,much\nlater,little\n"),
        ("P01.csv", "when,wiggle\n" + MINUTES),
        ("P01.txt", MINUTES),
        ("P01.csv", "activity,light\n5,1\n6,2\n"),
        ("P01.txt", bytes(range(256))),
        ("P01.AWD", "Someone\n"),
        ("P01.csv.gz", b"\x1f\x8b broken"),
        ("P01.zip", b"PK\x03\x04 broken"),
    ],
)
def test_a_broken_recording_gets_a_row(save, name, content):
    assert classify(save(content, name)) in RECORDING_KINDS


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("plan.pdf", b"%PDF-1.7\n\x00"),
        ("plan.docx", b"PK\x03\x04"),
        ("sleepqc.toml", 'timezone = "Europe/London"\n'),
        ("README.txt", ""),
        ("reminder.txt", "Call P01 at 10:30, then charge the watches.\n"),
        ("people.csv", "id,age,sex\n101,34,1\n102,51,2\n"),
        ("people.csv", "number,age\n24001,34\n24002,51\n24003,29\n24004,40\n"),
        ("people.csv", "name,phone\nA,1712138400\nB,1798765432\nC,1655512345\nD,1712000111\n"),
        ("log.csv", "bed,wake\n" + "".join(f"{45385.95 + day},{45386.3 + day}\n" for day in range(7))),
        ("log.csv", "night,bed,wake\n" + "".join(f"{day},23:00:00,07:00:00\n" for day in range(7))),
        ("people.csv", "participant\nP01\nP02\n"),
        ("P01.csv", "date,bed,wake\n2024-04-03,23:00,07:00\n2024-04-04,23:10,07:05\n2024-04-05,22:30,06:45\n"),
        ("P01.csv", "date,time,activity\n2024-04-03,13:00,nap\n2024-04-03,18:00,swimming\n"),
        ("epochs.csv", "\ufeffrecording,participant,timestamp,activity\nP01,P01,2024-04-03 10:00,5\n"),
    ],
)
def test_other_documents_raise_no_alarm(save, name, content):
    assert classify(save(content, name)) not in RECORDING_KINDS


def test_a_file_that_cannot_be_opened_gets_a_row_and_a_folder_does_not(save, tmp_path, monkeypatch):
    def locked(*args):
        raise PermissionError

    recording, diary = save("", "P01.csv"), save("", "P01_diary.csv")
    (tmp_path / "visit.csv").mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", locked)
        assert list(map(classify, (recording, diary, tmp_path / "visit.csv"))) == ["recording", "diary", "other"]


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("timestamp,activity\n" + MINUTES, "table"),
        ("when,wiggle\n" + MINUTES, "table"),
        ("timestamp,activity,lat,lon\n" + MINUTES.replace("\n", ",42.3601,-71.0589\n"), "recording"),
        ("when,wiggle,lat,lon\n" + MINUTES.replace("\n", ",42.3601,-71.0589\n"), "other"),
        ("id,night,onset,wake\nP01,2024-04-03,23:00,07:00\n", "diary"),
        ("id,date,mood\nP01,2024-04-03,4\n", "ancillary"),
    ],
)
def test_one_look_at_the_head_tells_the_kind(save, monkeypatch, content, kind):
    load, loaded = source.load, []
    monkeypatch.setattr(source, "load", lambda path, head_only: loaded.append(head_only) or load(path, head_only=True))
    assert (classify(save(content, "P01.csv")), loaded) == (kind, [True])
