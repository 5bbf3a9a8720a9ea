"""The sigmoid cosine's R in the recordings table, and DPSleep's classes in the epochs table."""

import io

import numpy as np
import pandas as pd
import pytest

from sleepqc.analysis.method import Method
from sleepqc.study.study import Study
from tests.builders import WEEK, at, decide, export_bytes, exported, march, recording, series, span, write

R = ("r_rough", "r_detected", "r_gain")


def table(study, name):
    return pd.read_csv(io.BytesIO(export_bytes(study, name)))


def test_r_is_that_of_the_longest_stretch_whichever_detector_is_in_use(tmp_path):
    source = recording(off=[("6 13:00", "6 17:00")])
    write(tmp_path / "P01.csv", source)
    study = Study(tmp_path)
    study.set_method(Method("dpsleep"), "RA", study.entries["P01"], whole_study=True)
    counts = source.activity[(at("6 17:00") - source.start) // 60 :]
    rough, detected, gain = table(study, "recordings").loc[0, list(R)]
    assert detected == pytest.approx(np.var(counts * (counts > 20)) / np.var(counts * (counts <= 20)), abs=1e-4)
    assert gain == pytest.approx(detected - rough, abs=2e-4)


def test_an_infinite_or_unknown_r_is_empty(tmp_path):
    write(tmp_path / "a_still.csv", recording([], zeros=[*WEEK[:3], ("8 00:30", "8 06:00"), *WEEK[4:]]))
    write(tmp_path / "b_short.csv", recording(end="5 12:00"))
    (tmp_path / "c_broken.csv").write_text("")
    study = Study(tmp_path)
    for day in range(4, 11):  # or else so many zeros would be off wrist
        decide(study, "a_still", "worn", march(day), span=span(f"{day} 22:00", f"{day + 1} 08:00"))
    rows = exported(study, "recordings")
    assert [[bool(row[name]) for name in R] for row in rows] == [[True, False, False], [False] * 3, [False] * 3]


@pytest.mark.slow
def test_r_gives_the_check_values_on_a_real_study(shared, tmp_path):
    recordings = table(Study(shared / "studies" / "insomnia_actiwatch", tmp_path), "recordings")
    long = recordings[recordings["longest_stretch_min"] >= 5 * 1440]
    counts = [(long["r_gain"] > 0).sum(), (long["r_detected"] < 10).sum(), (long["r_gain"] < 10).sum()]
    assert (len(long), counts) == (38, [30, 4, 10])


def classes_by_definition(counts):
    """The dictionary's definition, as a plain loop."""
    worn = np.flatnonzero(~np.isnan(counts))
    means = {t: (np.nanmean(counts[t : t + 16]), np.nanmean(counts[max(t - 15, 0) : t + 1])) for t in worn}
    q10, q25, q50, q75 = np.percentile([after for after, _ in means.values()], [10, 25, 50, 75], method="hazen")
    classes = np.full(len(counts), np.nan)
    for t, both in means.items():
        low, high = sorted(both)
        classes[t] = 1 if low <= q10 else 2 if low <= q25 else 5 if high > q75 else 4 if high > q50 else 3
    return classes


@pytest.mark.parametrize("per_minute", [1, 2])
def test_each_epoch_has_the_class_of_its_minute_and_none_where_nothing_was_worn(tmp_path, per_minute):
    counts = recording(end="6 12:00", missing=[("5 15:00", "5 15:20")]).activity
    counts += np.random.default_rng(1).integers(0, 9, len(counts))
    write(tmp_path / "P01.csv", series(np.repeat(counts / per_minute, per_minute), 60 // per_minute))
    study = Study(tmp_path)
    decide(study, "P01", "trim_start", march(4), span=span("4 12:00", "4 13:00"))
    expected = np.repeat(classes_by_definition(counts[60:]), per_minute)
    np.testing.assert_array_equal(table(study, "epochs")["activity_class"], expected)
    assert {row["activity_class"] for row in exported(study, "epochs")} == {"", "1", "2", "3", "4", "5"}


def test_a_recording_that_is_too_short_to_rank_has_no_classes(tmp_path):
    write(tmp_path / "P01.csv", recording(start="4 20:00", end="5 10:00"))
    assert {row["activity_class"] for row in exported(Study(tmp_path), "epochs")} == {""}
