import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sleepqc.clock import iso
from sleepqc.errors import FileError
from sleepqc.exports.inspection import facts
from sleepqc.folder.classify import RECORDING_KINDS, classify
from sleepqc.readers import read

FIELDS = ("start", "epoch_s", "rows", "activity_sum", "activity_missing", "markers")


@pytest.fixture(scope="module")
def expected(shared):
    with (shared / "expected.csv").open(encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


@pytest.mark.slow
def test_real_recordings_give_their_reference_values(shared, expected):
    rows = [row for row in expected.values() if row["epoch_s"]]
    assert len(rows) == 86
    for row in rows:
        path = shared / row["file"]
        recording = read(path)
        found = facts(path, recording)
        assert found["format"] == row["kind"], path
        assert {name: str(found[name]) for name in FIELDS if row[name]} == {
            name: row[name] for name in FIELDS if row[name]
        }, path
        assert (found["start"] is None) == (not row["start"])
        assert len(recording.activity) == recording.rows
        assert classify(path) in RECORDING_KINDS, path


def test_circacp_inputs_are_plain_tables(shared):
    paths = list(shared.glob("reference/circacp/*.input.csv"))
    assert len(paths) == 18
    for path in paths:
        recording, frame = read(path), pd.read_csv(path)
        assert (recording.format, recording.epoch_s, iso(recording.start)) == ("Plain table", 60, frame.timestamp[0])
        np.testing.assert_allclose(recording.activity, frame.activity)


def test_actilifes_z_is_not_utc_but_biobanks_offset_is_real(shared):
    assert read(shared / "formats/actigraph/ActiGraph13_timestamps_headers.csv").utc_offset_s is None
    assert read(shared / "formats/ukbiobank/sample-timeSeries.csv.gz").utc_offset_s == 3600


def test_diaries_hypnograms_and_arrays_are_never_read_as_recordings(shared, expected):
    paths = [path for folder in ("formats", "raw", "studies") for path in (shared / folder).rglob("*.*")]
    others = [path for path in paths if path.relative_to(shared).as_posix() not in expected and path.suffix != ".gz"]
    assert len(others) == 26
    for path in others:
        assert classify(path) not in RECORDING_KINDS, path
        with pytest.raises(FileError):
            read(path)


def test_a_redcap_diary_is_passed_over_whatever_its_name(shared, save):
    for path in shared.glob("studies/daily_life_acttrust/*.csv"):
        assert classify(save(path.read_bytes(), "202.csv")) not in RECORDING_KINDS


@pytest.mark.parametrize(
    ("name", "device", "has_light", "off_wrist"),
    [
        ("philips_actiware/Actiwatch.csv", "Actiwatch Spectrum Plus", False, 797),
        ("philips_actiware/test_sample_rpx_fr.csv", "Actiwatch 2", True, None),
        ("philips_actiware/test_sample_rpx_ger_no_light.csv", "Actiwatch Spectrum PRO", False, 494),
        ("camntech/test_sample_awl.AWD", "Actiwatch", True, None),
        ("camntech/test_sample_aws.AWD", "Actiwatch", False, None),
        ("condor/205_actlumus_Log_1020_20230904101707532.txt.zip", "ActLumus", True, 91),
        ("actigraph/test_sample.agd", "ActiGraph wGT3XBT", True, None),
        ("actigraph/ActiGraph13.csv", "ActiGraph wGT3XPlus", False, None),
        ("actigraph/ActiGraph61.csv", "ActiGraph wGT3XBT", True, None),
        ("camntech/test_sample.mtn", "MotionWatch 8", True, None),
        ("nsrr_mesa/test_sample_mesa.csv", "Actiwatch Spectrum", True, 1),
        ("ukbiobank/sample-timeSeries.csv.gz", "UK Biobank", False, None),
        ("ukbiobank/ukbiobank.csv", "UK Biobank", False, 0),
    ],
)
def test_models_and_their_channels(shared, name, device, has_light, off_wrist):
    recording = read(shared / "formats" / name)
    assert (recording.device, recording.light is not None) == (device, has_light)
    assert (None if recording.off_wrist is None else recording.off_wrist.sum()) == off_wrist


def test_the_simulated_template_reads_without_repairs():
    recording = read(Path(__file__).parents[2] / "data" / "example_recording.csv")
    assert (iso(recording.start), recording.rows, recording.notices) == ("2024-05-14T22:40:00", 40, ())
