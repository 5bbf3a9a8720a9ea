from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sleepqc.clock import iso, to_datetime
from sleepqc.diaries.entry import Moment
from sleepqc.errors import FileError
from sleepqc.readers import read
from sleepqc.validation.references.hypnogram import read_hypnogram
from sleepqc.validation.references.night_table import read_night_table
from tests.builders import at


def saved(folder, text, encoding="utf-8"):
    (path := folder / "reference.csv").write_text(text, encoding)
    return path


def staged(labels, heading="stage", seconds=None):
    times = [at("4 23:00") + second for second in seconds or range(0, 30 * len(labels), 30)]
    return f"timestamp,{heading}\n" + "".join(f"{iso(t)},{x}\n" for t, x in zip(times, labels, strict=True))


@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("stage", ["W", "N1", "", "R", "MT"]),
        ("Sleep Stage", ["Wake", "NREM 3", "unscored", "REM", "Movement"]),
        ("stage", ["Sleep stage W", "Sleep stage 4", "Sleep stage ?", "Sleep stage R", "Movement time"]),
        ("stage", ["0", "2.0", "-1", "5", "6"]),
        ("sleep", ["0", "1", "NA", "yes", "FALSE"]),
        ("wake", ["1", "0", "", "0", "1"]),
    ],
)
def test_the_usual_stage_labels(tmp_path, heading, labels):
    hypnogram = read_hypnogram(saved(tmp_path, staged(labels, heading)), None)
    np.testing.assert_array_equal(hypnogram.asleep, [0, 1, np.nan, 1, 0])
    assert (hypnogram.first, hypnogram.epoch_s) == (Moment(at("4 23:00")), 30)


def test_a_gap_in_a_hypnogram_is_unscored_and_shifts_nothing(tmp_path):
    text = staged(["W"] * 20 + ["N2"], seconds=[*range(0, 600, 30), 690])
    np.testing.assert_array_equal(read_hypnogram(saved(tmp_path, text), None).asleep[19:], [0, *[np.nan] * 3, 1])


@pytest.mark.parametrize(
    ("seconds", "asleep", "notice"),
    [
        ([*range(0, 600, 30), 675, 705], [0, *[np.nan] * 3, 1, 1], "Moved 2 rows with an uneven time"),
        ([*range(0, 600, 30), 570, 600], [0, 1], "1 row with a repeated time, first at 2024-03-04 23:09. The stages"),
        ([*range(0, 600, 30), 630, 600], [0, 1, 1], "not in time order"),
        ([*range(-600, 600, 30), 580, 600], [0, 1], "Moved 1 row"),  # into an epoch of wake, which stays wake
    ],
)
def test_a_hypnogram_is_repaired_as_a_recording_is_and_says_so(tmp_path, seconds, asleep, notice):
    labels = ["W"] * (len(seconds) - 2) + ["N2", "R"]
    hypnogram = read_hypnogram(saved(tmp_path, staged(labels, seconds=seconds)), None)
    np.testing.assert_array_equal(hypnogram.asleep[len(seconds) - 3 :], asleep)
    assert notice in " ".join(hypnogram.notices)


def test_times_that_lost_their_seconds_are_half_minutes(tmp_path):
    text = staged(["W", "N1", "N2", "W", "R", "R"], seconds=[0, 0, 60, 60, 120, 120])
    hypnogram = read_hypnogram(saved(tmp_path, text), None)
    assert (hypnogram.epoch_s, hypnogram.asleep.tolist()) == (30, [0, 1, 1, 0, 1, 1])


def test_real_hypnograms_with_breaks_and_repeats_fall_on_their_recordings_epochs(shared):
    study = shared / "other_studies" / "hypersomnia_actiwatch"
    for name in ("IH001", "IH015", "IH043", "IH095", "IH105"):  # every row of these has a stage
        hypnogram = read_hypnogram(study / "hypnograms" / f"{name}.hypnogram.csv.gz", None)
        recording = read(study / "recordings" / f"{name}.csv.gz")
        assert (hypnogram.first.local, hypnogram.epoch_s) == (recording.start, 30)
        assert np.isnan(hypnogram.asleep).tolist() == np.isnan(recording.activity).tolist()
        assert len(hypnogram.notices) == len(recording.notices) > 0


def test_a_hypnogram_that_repeats_the_autumn_hour_is_read_whole(tmp_path):
    minutes = [*range(120), *range(60, 180)]
    text = "date;time;stage\n" + "".join(f"27.10.2024;{m // 60:02}:{m % 60:02};N2\n" for m in minutes)
    assert read_hypnogram(saved(tmp_path, text, "utf-16"), None).asleep.tolist() == [1] * 240


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (staged(["W", "Schlaf"]), "Line 3: “Schlaf” is not a known stage"),
        (staged(["W", "覚醒"]), "not a known stage"),
        (staged(["0", "-2"]), "not a known stage"),
        (staged(["0", "2"], "sleep"), "not a known stage"),
        (staged(["W", "N1", "N2", "W"], seconds=[0, 30, 60, 600]), "not evenly spaced"),
        (staged(["W", "N1", "N2"], seconds=[0, 0, 60]), "Line 3 repeats a time"),
        (staged(["", ""]), "No epoch has a stage"),
        ("time,stage\n23:00:00,W\n23:00:30,W\n", "Line 2: “23:00:00” is not a date with a time"),
        ("epoch,stage\n1,W\n2,W\n", "needs columns named timestamp and stage"),
    ],
)
def test_a_doubtful_hypnogram_is_refused_with_the_cause(tmp_path, text, message):
    with pytest.raises(FileError, match=message):
        read_hypnogram(saved(tmp_path, text), None)


@settings(max_examples=20)
@given(st.integers(at("1 00:00"), at("31 00:00")), st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d %b %Y %I:%M:%S %p"]))
def test_any_night_is_read_back(tmp_path_factory, onset, style):
    times = [f"{to_datetime(onset) + timedelta(hours=hours):{style}}" for hours in (0, 8)]
    path = saved(tmp_path_factory.mktemp("t"), f"Scored nights\nFile;Sleep onset;Sleep offset\n007;{';'.join(times)}\n")
    (entry,) = read_night_table(path, None).entries
    assert (entry.id, entry.times[1:3]) == ("007", (Moment(onset), Moment(onset + 8 * 3600)))


def test_a_bad_row_is_named_and_the_others_are_kept(tmp_path):
    rows = ["A,2024-03-04 23:00,2024-03-05 07:00", "A,,", "A,23:00,07:00", "A,2024-03-06 23:00,2024-04-07 07:00"]
    table = read_night_table(saved(tmp_path, "\n".join(["recording,onset,offset", *rows, ""])), None)
    assert [entry.where for entry in table.entries] == ["line 2"]
    assert [problem[:24] for problem in table.problems] == ["line 4: The onset “23:00", "line 5: The night lasts "]


def test_dates_that_could_be_read_in_two_ways_need_the_setting(tmp_path):
    path = saved(tmp_path, "recording,onset,offset\nA,03/04/2024 01:00,03/04/2024 07:00\n")
    with pytest.raises(FileError, match="3 April or 4 March"):
        read_night_table(path, None)
    assert read_night_table(path, "mdy").entries[0].times[1] == Moment(at("4 01:00"))
