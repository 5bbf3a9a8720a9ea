from datetime import datetime, time

import pytest
from pydantic import ValidationError

from sleepqc.clock import iso
from sleepqc.errors import FileError
from sleepqc.folder.classify import RECORDING_KINDS, classify
from sleepqc.readers import ColumnChoice, read
from sleepqc.readers.plain.choice import preview
from tests.readers.raw.raw_files import START, counts, plain_csv
from tests.readers.saved_files import ods, workbook

COUNTS = [120, 40, 0, 7, 300, 12]
RAW = plain_csv(counts(1200) / 256, header="Momento,Canal A,Canal B,Canal C")


def rows(pattern):
    """Six minutes from 2024-04-23 10:00."""
    values = (
        {"i": i, "n": n, "unix": 1713866400 + 60 * i, "excel": 45405 + (600 + i) / 1440} for i, n in enumerate(COUNTS)
    )
    return "".join(pattern.format(**row) + "\n" for row in values)


SPANISH = "Fecha;Hora;Luz;Movimiento\n" + rows("23/04/2024;10:0{i};1,5;{n}")
SPANISH_ROLES = {"date": "Fecha", "timestamp": "Hora", "light": "Luz", "activity": "Movimiento"}
UNNAMED = {"timestamp": "Column 1", "activity": "Column 2"}
TABLES = {
    "foreign names": (SPANISH, SPANISH_ROLES),
    "title, UTF-16": (("Estudio;semana 1\n23/04/2024\n\n" + SPANISH).encode("utf-16"), SPANISH_ROLES),
    "ods": (ods([["Portada"]], [line.split(";") for line in SPANISH.splitlines()]), SPANISH_ROLES),
    "xlsx": (
        workbook([["Día", "H", "Mov"], *([datetime(2024, 4, 23), time(10, i), n] for i, n in enumerate(COUNTS))]),
        {"date": "Día", "timestamp": "H", "activity": "Mov"},
    ),
    "another script": ("时间,活动\n" + rows("2024-04-23 10:0{i},{n}"), {"timestamp": "时间", "activity": "活动"}),
    "no header": (rows("2024-04-23 10:0{i},{n}"), UNNAMED),
    "settings above": ("Name,Erika\n" + rows("2024-04-23 10:0{i},{n}"), UNNAMED),
    "Unix times": (rows("{unix}\t{n}"), UNNAMED),
    "Excel times": ("id,when,wiggle\n" + rows("7,{excel},{n}"), {"timestamp": "when", "activity": "wiggle"}),
    "numbered rows, twin names": (
        ",a,a\n" + rows("{i},2024-04-23 10:0{i},{n}"),
        {"timestamp": "a", "activity": "a (3)"},
    ),
    "line break in a name": (
        'when,"wiggle\nper minute"\n' + rows("2024-04-23 10:0{i},{n}"),
        {"timestamp": "when", "activity": "wiggle per minute"},
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_an_unknown_table_gets_a_row_a_good_guess_and_opens_with_it(save, name):
    content, roles = TABLES[name]
    path = save(content)
    assert classify(path) in RECORDING_KINDS
    with pytest.raises(FileError, match=r"on the study page, or under columns in sleepqc\.toml"):
        read(path)
    shown = preview(path)
    assert shown.guess == roles
    assert [len(row) for row in shown.rows] == [len(shown.header)] * 6
    recording = read(path, None, [ColumnChoice(header=shown.header, **shown.guess)])
    assert (iso(recording.start), recording.activity.tolist()) == ("2024-04-23T10:00:00", COUNTS)


@pytest.mark.parametrize("text", [RAW, RAW.partition("\n")[2]], ids=["foreign names", "no header"])
def test_raw_axes_are_guessed_by_gravity(save, text):
    path = save(text)
    shown = preview(path)
    assert classify(path) in RECORDING_KINDS
    assert shown.guess == dict(zip(("timestamp", *"xyz"), shown.header, strict=True))
    recording = read(path, None, [ColumnChoice(header=shown.header, **shown.guess)])
    assert (recording.start, recording.rows, recording.raw.rate_hz) == (START, 1200, 10)


def test_a_choice_fits_the_same_header_in_any_case_and_spacing_and_no_other(save):
    choice = ColumnChoice(header=("fecha", "HORA", "L u z", "Movimiento "), **SPANISH_ROLES)
    assert read(save(SPANISH), None, [choice]).light.tolist() == [1.5] * 6
    with pytest.raises(FileError):
        read(save(SPANISH.replace("Luz", "Temp")), None, [choice])


def test_a_choice_wins_over_the_built_in_names(save):
    path = save("time,axis1,vm\n" + rows("2024-04-23 10:0{i},1,{n}"))
    assert preview(path).guess == {"timestamp": "time", "activity": "axis1"}
    choice = ColumnChoice(header=("time", "axis1", "vm"), timestamp="time", activity="vm")
    assert read(path, None, [choice]).activity.tolist() == COUNTS


def test_a_picked_table_of_several_people_is_still_refused(save):
    text = "id,when,wiggle\n" + rows("A,2024-04-23 10:0{i},{n}") + rows("B,2024-04-23 10:1{i},{n}")
    choice = ColumnChoice(header=("id", "when", "wiggle"), timestamp="when", activity="wiggle")
    with pytest.raises(FileError, match="2 participants"):
        read(save(text), None, [choice])


def test_vendor_files_and_other_things_have_no_preview(save, samples, tmp_path):
    for content in (samples["actiware"], samples["awd"], samples["condor"], "", "Call P01.\n", bytes(range(256))):
        assert preview(save(content)) is None
    assert preview(tmp_path / "gone.csv") is None


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        ({"activity": "b"}, "holds the time"),
        ({"timestamp": "a"}, "a column of activity"),
        ({"timestamp": "a", "x": "b", "y": "c"}, "one each for x, y and z"),
        ({"timestamp": "a", "activity": "b", "x": "c"}, "not both"),
        ({"timestamp": "a", "x": "b", "y": "c", "z": "d", "offwrist": "e"}, "Leave that column out"),
        ({"timestamp": "a", "activity": "f"}, 'no column "f"'),
        ({"timestamp": "a", "activity": "b", "light": "B"}, '"b" is picked twice'),
    ],
)
def test_a_choice_that_cannot_work_says_why(roles, message):
    with pytest.raises(ValidationError, match=message):
        ColumnChoice(header=tuple("abcde"), **roles)


@pytest.mark.parametrize(("codes", "used"), [(2, "Axis 1"), (50, "activity")])
def test_counts_are_preferred_to_a_few_codes_and_the_column_is_named(save, ticks, codes, used):
    lines = (f"{time},{i % codes},{7 * i}\n" for i, time in enumerate(ticks("2024-04-23", 50)))
    path = save("timestamp,activity,Axis 1\n" + "".join(lines))
    recording = read(path)
    assert recording.activity[-1] == {"activity": 49, "Axis 1": 343}[used]
    assert [f"“{used}” is used" in notice for notice in recording.notices] == [True]
    assert preview(path).guess["activity"] == used
