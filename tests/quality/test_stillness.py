import pytest

from sleepqc.detectors.interface import Flag
from sleepqc.detectors.wacsaw.diagnostic import diagnose
from sleepqc.minutes import Minutes
from sleepqc.quality.stillness import Stillness
from tests.builders import WEEK, at, recording, span

NIGHTS = [span(*night) for night in WEEK]


@pytest.fixture(scope="module")
def steps():
    source = recording(quiet=[("6 20:30", "6 22:50")], off=[("9 13:00", "9 17:00")])
    return diagnose(Minutes(source.start, source.activity))


def test_sleep_and_waking_share_the_worn_hours_that_are_not_left_out(steps):
    stillness = Stillness.of(steps, NIGHTS[:6], left_out=[span("10 12:00", "11 12:00")])
    assert (stillness.sleep.sum(), stillness.waking.sum()) == pytest.approx((6 * 8, 6 * 16 - 4))
    assert stillness.hours_in(span("9 12:00", "9 18:00")).sum() == pytest.approx(2)


def test_a_stretch_is_set_against_the_persons_own_sleep_and_waking(steps):
    stillness = Stillness.of(steps, NIGHTS)
    night, day = (stillness.likeness(span(*each)) for each in (("5 01:00", "5 05:00"), ("5 13:00", "5 17:00")))
    assert (night.looks_like, day.looks_like) == ("sleep", "waking")
    assert (day.of_sleep, night.of_waking) == pytest.approx((0, 0), abs=0.02)
    assert stillness.likeness(span("9 14:00", "9 16:00")) is None
    assert Stillness.of(steps, []).likeness(NIGHTS[0]) is None


@pytest.mark.parametrize(
    ("sleep", "flagged", "edge", "cut"),
    [
        (("4 23:00", "5 07:00"), (), None, None),
        (("4 21:00", "5 07:00"), (), "onset", "4 23:00"),  # it holds two active hours
        (("4 23:00", "5 05:00"), (), "offset", "5 07:00"),
        (("6 23:00", "7 07:00"), (), "onset", "6 20:30"),  # a quiet evening
        (("6 20:30", "7 07:00"), (), None, None),
        (("4 23:00", "5 07:00"), ("4 22:50", "4 23:00"), None, None),  # the flag's time is at the edge's own cut
        (("4 23:00", "5 12:00"), ("5 07:10", "5 12:00"), "offset", "5 07:00"),  # too far, but for the flag
    ],
)
def test_the_cut_that_rivals_an_edge(steps, sleep, flagged, edge, cut):
    flags = [Flag("low_confidence", "", tuple(map(at, flagged)))]
    rival = Stillness.of(steps, NIGHTS).rival_cut(span(*sleep), flags)
    assert rival == (edge and (edge, pytest.approx(at(cut), abs=120, rel=0)))
