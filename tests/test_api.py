"""`import sleepqc`: the manual's examples, and its tables against the exported ones."""

import doctest
import io
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import sleepqc
from sleepqc import api
from sleepqc.cli import main
from sleepqc.demo import write_demo
from sleepqc.study.study import Study
from tests.builders import decide, export_bytes, march, recording, starting_on, write

MANUAL = Path(__file__).parents[1] / "docs" / "python.md"


def assert_same(frame, csv):
    """Parses the CSV into the frame's own types, so that only the values are compared."""
    text = pd.read_csv(io.BytesIO(csv), dtype=str)
    assert list(frame) == list(text)
    assert len(frame) == len(text) > 0
    for name, column in frame.items():
        zoned = isinstance(column.dtype, pd.DatetimeTZDtype)
        expected = pd.to_datetime(text[name], utc=zoned) if column.dtype.kind == "M" else text[name]
        expected = expected.astype(float) if column.dtype == "boolean" else expected
        pd.testing.assert_series_equal(column, expected.astype(column.dtype))


@pytest.fixture
def beside_the_demo(tmp_path, monkeypatch):
    write_demo(tmp_path / "data" / "demo")
    for large in tmp_path.glob("data/demo/sim0[67]*"):  # no example shows them
        large.unlink()
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_every_public_function_and_class_has_an_example_that_gives_what_it_shows(beside_the_demo):
    documented = doctest.DocTestFinder(exclude_empty=False).find(api, extraglobs={"sleepqc": sleepqc})[1:]
    public = [each for each in documented if "._" not in each.name]
    assert (len(public) >= 12, [each.name for each in public if not each.examples]) == (True, [])
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    assert [each.name for each in public if runner.run(each).failed] == []


@pytest.mark.slow
def test_the_manuals_examples_give_what_it_shows_and_name_the_whole_api(beside_the_demo):
    flags = doctest.NORMALIZE_WHITESPACE
    failed, tried = doctest.testfile(str(MANUAL), module_relative=False, optionflags=flags, encoding="utf-8")
    assert (failed, tried > 10) == (0, True)
    assert [name for name in sleepqc.__all__ if f"`{name}" not in MANUAL.read_text(encoding="utf-8")] == []


@pytest.mark.slow
@pytest.mark.parametrize("settings", ["", 'timezone = "Europe/London"'])
def test_a_studys_tables_are_the_exported_ones_and_follow_later_decisions(tmp_path, settings):
    write(tmp_path / "007.csv", recording(end="8 12:00", presses=["4 23:00"]))
    (tmp_path / "empty.csv").write_text("")
    (tmp_path / "sleepqc.toml").write_text(settings)
    study, inner = sleepqc.open_study(str(tmp_path)), Study(tmp_path)
    assert study.history().empty
    assert study.nights(reviewed_only=True).dtypes.equals(study.nights().dtypes)
    assert not (tmp_path / ".sleepqc").exists()

    decide(inner, "007", "exclude", march(5), text="Ill")
    for table in ("nights", "recordings", "episodes", "detections", "history"):
        assert_same(getattr(study, table)(), export_bytes(inner, table))
    assert_same(study.epochs("007"), export_bytes(inner, "epochs"))
    assert study.nights(reviewed_only=True)[["participant", "status"]].values.tolist() == [["007", "excluded"]]
    assert len((nights := study.nights())[nights["valid"]]) == 3
    assert study.warnings()[0].startswith("empty.csv: The file is empty.")
    with pytest.raises(sleepqc.SleepQCError, match=r"^empty\.csv: The file is empty"):
        study.epochs("empty")


def test_text_is_not_escaped_as_for_a_spreadsheet(tmp_path):
    write(tmp_path / "=1.csv", recording(end="6 12:00"))
    study = sleepqc.open_study(tmp_path)
    assert {*study.nights()["recording"], *study.epochs("=1")["recording"]} == {"=1"}


def test_a_night_across_the_autumn_clock_change_is_as_long_as_its_times_are_apart(tmp_path):
    path = write(tmp_path / "P01.csv", starting_on("2024-10-25", recording(end="8 12:00")))
    night = sleepqc.detect(path, timezone="Europe/London").set_index("night").loc["2024-10-26"]
    assert (night["onset"].tzname(), night["offset"].tzname()) == ("BST", "GMT")
    assert night["offset"] - night["onset"] == pd.Timedelta(minutes=night["duration_min"])


def test_a_file_without_dates_keeps_its_clock_times_in_a_zone(tmp_path):
    mesa = sleepqc.Recording(tmp_path / "P01.csv", replace(recording(end="7 12:00"), dated=False))
    plain, zoned = (sleepqc.detect(mesa, timezone=zone)["onset"] for zone in (None, "Asia/Tokyo"))
    assert (mesa.dated, plain.notna().any()) == (False, True)
    assert zoned.dt.tz_localize(None).equals(plain)


def test_a_real_file_reads_to_its_listed_values_and_gives_the_commands_nights(shared):
    path = shared / "formats/camntech/test_sample_aw7.AWD"
    epochs = (read := sleepqc.read(path)).epochs()
    assert (len(epochs), epochs["activity"].sum(), epochs["marker"].sum()) == (30623, 2165639, 12)
    assert (epochs.index[0], read.epoch_s) == (pd.Timestamp("2009-11-17 19:30"), 15)
    epochs.loc[:, "activity"] = 0
    printed = CliRunner().invoke(main, ["detect", str(path), "--detector", "circacp", "--set", "edge_penalty=5"])
    assert_same(sleepqc.detect(read, "circacp", settings={"edge_penalty": 5}), printed.stdout_bytes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda folder: sleepqc.read(folder / "gone.csv"), "gone.csv: "),
        (lambda folder: sleepqc.open_study(folder / "gone"), "gone: There is no such folder."),
        (lambda folder: sleepqc.open_study(folder, state=folder / "typo"), "typo: There is no such folder."),
        (lambda folder: sleepqc.open_study(folder).epochs("P09"), "no recording called P09"),
        (lambda folder: sleepqc.open_study(write(folder / "P1_a.csv").parent).epochs("P1"), "participant has P1_a"),
        (lambda folder: sleepqc.detect(folder, timezone="CEST"), "named after a large city"),
        (lambda folder: sleepqc.detect(folder, "guess"), "no detector called guess"),
        (lambda folder: sleepqc.detect(folder, timezone="Mars"), "timezone: "),
    ],
)
def test_a_mistake_raises_the_one_public_error(tmp_path, call, message):
    with pytest.raises(sleepqc.SleepQCError, match=message):
        call(tmp_path)


def test_importing_the_package_imports_nothing_heavy():
    code = "import sys, sleepqc.cli; print(*{'pandas', 'numpy', 'dash'} & {*sys.modules})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
