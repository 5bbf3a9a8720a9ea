import csv
from datetime import datetime

import actfast
import numpy as np
import pytest

from sleepqc.exports.inspection import describe, facts
from sleepqc.folder.classify import RECORDING_KINDS, classify
from sleepqc.readers import read
from tests.raw_data import geneactiv_21h
from tests.readers.raw.raw_files import all_samples, samples_in

# The reference gives 1990, having divided this file's ticks by 1e9. Counted from year 1, they name this time.
STARTS = {"neo.gt3x": "2021-12-20T11:55:00"}


@pytest.mark.slow
def test_raw_files_give_their_reference_values(shared):
    with (shared / "expected.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["rate_hz"]]
    assert len(rows) == 14
    for row in rows:
        path = shared / row["file"]
        found = facts(path, read(path))
        assert classify(path) in RECORDING_KINDS
        assert [str(found[key]) for key in ("format", "rate_hz", "rows")] == [row["kind"], row["rate_hz"], row["rows"]]
        late = datetime.fromisoformat(found["start"]) - datetime.fromisoformat(STARTS.get(path.name, row["start"]))
        assert 0 <= late.total_seconds() < 0.01, path
        if row["raw_abs_sum_g"]:
            total = sum(np.nansum(np.abs(chunk.xyz)) for chunk in samples_in(path) if chunk.stored)
            assert total == pytest.approx(float(row["raw_abs_sum_g"]), abs=0.01), path


@pytest.mark.parametrize(
    ("binary", "export", "n"),
    [
        ("AGread_example.gt3x", "AGread_exampleRAW.csv", 10800),
        ("TAS1H30182785_2019-09-17.gt3x", "TAS1H30182785_2019-09-17.csv.gz", 214000),
    ],
)
def test_gt3x_equals_actilifes_export_through_idle_sleep(shared, binary, export, n):
    ours, theirs = (all_samples(shared / "formats" / "actigraph" / name)[:n] for name in (binary, export))
    np.testing.assert_allclose(ours.xyz, theirs.xyz, atol=0.00051, rtol=0)
    np.testing.assert_allclose(ours.times, theirs.times, atol=1e-6, rtol=0)


@pytest.mark.parametrize("name", ["GENEActiv_testfile.bin", "TESTfile.bin", "example_geneactiv.bin"])
def test_geneactiv_samples_equal_actfasts_to_the_last_bit(shared, name):
    path = shared / "formats" / "geneactiv" / name
    ours, series = all_samples(path), actfast.read(path)["timeseries"]
    theirs = series["high_frequency"]
    np.testing.assert_array_equal(ours.times, theirs["datetime"] / 1e9)
    np.testing.assert_array_equal(ours.xyz.T, theirs["acceleration"])
    np.testing.assert_array_equal(ours.channels["light"], theirs["light"])
    np.testing.assert_array_equal(ours.channels["marker"], theirs["button_state"])
    np.testing.assert_array_equal(ours.channels["temperature"][::300], series["low_frequency"]["temperature"])


@pytest.mark.slow
def test_a_day_as_a_table_equals_the_same_day_as_an_array(shared):
    table, array = read(shared / "raw" / "geneactiv_21h_10hz.csv.gz"), geneactiv_21h(shared, 10)
    assert (table.start, table.rows, table.raw.rate_hz, table.notices) == (array.start, 756480, 10, ())
    np.testing.assert_allclose(table.raw.second_means, array.raw.second_means, atol=1e-4)


def test_inspect_gives_a_rate_in_place_of_epochs(shared):
    path = shared / "formats" / "geneactiv" / "GENEActiv_testfile.bin"
    recording = read(path)
    assert facts(path, recording)["start"] == "2013-05-30T10:12:54.500"
    assert not facts(path, recording).keys() & {"epoch_s", "activity_sum"}
    assert "5031 samples at 85.7 Hz" in describe(path, recording)
