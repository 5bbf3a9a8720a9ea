from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sleepqc.clock import Span, from_datetime
from sleepqc.quality.wear import detect_wear, worn_activity
from sleepqc.readers import read
from sleepqc.recording import Raw
from tests.builders import recording, series, span
from tests.raw_data import geneactiv_21h


@pytest.mark.parametrize("epoch_s", [15, 60, 120])
def test_two_hours_of_zeros_is_a_gap_and_one_epoch_less_is_not(epoch_s):
    zeros = 7200 // epoch_s
    assert [len(detect_wear(series([9] + [0] * n + [9], epoch_s)).stretches) for n in (zeros - 1, zeros)] == [1, 2]


def test_the_devices_flag_and_missing_data_are_told_apart_and_neither_is_zero():
    source = recording(off=[("5 14:00", "5 14:20")], missing=[("6 15:00", "6 15:30")])
    wear = detect_wear(source)
    assert wear.off_wrist == (span("5 14:00", "5 14:20"),)
    assert wear.missing == (span("6 15:00", "6 15:30"),)
    assert len(wear.stretches) == 1
    assert np.isnan(worn_activity(source, wear)[0].values).sum() == 50


@pytest.mark.parametrize(
    ("still_min", "celsius", "off_min"), [(70, 21, 70), (50, 21, 0), (70, 33, 0)], ids=["table", "brief", "asleep"]
)
def test_an_hour_of_stillness_at_room_temperature_is_off_wrist(still_min, celsius, off_min):
    still = [0] * still_min
    still[30] = 400  # someone knocks the table
    counts = [500] * 300 + still + [500] * 300  # outdoors in the cold, which is not off wrist
    wear = detect_wear(series(counts, temperature=np.full(len(counts), float(celsius))))
    assert sum(off.seconds for off in wear.off_wrist) == off_min * 60


@pytest.mark.parametrize(("minutes", "passes"), [(5759, False), (5760, True)])
def test_screening_asks_for_four_unbroken_days(minutes, passes):
    assert detect_wear(series([9] * minutes + [0] * 120 + [9] * 3000)).passes_screening == passes


def test_nights_that_wearers_reported_are_almost_never_taken_for_off_wrist(shared):
    nights = pd.read_csv(shared / "reference/nights/daily_life_acttrust.csv", parse_dates=["onset", "offset"])
    off_s = total_s = 0
    for name, rows in nights.groupby("file"):
        wear = detect_wear(read(shared / "studies/daily_life_acttrust" / name))
        for row in rows.itertuples():
            night = Span(from_datetime(row.onset), from_datetime(row.offset))
            off_s, total_s = off_s + wear.not_worn_s(night), total_s + night.seconds
    assert off_s / total_s < 0.01


MOVING_G, STILL_G = 0.3, 0.0105  # one moving minute lifts a still window over the threshold


def raw_minutes(*pieces, **channels):
    """Each piece is an SD of every axis in g, and a number of minutes."""
    sd = np.concatenate([np.full(minutes, sd_g) for sd_g, minutes in pieces])
    raw = Raw(10, 0, np.empty((0, 3)), np.empty(0), np.tile(sd, (3, 1)).T, sd**2, sd**2, sd > 1)
    return series(np.where(sd <= STILL_G, 0, 1000 * sd), raw=raw, **channels)


def minutes_in(spans):
    return sum(each.seconds for each in spans) // 60


@pytest.mark.parametrize(
    ("removal_min", "off_min", "maybe_min", "stretches"),
    [(120, 0, 0, 1), (180, 60, 120, 1), (240, 180, 60, 1), (300, 300, 0, 2)],
)
def test_raw_data_is_off_wrist_by_dpsleeps_rule_and_never_by_zeros(removal_min, off_min, maybe_min, stretches):
    wear = detect_wear(raw_minutes((MOVING_G, 400), (STILL_G, removal_min), (MOVING_G, 400)))
    assert (minutes_in(wear.off_wrist), minutes_in(wear.maybe_off_wrist)) == (off_min, maybe_min)
    assert len(wear.stretches) == stretches


def test_the_raw_threshold_is_a_setting():
    source = raw_minutes((MOVING_G, 400), (STILL_G, 300), (MOVING_G, 400))
    assert detect_wear(source, off_wrist_sd_g=0.01).off_wrist == ()


def test_stillness_at_the_ends_or_beside_missing_raw_data_is_not_off_wrist():
    wear = detect_wear(raw_minutes((STILL_G, 140), (MOVING_G, 9), (STILL_G, 99), (np.nan, 130), (STILL_G, 99)))
    assert wear.off_wrist == wear.maybe_off_wrist == ()
    assert (minutes_in(wear.missing), len(wear.stretches)) == (130, 2)


def test_a_missing_minute_does_not_hide_a_removal():
    wear = detect_wear(raw_minutes((MOVING_G, 400), (STILL_G, 149), (np.nan, 1), (STILL_G, 150), (MOVING_G, 400)))
    assert (minutes_in(wear.off_wrist), minutes_in(wear.missing)) == (299, 1)


@pytest.mark.parametrize(("celsius", "off_min"), [(21, 70), (33, 0)])
def test_a_cool_still_hour_of_raw_data_is_off_wrist_despite_the_sensors_noise(celsius, off_min):
    source = raw_minutes((MOVING_G, 300), (STILL_G, 70), (MOVING_G, 300), temperature=np.full(670, float(celsius)))
    assert minutes_in(detect_wear(replace(source, activity=source.activity + 18)).off_wrist) == off_min


def test_a_real_raw_day_is_worn_throughout(shared):
    wear = detect_wear(geneactiv_21h(shared, 10))
    assert wear.not_worn == wear.maybe_off_wrist == ()


@pytest.mark.slow
def test_sleep_lab_nights_stay_in_one_piece_and_only_the_stillest_sleeper_loses_minutes(shared):
    wear = {path.name[:4]: detect_wear(read(path)) for path in (shared / "raw/psg").glob("*.csv.gz")}
    assert [len(each.stretches) for each in wear.values()] == [1] * 7
    assert [name for name, each in wear.items() if each.off_wrist] == ["p027"]
    assert minutes_in(wear["p027"].maybe_off_wrist) == 86
