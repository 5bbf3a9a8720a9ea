from datetime import date, datetime

import pytest

from sleepqc.errors import FileError
from sleepqc.folder.settings import load_settings
from sleepqc.study.study import Study

TRIP = 'timezone = "UTC"\n[[travel]]\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('date_order = "european"', "sleepqc.toml: date_order: Input should be 'dmy', 'mdy' or 'ymd'."),
        ('dateorder = "dmy"', "sleepqc.toml: dateorder is not a setting."),
        ('title = "A"\ndate_order = dmy', "date_order: Invalid value (at line 2"),
        ('title = "A', "title: Unterminated string"),
        (
            'timezone = "Europe/Berln"',
            "timezone: There is no time zone called “Europe/Berln”. Did you mean Europe/Berlin?",
        ),
        ('timezone = "../../etc/passwd"', "timezone: There is no time zone"),
        ('id_pattern = "(\\d+)"', "Put text with a backslash in 'single quotes'."),
        ("id_pattern = '(\\d+'", "id_pattern: Write the file name with {participant}"),
        ('id_pattern = "{id}_*"', "id_pattern: It must hold {participant} once."),
        (TRIP + "participant = 7", 'travel, entry 1, participant: Put the value in quotation marks, like "007".'),
        (TRIP + 'participant = "7"\narrival = "5/3/24"', "travel, entry 1, arrival: “5/3/24” is not a date."),
        (TRIP + 'participant = "7"\narrival = 2024-03-05', "travel, entry 1, timezone: This is missing."),
        ('[travel]\nparticipant = "7"', "travel: Open each entry with the line [[travel]]."),
        (TRIP + 'participant = "7"\narrival = 2024-03-05\ntimezone = "UTC"\ntitle = "A"', "title must stand above"),
        ('[[travel]]\nparticipant = "7"\narrival = 2024-03-05\ntimezone = "UTC"', "travel: Set timezone too"),
    ],
)
def test_a_mistake_is_reported_with_its_key(tmp_path, text, message):
    (tmp_path / "sleepqc.toml").write_text(text)
    with pytest.raises(FileError) as refusal:
        load_settings(tmp_path)
    assert message in str(refusal.value)


def test_settings_saved_by_notepad(tmp_path):
    (tmp_path / "sleepqc.toml").write_bytes('title = "Étude"\r\n'.encode("utf-8-sig"))
    assert load_settings(tmp_path).title == "Étude"


def test_a_change_keeps_comments_and_other_keys(tmp_path):
    path = tmp_path / "sleepqc.toml"
    path.write_text('# Ask the PI first\ntitle = "Pilot"  # short\ndate_order = "dmy"\n')
    study = Study(tmp_path)
    trips = [
        {"participant": " 007 ", "arrival": arrival, "timezone": "america/new york"}
        for arrival in ("2024-03-05", "2024-03-09T00:00")
    ]
    study.change_settings(timezone="london", travel=trips, date_order=None)
    study.change_settings(id_pattern=r'^"(\d+)', title="Pilot")

    assert path.read_text().startswith('# Ask the PI first\ntitle = "Pilot"  # short\n')
    settings = Study(tmp_path).settings
    assert (settings.timezone, settings.date_order, settings.id_pattern) == ("Europe/London", None, r'^"(\d+)')
    assert [(trip.participant, trip.arrival, trip.timezone) for trip in settings.travel] == [
        ("007", date(2024, 3, 5), "America/New_York"),
        ("007", datetime(2024, 3, 9), "America/New_York"),
    ]
    assert study.settings == settings


@pytest.mark.parametrize("change", [{"timezone": "Mars"}, {"id_table": "../ids.csv"}])
def test_a_refused_change_writes_nothing(tmp_path, change):
    (tmp_path / "ids.csv").write_text("file,participant\na,b\n")
    (folder := tmp_path / "study").mkdir()
    with pytest.raises(FileError, match=next(iter(change))):
        Study(folder).change_settings(title="A", **change)
    assert list(folder.iterdir()) == []
