import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sleepqc.clock import iso
from sleepqc.errors import FileError
from sleepqc.readers import is_candidate, read

FIELDS = ("kind", "start", "epoch_s", "rows", "activity_sum", "activity_missing", "markers")
SUPPORTED = ("Actiware CSV", "AWD", "Condor txt")


@pytest.fixture(scope="module")
def expected(shared):
    with (shared / "expected.csv").open(encoding="utf-8") as file:
        return {row["file"]: row for row in csv.DictReader(file)}


@pytest.mark.parametrize(("kind", "files"), [("Actiware CSV", 48), ("AWD", 10), ("Condor txt", 15)])
def test_real_recordings_give_their_reference_values(shared, expected, kind, files):
    rows = [row for row in expected.values() if row["kind"] == kind]
    assert len(rows) == files
    for row in rows:
        got = read(shared / row["file"])
        counts = int(np.nansum(got.activity)), np.isnan(got.activity).sum(), len(got.presses)
        found = (got.format, iso(got.start), got.epoch_s, got.rows, *counts)
        assert [str(value) for value in found] == [row[field] for field in FIELDS], row["file"]
        assert len(got.activity) == got.rows


def test_circacp_inputs_are_plain_tables(shared):
    paths = list(shared.glob("reference/circacp/*.input.csv"))
    assert len(paths) == 18
    for path in paths:
        recording, frame = read(path), pd.read_csv(path)
        assert (recording.format, recording.epoch_s, iso(recording.start)) == ("Plain table", 60, frame.timestamp[0])
        np.testing.assert_allclose(recording.activity, frame.activity)


def test_other_devices_are_listed_and_refused_by_name(shared, expected):
    paths = [shared / name for name, row in expected.items() if row["kind"] not in SUPPORTED and not row["rate_hz"]]
    assert paths
    for path in paths:
        assert is_candidate(path), path
        with pytest.raises(FileError, match=r"sleepqc cannot read .+\. Export a table"):
            read(path)


def test_diaries_hypnograms_and_arrays_are_never_read_as_recordings(shared, expected):
    paths = [path for folder in ("formats", "raw", "studies") for path in (shared / folder).rglob("*.*")]
    others = [path for path in paths if path.relative_to(shared).as_posix() not in expected and path.suffix != ".gz"]
    assert len(others) == 26
    for path in others:
        assert not is_candidate(path), path
        with pytest.raises(FileError):
            read(path)


def test_a_redcap_diary_is_passed_over_whatever_its_name(shared, save):
    for path in shared.glob("studies/daily_life_acttrust/*.csv"):
        assert not is_candidate(save(path.read_bytes(), "202.csv"))


@pytest.mark.parametrize(
    ("name", "device", "has_light", "off_wrist"),
    [
        ("philips_actiware/Actiwatch.csv", "Actiwatch Spectrum Plus", False, 797),
        ("philips_actiware/test_sample_rpx_fr.csv", "Actiwatch 2", True, None),
        ("philips_actiware/test_sample_rpx_ger_no_light.csv", "Actiwatch Spectrum PRO", False, 494),
        ("camntech/test_sample_awl.AWD", "Actiwatch", True, None),
        ("camntech/test_sample_aws.AWD", "Actiwatch", False, None),
        ("condor/205_actlumus_Log_1020_20230904101707532.txt.zip", "ActLumus", True, 91),
    ],
)
def test_models_and_their_channels(shared, name, device, has_light, off_wrist):
    recording = read(shared / "formats" / name)
    assert (recording.device, recording.light is not None) == (device, has_light)
    assert (None if recording.off_wrist is None else recording.off_wrist.sum()) == off_wrist


def test_the_simulated_template_reads_without_repairs():
    recording = read(Path(__file__).parents[2] / "data" / "example_recording.csv")
    assert (iso(recording.start), recording.rows, recording.notices) == ("2024-05-14T22:40:00", 40, ())
