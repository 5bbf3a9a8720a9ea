import csv
import io
import json
import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from sleepqc.cli import main
from sleepqc.folder import settings
from sleepqc.study.study import Study
from tests.builders import decide, march, recording, series, starting_on, write


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def rows(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_inspect_gives_the_listed_values_of_a_real_file(shared):
    path = shared / "formats/camntech/test_sample_aw7.AWD"
    facts = json.loads(run("inspect", path, "--json").stdout)
    expected = {"format": "AWD", "start": "2009-11-17T19:30:00", "rows": 30623, "epoch_s": 15, "activity_sum": 2165639}
    assert facts.items() >= {**expected, "markers": 12, "file": str(path)}.items()
    assert "5.3 days, 30623 epochs of 15 s" in run("inspect", path).stdout


def test_detect_prints_the_authors_change_points_as_nights(shared):
    folder = shared / "reference/circacp"
    nights = rows(run("detect", folder / "awd_ex01.input.csv", "--detector", "circacp", "--no-markers"))
    edges = [night[edge] for night in nights for edge in ("onset", "offset") if night[edge]]
    assert edges == pd.read_csv(folder / "awd_ex01.changepoints.csv").timestamp.tolist()


@pytest.mark.parametrize("command", ["inspect", "detect"])
def test_a_refusal_is_one_line_and_the_other_files_are_still_processed(tmp_path, command):
    result = run(command, tmp_path / "absent.csv", write(tmp_path / "P01.csv"))
    assert result.exit_code == 1
    assert result.stderr == "absent.csv: There is no such file. Check its name and folder.\n"
    assert "P01" in result.stdout


def test_detect_says_why_it_found_nothing(tmp_path):
    result = run("detect", write(tmp_path / "flat.csv", series([0] * 3000)))
    assert (result.exit_code, {night["onset"] for night in rows(result)}) == (0, {""})
    assert result.stderr == "flat.csv: The watch recorded no movement, so it was probably not worn.\n"


def test_the_settings_beside_a_file_settle_its_dates(tmp_path):
    path = tmp_path / "P01.csv"
    path.write_text("timestamp,activity\n03/04/2024 10:00,5\n03/04/2024 10:01,9\n")
    assert "Set date_order in sleepqc.toml" in run("inspect", path).stderr
    (tmp_path / "sleepqc.toml").write_text('date_order = "mdy"')
    assert json.loads(run("inspect", path, "--json").stdout)["start"] == "2024-03-04T10:00:00"


@pytest.mark.parametrize("detector", ["dpsleep", "wacsaw"])
@pytest.mark.slow
def test_the_real_raw_night_is_within_45_minutes_of_sleeppys(shared, detector):
    [night] = rows(run("detect", shared / "raw/geneactiv_21h_10hz.csv.gz", "--detector", detector))
    for edge, sleeppy in (("onset", "2019-03-22 00:42"), ("offset", "2019-03-22 08:34")):
        assert abs(pd.Timestamp(night[edge]) - pd.Timestamp(sleeppy)) <= pd.Timedelta(minutes=45)


@pytest.mark.parametrize("scorer", ["sadeh", "cole-kripke"])
def test_score_prints_actilifes_column(shared, scorer):
    path = shared / "reference/vendor/actilife_sleep-awake.csv"
    printed = [row["sleep"] for row in rows(run("score", path, "--scorer", scorer))]
    assert printed == pd.read_csv(path)[scorer].map({"S": "1", "W": "0"}).tolist()


@pytest.mark.parametrize("command", [("score", "--scorer", "vanhees"), ("detect", "--detector", "wacsaw")])
def test_a_method_for_raw_data_refuses_counts_by_name(tmp_path, command):
    result = run(*command, write(tmp_path / "P01.csv"))
    assert (result.exit_code, result.stdout, result.stderr[:9]) == (1, "", "P01.csv: ")


def test_export_writes_the_same_table_to_stdout_and_to_a_file_but_never_over_a_recording(tmp_path):
    path = write(tmp_path / "study" / "P01.csv")
    printed = run("export", path.parent)
    assert len(rows(printed)) == 7
    run("export", path.parent, "--out", tmp_path / "nights.csv")
    assert (tmp_path / "nights.csv").read_bytes() == printed.stdout_bytes

    before = path.read_bytes()
    assert run("export", path.parent, "--out", path).exit_code == 1
    assert path.read_bytes() == before


def test_a_fault_in_reading_one_file_does_not_stop_detect(tmp_path, monkeypatch):
    paths, real = [write(tmp_path / name) for name in ("P01.csv", "P02.csv")], settings.read
    monkeypatch.setattr(settings, "read", lambda path, *more: 1 / 0 if path == paths[0] else real(path, *more))
    result = run("detect", *paths)
    assert (result.exit_code, {row["recording"] for row in rows(result)}) == (1, {"P02"})
    assert result.stderr.startswith("P01.csv: A fault in sleepqc stopped the analysis (ZeroDivisionError")


def test_a_slip_in_the_state_folder_is_pointed_out(tmp_path):
    decide(Study(write(tmp_path / "study" / "P01.csv").parent), "P01", "accept", march(5))
    assert "No decisions" not in run("export", tmp_path / "study").stderr
    for state in (tmp_path / "typo", tmp_path):
        warning = run("export", tmp_path / "study", "--state", state).stderr
        assert f"{state}: No decisions are kept here" in warning
        assert "leave out --state" in warning


@pytest.mark.slow
def test_a_real_study_exports_with_a_word_about_its_zone_and_one_impossible_diary_time(shared, tmp_path):
    result = run("export", shared / "studies/daily_life_acttrust", "--format", "recordings", "--state", tmp_path)
    assert (result.exit_code, len(rows(result))) == (0, 13)
    zone, warning, undecided = result.stderr.splitlines()
    assert undecided.startswith("Still undecided")
    assert zone.startswith("No time zone is set")
    assert warning.startswith("231_sleepdiary")
    assert "out of bed was left out" in warning


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["export", "nowhere"], "nowhere: There is no such folder."),
        (
            ["export", ".", "--format", "pdf"],
            "There is no format called pdf. Choose from: nights, recordings, ",
        ),
        (["detect", "x.csv", "--detector", "magic"], "There is no detector called magic."),
        (["export", "docs", "--out", "nights.xlsx"], "ends in .csv"),
        (["detect", "x.csv", "--set", "min_sleep_min=-1"], "give a whole number from 60 to 360"),
        (["serve", ".", "--host", "0.0.0.0"], "Add one with: sleepqc user add . NAME"),
        (["serve", ".", "--public-url", "https://sleep.example.org"], "sleepqc user add . NAME"),
        (["serve", ".", "--public-url", "https://example.org/sleep"], "Give an address with no path"),
    ],
)
def test_mistakes_get_one_plain_line(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stderr.count("\n")) == (1, 1)
    assert message in result.stderr


