"""Variables on cases that can be worked out by hand."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from sleepqc.analysis.pipeline import analyse
from sleepqc.analysis.signals import Signals
from sleepqc.clock import HOUR, MINUTE, Span
from sleepqc.folder.metadata import StudyMetadata
from sleepqc.folder.settings import Settings, Validity
from sleepqc.minutes import Minutes
from sleepqc.review.review import Review
from sleepqc.stats.circular import circular_mean, circular_sd, clock_difference
from sleepqc.study.study import Study
from sleepqc.variables import Measured, Series
from sleepqc.variables.dpsleep import bouts, table_1
from sleepqc.variables.regularity import sleep_regularity_index, timing_regularity
from sleepqc.variables.rhythm import rhythm
from sleepqc.zone import LocalClock
from tests.builders import WEEK, at, decide, do, exported, march, recording, span, starting_on, write

NAN = float("nan")


def measured(source, *edits, reviewed_only=False, **settings):
    analysis, signals, intermediates_of = analyse(source)
    review = Review("P01", "P01", "P01.csv", "sha", analysis, metadata=StudyMetadata(Settings(**settings)))
    for command, day, details in edits:
        review = do(review, command, day, **details)
    return Measured(review, Series(signals, intermediates_of["epochs"], intermediates_of["dpsleep"]), reviewed_only)


def test_table_1_of_a_ten_minute_sleep():
    def minutes(*values):
        return np.array([0] * 10 + list(values) + [0] * 10, dtype=float)

    light = Minutes(0, minutes(1, 1.5, 0, 9, 0, 0, 2, 0, 0, 0))
    phone = Minutes(0, minutes(0, 0, 0, 0, 1, 1, 0, 0, 0, 0))
    ranks = {"levels": minutes(8, 9, 1, 20, 1, 1, 12, 1, 1, 1), "classes": np.array([5] * 6 + [1] * 17 + [4] * 7)}
    series = Series(Signals(Minutes(0, minutes(*[0] * 10)), light, np.array([]), None, {}), {}, ranks, phone)
    sleep, room = Span(600, 1200), Span(0, 1800)
    found = table_1(sleep, None, room, series)
    assert (found.active_min, found.immobile_min, found.immobility_percent, found.active_bouts) == (3, 7, 70, 2)
    assert (found.light_min, found.light_bouts, found.phone_min, found.phone_bouts) == (3, 2, 2, 1)
    assert (found.bedrest_onset, found.bedrest_offset, found.bedrest_min, found.bedrest_latency_min) == (
        360,
        1380,
        17,
        4,
    )
    assert found.bedrest_efficiency_percent == pytest.approx(100 * 10 / 17)

    pressed = replace(series, signals=replace(series.signals, presses=np.array([120, 480, 1500])))
    assert table_1(sleep, None, room, pressed).bedrest_min == (1500 - 480) / 60
    assert table_1(sleep, Span(540, 1260), room, pressed).bedrest_min == 12
    assert table_1(sleep, None, Span(540, 1800), series).bedrest_onset == 540


@pytest.mark.parametrize(("minutes", "count"), [("", 0), ("x.x.x", 1), ("x..x", 2), (".xx.x..x.", 2)])
def test_a_bout_bridges_one_minute(minutes, count):
    assert bouts(np.array([each == "x" for each in minutes], dtype=bool)) == count


@given(st.lists(st.floats(0, 300), min_size=2, max_size=9), st.integers(0, 1439))
def test_circular_figures_equal_scipys_wherever_the_times_lie(spread, start):
    times = (start + np.array(spread)) % 1440
    assert clock_difference(circular_mean(times), stats.circmean(times, 1440)) == pytest.approx(0, abs=1e-5)
    assert circular_sd(times) == pytest.approx(stats.circstd(times, 1440), abs=1e-4)


def test_clock_times_average_across_midnight_or_not_at_all():
    assert (circular_mean(np.array([1430.0, 10])), circular_mean(np.array([0.0, 720]))) == (0, None)


def test_sri_runs_from_the_same_every_day_to_the_opposite():
    day = np.arange(1440) < 480
    assert sleep_regularity_index(np.tile(day, 3).astype(float)) == (100, 2)
    assert sleep_regularity_index(np.concatenate([day, ~day, day]).astype(float)) == (-100, 2)
    shifted = np.concatenate([day, np.roll(day, 72), np.full(1440, NAN)])
    assert sleep_regularity_index(shifted) == (pytest.approx(200 * (1 - 144 / 1440) - 100), 1)
    assert sleep_regularity_index(np.ones(2000))[0] is None


def test_stri_is_the_share_of_the_day_that_agrees_with_the_usual_sleep():
    sleeps = [span(*WEEK[0]), span(*WEEK[1]), span("7 01:00", "7 09:00")]
    assert timing_regularity(sleeps, LocalClock()) == pytest.approx([1, 1, 1 - 4 / 24])
    assert timing_regularity(sleeps[1:], LocalClock()) == pytest.approx([1 - 2 / 24] * 2)


def test_gaps_neither_move_the_reported_cosinor_nor_empty_l5_and_m10(shared, tmp_path):
    for name in ("cosinor_gaps", "daily_gap_l5"):
        shutil.copy(shared.parent / "cases" / "nights" / f"{name}.csv.gz", tmp_path)
    study = Study(tmp_path)
    hourly, brief = exported(study, "recordings")
    assert (float(hourly["mesor"]), float(hourly["amplitude"])) == pytest.approx((211.6, 165.9), abs=0.05)
    assert hourly["acrophase"] == "13:16"
    assert next(study.reviews()).analysis.main_fit.cosinor.mesor == pytest.approx(201.4, abs=0.05)  # CircaCP's own
    levels = [float(brief[name]) for name in ("l5", "m10", "relative_amplitude")]
    assert levels == pytest.approx([3.70, 323.9, 0.977], rel=0.001)
    assert (brief["l5_start"], brief["m10_start"], brief["rhythm_reason"]) == ("23:00", "11:30", "")


def test_an_empty_rhythm_says_why():
    def without(minutes, days=4):
        day = np.append(np.full(minutes, NAN), np.arange(minutes, 1440.0))
        return rhythm(np.tile(day, days), np.arange(days * 1440))

    assert (without(120).l5, without(120).rhythm_reason) == (pytest.approx(np.mean(range(120, 300))), None)
    assert (without(121).l5, without(121).relative_amplitude) == (None, None)
    assert without(121).rhythm_reason.endswith("2 h 1 min were never worn.")
    assert without(0, days=1).rhythm_reason.startswith("IS and IV need 48 worn hours")
    assert without(1440).rhythm_reason.startswith("No worn time")


def test_the_rhythm_of_a_square_wave():
    """20 counts from 22:00 to 06:00 and 200 by day, but for 220 from 09:00 to 19:00 and 10 from 23:00 to 04:00."""
    day = np.repeat([10.0] * 4 + [20] * 2 + [200] * 3 + [220] * 10 + [200] * 3 + [20, 10], 60)
    found = rhythm(np.tile(day, 3), np.arange(3 * 1440))
    assert (found.l5, found.l5_start, found.m10, found.m10_start) == (10, 23 * 60, 220, 9 * 60)
    assert (found.interdaily_stability, found.relative_amplitude) == pytest.approx((1, 210 / 230))


def test_is_and_iv_equal_their_formulas_and_survive_a_gap():
    activity = np.random.default_rng(1).gamma(1, 100 + 80 * np.sin(np.arange(4 * 1440) / 229.2))
    x = activity.reshape(-1, 60).mean(axis=1)
    n, total = len(x), sum((value - x.mean()) ** 2 for value in x)
    stability = n * sum((x[hour::24].mean() - x.mean()) ** 2 for hour in range(24)) / (24 * total)
    variability = n * sum((x[i] - x[i - 1]) ** 2 for i in range(1, n)) / ((n - 1) * total)
    found = rhythm(activity, np.arange(len(activity)))
    assert (found.interdaily_stability, found.intradaily_variability) == pytest.approx((stability, variability))
    activity[1000:2000] = NAN
    assert rhythm(activity, np.arange(len(activity))).interdaily_stability == pytest.approx(stability, abs=0.02)
    assert rhythm(np.full(4 * 1440, 5.0), np.arange(4 * 1440)).interdaily_stability is None


def test_a_late_weekend_is_social_jetlag():
    """4 March 2024 was a Monday."""
    late = [*WEEK[:4], ("9 01:00", "9 10:00"), ("10 01:00", "10 10:00"), WEEK[6]]
    summary = measured(recording(late)).summary
    assert [summary[f"{kind}_nights"] for kind in ("work", "free")] == [5, 2]
    assert (summary["work_midpoint_mean"], summary["free_midpoint_mean"]) == (180, 330)
    assert (summary["social_jetlag_min"], summary["free_duration_min_mean"]) == (150, 540)
    assert summary["duration_min_sd"] == pytest.approx(np.std([480] * 5 + [540] * 2, ddof=1))
    assert summary["sri"] == pytest.approx(200 * (1 - 2 * 5 / (6 * 24)) - 100)
    early = measured(recording(late), free_nights=("Sun", "Mon", "Tue", "Wed", "Thu")).summary
    assert (early["social_jetlag_min"], early["social_jetlag_signed_min"]) == (150, -150)


def test_every_value_follows_the_corrected_episodes():
    edits = [
        ("move", 5, {"time": at("6 01:00")}),
        ("bed", 5, {"span": span("6 00:30", "6 08:00")}),
        ("nap", 5, {"span": span("5 14:00", "5 15:00")}),
        ("exclude", 6, {"text": "Fever"}),
    ]
    result = measured(recording(), *edits)
    night = result.nights[1]
    assert (night.scored.tst_min + night.scored.waso_min, night.scored.latency_min, night.scored.tib_min) == (
        360,
        30,
        450,
    )
    assert (night.day.midpoint, night.day.onset_hour, night.day.nap_min) == (at("6 04:00"), 25, 60)
    assert (night.table_1.bedrest_min, night.table_1.immobile_min + night.table_1.active_min) == (450, 360)
    assert (result.summary["nights_valid"], result.summary["duration_min_mean"]) == (6, (5 * 480 + 360) / 6)
    assert (result.summary["sri_days"], result.summary["sri"]) == (4, pytest.approx(200 * (1 - 3 / (4 * 24)) - 100))
    only = measured(recording(), *edits, reviewed_only=True)
    assert ([each.night.date.day for each in only.nights], only.summary["duration_min_mean"]) == ([5, 6], 360)


@pytest.mark.parametrize(
    ("rules", "day", "reason"),
    [
        ({}, 4, "The recording starts or ends during the sleep."),
        ({"whole_sleep": False}, 4, ""),
        ({}, 5, "12.5% of the sleep is off wrist or missing; the limit is 10%."),
        ({"max_off_wrist_percent": 12.5}, 5, ""),
        ({"max_off_wrist_percent": 20, "min_day_wear_min": 1400}, 5, "Its day has 23 h of wear, under 23 h 20 min."),
        ({"min_duration_min": 481}, 6, "The sleep is shorter than 8 h 1 min."),
        ({"max_duration_min": 479}, 6, "The sleep is longer than 7 h 59 min."),
        ({}, 7, "No sleep was found."),
    ],
)
def test_an_invalid_night_says_why(rules, day, reason):
    source = recording(start="5 01:00", end="9 12:00", off=[("6 02:00", "6 03:00"), ("7 20:00", "8 10:00")])
    night = measured(source, validity=Validity(**rules)).nights[day - 4]
    assert (night.day.valid, night.day.invalid_reason, night.day.stri is None) == (not reason, reason, bool(reason))


def test_over_a_clock_change_durations_are_elapsed_and_clock_times_local(tmp_path):
    """The device stays on summer time, so its 23:00 to 07:00 is 22:00 to 06:00 after 27 October."""
    write(tmp_path / "P01.csv", starting_on("2024-10-24", recording()))
    study = Study(tmp_path)
    study.change_settings(timezone="Europe/London", validity={"steady_clock": True})
    rows = exported(study)
    assert [(row["onset_hour"], row["offset_hour"], row["duration_min"], row["valid"]) for row in rows[1:4]] == [
        ("23", "31", "480", "1"),
        ("23", "30", "480", "0"),
        ("22", "30", "480", "1"),
    ]
    assert exported(study, "recordings")[0]["onset_mean"] == "22:20"
    stamps = [row["timestamp"] for row in exported(study, "epochs")]
    turn = stamps.index("2024-10-27T01:59:00+01:00")
    assert (stamps[turn + 1], len(set(stamps))) == ("2024-10-27T01:00:00+00:00", 7 * 1440)


def test_variables_follow_a_change_of_wear(tmp_path):
    write(tmp_path / "P01.csv")
    study = Study(tmp_path)
    decide(study, "P01", "accept", march(5))
    decide(study, "P01", "off_wrist", march(5), span=Span(at("6 01:00"), at("6 01:00") + HOUR + 12 * MINUTE))
    row = exported(study)[1]
    assert [row[key] for key in ("unscored_min", "sleep_off_wrist_percent", "off_wrist_percent", "valid")] == [
        "72",
        "15",
        "5",
        "0",
    ]


@pytest.mark.parametrize(
    ("zeros", "onset", "unscored"),
    [
        (("6 01:06", "6 03:35"), "5 23:00", "0"),
        (("6 01:06", "6 03:35"), "6 02:35", "60"),
        (("6 01:06", "6 04:35"), "5 23:00", "209"),
    ],
)
def test_zeros_are_still_sleep_only_if_short_and_wholly_inside_it_and_the_night_is_invalid_even_so(
    tmp_path, zeros, onset, unscored
):
    write(tmp_path / "P01.csv", recording(end="7 12:00", zeros=[zeros]))
    study = Study(tmp_path)
    study.change_settings(sleep_rule="immobile")
    decide(study, "P01", "adopt", march(5), seen=span(onset, "6 07:00"))
    assert (exported(study)[1]["unscored_min"], exported(study)[1]["valid"]) == (unscored, "0")
