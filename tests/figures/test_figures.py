import numpy as np

from sleepqc.analysis.pipeline import analyse
from sleepqc.clock import iso
from sleepqc.figures.actogram import ACTIVITY, BINS, BLANK, NOT_WORN, PRESS, ROW_PX, actogram_pixels
from sleepqc.figures.rhythm import rhythm_figure
from sleepqc.zone import ClockStep, LocalClock
from tests.builders import at, recording, span

FORWARD = LocalClock((ClockStep(0, 0, 0, "", "GMT"), ClockStep(at("6 01:00"), 3600, 3600, "", "BST")))


def minutes_after_noon(row, colour):
    return (2 * np.flatnonzero((row == colour).any(axis=0))).tolist()


def test_the_actogram_puts_each_thing_at_its_clock_time():
    analysis, signals, _ = analyse(recording(start="4 18:00", off=[("5 14:00", "5 15:00")], presses=["5 23:00"]))
    days = [span("4 12:00", "5 12:00"), span("5 12:00", "6 12:00")]
    first, second = actogram_pixels(days, analysis.wear, signals, LocalClock()).reshape(2, ROW_PX, BINS)
    assert minutes_after_noon(first, NOT_WORN) == list(range(0, 360, 2))
    assert minutes_after_noon(first, ACTIVITY)[0] == 360
    assert minutes_after_noon(second, NOT_WORN) == list(range(120, 180, 2))
    assert np.mean(minutes_after_noon(second, PRESS)) == 660


def test_the_actogram_leaves_a_skipped_hour_blank_and_shows_later_days_in_local_time():
    analysis, signals, _ = analyse(recording(sleep=[], off=[("6 14:00", "6 15:00")], presses=["6 23:00"]))
    days = [span("5 12:00", "6 12:00"), span("6 12:00", "7 12:00")]
    first, second = actogram_pixels(days, analysis.wear, signals, FORWARD).reshape(2, ROW_PX, BINS)
    assert (2 * np.flatnonzero((first == BLANK).all(axis=0))).tolist() == list(range(780, 840, 2))
    assert minutes_after_noon(second, NOT_WORN) == list(range(180, 240, 2))
    assert np.mean(minutes_after_noon(second, PRESS)) == 720


def test_a_long_rhythm_figure_opens_around_the_selected_night():
    analysis, signals, _ = analyse(
        recording([(f"{day} 23:00", f"{day + 1} 07:00") for day in range(4, 30)], end="30 12:00")
    )
    figure = rhythm_figure(analysis, signals, LocalClock(), selected=span("19 12:00", "20 12:00"))
    assert figure["layout"]["xaxis"]["range"] == ["2024-03-13T00:00:00", "2024-03-27T00:00:00"]


def test_the_rhythm_figure_shows_the_fit_and_every_change_point():
    analysis, signals, _ = analyse(recording())
    traces = {trace["name"]: trace for trace in rhythm_figure(analysis, signals, FORWARD)["data"]}
    fit = analysis.main_fit
    assert traces["Change point: wakes"]["x"][::3] == [f"2024-03-{day:02}T07:00:00" for day in range(5, 12)]
    assert traces["Change point: falls asleep"]["x"][::3] == [iso(point.time) for point in fit.points[::2]]
    assert traces["Change point: wakes"]["customdata"][:6:3] == ["Tue 07:00", "Wed 08:00"]
    assert traces["Rough night"]["x"].count(None) == 7
    assert traces["Cosinor"]["y"].argmax() % 144 == 18  # ten-minute steps from noon to 15:00
