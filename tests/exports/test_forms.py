"""The tables together, the workbook, the de-identified form, provenance, and saving."""

import hashlib
import io
import json
import re
import time
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from sleepqc import __version__
from sleepqc.cli import main
from sleepqc.errors import FileError, SleepQCError
from sleepqc.exports import FORMATS
from sleepqc.exports.saving import write_folder
from sleepqc.exports.source import ExportOptions
from sleepqc.exports.tables import dictionary
from sleepqc.study.study import Study
from tests.builders import at, decide, export_bytes, exported, march, recording, span, starting_on, write

SECRETS = r"Zebedee|visit|Hortense|insomnia|Fever|202\d-\d\d-| 202\d|Europe|London|\+0[01]:00|clock_change"


@pytest.fixture
def study(tmp_path):
    root = tmp_path / "study"
    write(root / "Zebedee7_visit1.csv", recording(end="8 12:00", missing=[("5 18:00", "5 18:10")], presses=["4 23:00"]))
    write(root / "Zebedee7_visit2.csv", starting_on("2024-03-29", recording(end="7 12:00")))
    (root / "Zebedee8.csv").write_text("")
    study = Study(root)
    study.change_settings(timezone="Europe/London", title="insomnia")
    for command, day, details in (
        ("move", 5, {"time": at("6 00:00")}),
        ("nap", 5, {"span": span("5 14:00", "5 15:00")}),
        ("off_wrist", 5, {"span": span("5 16:00", "5 17:00")}),
        ("note", 5, {"text": "=HYPERLINK(A1) insomnia\x07"}),
        ("exclude", 6, {"text": "Fever"}),
    ):
        decide(study, "Zebedee7_visit1", command, march(day), "Hortense", **details)
    return study


def sheets(content):
    return {sheet.title: sheet for sheet in load_workbook(io.BytesIO(content))}


def test_the_docs_list_the_columns_as_they_are_defined():
    page = Path(__file__).parents[2] / "docs" / "columns.md"
    assert page.read_text(encoding="utf-8") == dictionary.markdown(), "Run python -m sleepqc.exports > docs/columns.md"


@pytest.mark.parametrize("deidentified", [False, True])
@pytest.mark.parametrize("table", dictionary.TABLES, ids=lambda table: table.name)
def test_each_definition_stands_without_the_rows_around_it(table, deidentified):
    meanings = [meaning for *_, meaning in dictionary.rows([table], ExportOptions(deidentified=deidentified))]
    opening = "the same|the one|the difference|its?|their|they|that|these|this|each|after|before|with|of|as|from|when"
    leaning = re.compile(rf"^({opening})\b|\b(likewise|those|that follow)\b", re.IGNORECASE)
    assert [meaning for meaning in meanings if leaning.search(meaning) or len(meaning.split()) < 5] == []
    assert [meaning for meaning in meanings if meanings.count(meaning) > 1] == []


def test_episodes_and_epochs_agree_with_the_nights(study):
    episodes = [row for row in exported(study, "episodes") if row["night"] == "2024-03-05"]
    assert [(row["kind"], row["start"][11:16], row["duration_min"], row["source"]) for row in episodes] == [
        ("nap", "14:00", "60", "reviewer"),
        ("off_wrist", "16:00", "60", "reviewer"),
        ("missing", "18:00", "10", "automatic"),
        ("sleep", "00:00", "420", "reviewer"),
    ]
    night, epochs = exported(study)[1], exported(study, "epochs")
    own = [row for row in epochs if row["night"] == "2024-03-05"]
    asleep = [row for row in own if row["episode"] == "sleep"]
    assert (len(own), asleep[0]["timestamp"], sum(row["sleep"] == "1" for row in asleep)) == (
        1440,
        night["onset"],
        int(night["tst_min"]),
    )
    assert (sum(row["worn"] == "0" for row in own), sum(row["sleep"] == "" for row in own)) == (70, 70)
    assert {row["sleep"] for row in epochs if row["status"] == "excluded"} == {""}
    assert [row["timestamp"] for row in epochs if row["marker"] == "1"] == ["2024-03-04T23:00:00+00:00"]
    assert {row["night"] for row in exported(study, "epochs", reviewed_only=True)} == {"2024-03-05", "2024-03-06"}


