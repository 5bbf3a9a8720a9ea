import numpy as np

from sleepqc.analysis.pipeline import analyse
from sleepqc.figures.actogram import ACTIVITY, BINS, BLANK, NOT_WORN, PRESS, ROW_PX, actogram_pixels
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
