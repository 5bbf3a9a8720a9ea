import numpy as np
import pandas as pd
import pytest

from sleepqc.clock import Span, from_datetime
from sleepqc.quality.wear import detect_wear, worn_activity
from sleepqc.readers import read
from tests.builders import recording, series, span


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