def test_a_study_where_decisions_cannot_be_saved_is_refused_at_the_start(tmp_path):
    (tmp_path / ".sleepqc").write_text("a file in the way")
    result = run("serve", tmp_path, "--port", 0, "--no-browser")
    assert result.exit_code == 1
    assert "Use --state" in result.stderr


@pytest.mark.slow
def test_app_py_says_plainly_that_the_port_is_taken(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [sys.executable, Path(__file__).parents[1] / "app.py", tmp_path, "--port", str(port), "--no-browser"]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert result.stderr.startswith(f"Port {port} is already in use")


def test_detect_in_a_time_zone(tmp_path):
    path = write(tmp_path / "P01.csv", starting_on("2024-10-24", recording()))
    nights = rows(run("detect", path, "--timezone", "Europe/London"))
    assert [night["offset"][-6:] for night in nights] == ["+01:00"] * 2 + ["+00:00"] * 5
    refused = run("detect", path, "--timezone", "Europe/Londn")
    assert (refused.exit_code, refused.stdout) == (1, "")
    assert refused.stderr.endswith("Did you mean Europe/London?\n")


def test_join_and_separate(tmp_path):
    write(tmp_path / "P01_a.csv", recording(end="8 12:00"))
    write(tmp_path / "P01_b.csv", recording(start="8 12:00"))
    assert run("join", tmp_path, "P01_a", "P01_x").exit_code == 1
    assert run("join", tmp_path, "P01_b.csv", "P01_a").exit_code == 0
    assert [row["recording"] for row in rows(run("export", tmp_path))] == ["P01_a"] * 7
    assert run("separate", tmp_path, "P01_b").exit_code == 0
    assert [row["recording"] for row in rows(run("export", tmp_path))] == ["P01_a"] * 4 + ["P01_b"] * 3