def test_the_workbook_holds_the_tables_as_text_and_numbers_and_defines_every_column(study):
    book = sheets(export_bytes(study, "xlsx"))
    assert list(book) == ["Nights", "Episodes", "Recordings", "History", "Dictionary", "Provenance"]
    defined = {(table, column) for table, column, _, meaning in book["Dictionary"].values if meaning}
    for name in ("nights", "episodes", "recordings", "history"):
        header, *rows = book[name.capitalize()].values
        assert {(name, column) for column in header} <= defined
        as_text = [["" if cell is None else str(cell) for cell in row] for row in rows]
        in_csv = [
            [cell.removeprefix("'").replace("\x07", "\ufffd") for cell in row.values()] for row in exported(study, name)
        ]
        assert as_text == in_csv
    cells = [cell for sheet in book.values() for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert [cell.quotePrefix for cell in cells if str(cell.value).startswith("=")] == [True, True]


def test_the_same_state_gives_the_same_bytes_at_another_time_and_place(study, monkeypatch):
    before = {name: export_bytes(study, name) for name in FORMATS}
    later = time.time() + 1e6
    monkeypatch.setattr(time, "time", lambda: later)
    moved = Study(study.root.rename(study.root.with_name("elsewhere")))
    assert [name for name in FORMATS if export_bytes(moved, name) != before[name]] == []
    assert b"2000-01-01" in zipfile.ZipFile(io.BytesIO(before["xlsx"])).read("docProps/core.xml")


def all_text(content):
    if not content.startswith(b"PK"):
        return content.decode()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return "".join(name + archive.read(name).decode() for name in archive.namelist())


def test_no_deidentified_format_holds_a_name_a_date_or_typed_text(study):
    digest = study.entries["Zebedee7_visit1"].sha256
    for name, layout in FORMATS.items():
        if not layout.deidentifies:
            with pytest.raises(SleepQCError, match="cannot be de-identified"):
                export_bytes(study, name, deidentified=True)
            continue
        text = all_text(export_bytes(study, name, deidentified=True))
        found = set(re.findall(f"{SECRETS}|{digest}", re.sub(r"<[^>]*>|their visit", " ", text)))
        assert (name, found) == (name, set())


def test_study_days_run_on_through_a_participants_visits_and_the_key_leads_back(study):
    rows = exported(study, deidentified=True)
    key = {row["recording"]: row for row in exported(study, "key")}
    first, second = (key[f"Zebedee7_visit{number}"] for number in (1, 2))
    assert (first["study_day_1"], first["coded_participant"]) == ("2024-03-04", second["coded_participant"])
    assert [(row["recording"], row["night"], row["onset"]) for row in (rows[1], rows[4])] == [
        (first["coded_recording"], "2", "D3 00:00:00"),
        (second["coded_recording"], "26", "D26 23:00:00"),
    ]
    assert [row["tst_min"] for row in rows] == [row["tst_min"] for row in exported(study)]
    assert exported(study, deidentified=True, keep_ids=True)[4]["recording"] == "Zebedee7-2"

    for name in ("A1", "B2"):
        write(study.root / f"{name}.csv", recording(end="6 12:00"))
    (study.root / "Zebedee8.csv").unlink()
    later = {row["recording"]: row for row in exported(Study(study.root), "key")}
    assert (later["Zebedee7_visit2"], len({row["coded_participant"] for row in later.values()})) == (second, 3)


def test_the_provenance_says_what_was_done(study):
    record = json.loads(export_bytes(study, "provenance"))
    digest = hashlib.sha256((study.root / "Zebedee7_visit1.csv").read_bytes()).hexdigest()
    assert (record["sleepqc_version"], record["files"][0]["sha256"]) == (__version__, {"Zebedee7_visit1.csv": digest})
    assert [record["nights"][key] for key in ("all", "edited", "excluded", "valid")] == [7, 1, 1, 6]
    assert (record["settings"]["timezone"], record["exclusion_reasons"]) == ("Europe/London", {"Fever": 1})
    for words in (
        "1 participant (2 recordings)",
        "by the Cole-Kripke algorithm (Cole et al. 1992) with 60 s epochs",
        "1 unreadable",
        "1 (14.3%) was corrected",
        "5 (71.4%) were not reviewed",
    ):
        assert words in record["methods"]
    assert export_bytes(study, "methods").decode() == record["methods"] + "\n"


def test_the_command_warns_of_flagged_nights_and_can_leave_them_out(tmp_path):
    write(tmp_path / "P01.csv", recording(end="7 12:00", off=[("5 20:00", "6 10:00")]))
    decide(Study(tmp_path), "P01", "accept", march(4))
    result = CliRunner().invoke(main, ["export", str(tmp_path), "--reviewed-only", "--deidentify"])
    assert "Still undecided: 1 flagged night. Such nights are left out." in result.stderr
    (line,) = result.stdout.splitlines()[1:]
    assert re.match(r"(S[0-9A-F]{7})-1,\1,1,D1 23:00:00,", line)
    kept = CliRunner().invoke(main, ["export", str(tmp_path), "--deidentify", "--keep-ids"])
    assert "such as “P01”. Check" in kept.stderr
    assert CliRunner().invoke(main, ["export", str(tmp_path), "--keep-ids"]).exit_code == 1
    refused = CliRunner().invoke(main, ["export", str(tmp_path), "--format", "xlsx", "--out", str(tmp_path / "a.csv")])
    assert (refused.exit_code, "ends in .xlsx" in refused.stderr) == (1, True)


def test_a_folder_replaces_only_an_earlier_export_and_only_once_it_is_whole(tmp_path):
    def failing():
        yield "b.csv", b"new"
        raise OSError(28, "No space left on device")

    out = tmp_path / "out"
    write_folder(out, [("x/a.csv", b"old")])
    with pytest.raises(FileError, match="No space"):
        write_folder(out, failing())
    assert ([path.name for path in tmp_path.iterdir()], (out / "x" / "a.csv").read_bytes()) == (["out"], b"old")
    write_folder(out, [("b.csv", b"new")])
    assert [path.name for path in out.glob("[!.]*")] == ["b.csv"]
    (out / "mine.txt").write_text("mine")
    with pytest.raises(FileError, match="other things"):
        write_folder(out, [])
