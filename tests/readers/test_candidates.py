import pytest

from sleepqc.readers import is_candidate

MINUTES = "".join(f"2024-04-03 10:0{minute},{minute}\n" for minute in range(8))


@pytest.mark.parametrize("name", ["P01.csv", "P01.export", "P01", "P01 notes.txt"])
def test_a_recording_counts_whatever_its_name(save, sample, name):
    assert is_candidate(save(sample, name))


@pytest.mark.parametrize("name", [".P01.csv", "._P01.csv", "~$P01.xlsx"])
def test_hidden_and_lock_files_never_count(save, samples, name):
    assert not is_candidate(save(samples["plain"], name))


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
    assert is_candidate(save(content, name))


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
def test_paperwork_raises_no_alarm(save, name, content):
    assert not is_candidate(save(content, name))


def test_a_file_that_cannot_be_opened_gets_a_row_and_a_folder_does_not(tmp_path):
    assert is_candidate(tmp_path / "gone.csv")
    (tmp_path / "visit.csv").mkdir()
    assert not is_candidate(tmp_path / "visit.csv")
