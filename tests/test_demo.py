import numpy as np
import pytest

from sleepqc import demo
from sleepqc.clock import HOUR, NOON
from sleepqc.demo.ancillary import TABLES
from sleepqc.study.study import Study
from tests.builders import codes


def truth(number):
    return demo.simulate(demo.SLEEPERS[number], np.random.default_rng([demo.SEED, number]))[1]


@pytest.mark.slow
def test_the_demo_shows_what_the_tool_is_for(tmp_path):
    demo.write_demo(tmp_path)
    study = Study(tmp_path)
    regular, quiet, shift, failing, off, long, raw, clockwork = study.reviews(analyse=True)
    assert "simulated" in study.title

    assert regular.nights_needing_look == 0
    assert [night.sleep.midpoint for night in regular.nights] == pytest.approx(
        [sleep.midpoint for sleep in truth(0)], abs=600, rel=0
    )
    early = [
        night for night, sleep in zip(quiet.nights, truth(1), strict=True) if night.sleep.start < sleep.start - HOUR
    ]
    assert len(early) == 2  # the third quiet evening has the light on, and ends with a press
    assert all("unusual_time" in codes(night) for night in early)
    assert shift.days.boundary_s != NOON
    assert [night.sleep.seconds // HOUR in (6, 7) for night in shift.nights] == [True] * 7
    assert [review for review in study.reviews() if review.fails_ch] == [failing, clockwork]
    assert (failing.nights_needing_look, clockwork.nights_needing_look) == (7, 0)  # one to confirm, one to dismiss
    assert [codes(night) for night in off.nights if night.flags] == [["no_sleep_found", "off_wrist"]]
    assert len(long.nights) == 200
    assert (list(long.daily_values), list(long.intervals)) == (["sleep_rating", "caffeine_drinks"], ["Place"])
    assert long.phone.covers(long.nights[100].sleep)
    assert not long.phone.covers(long.nights[124].sleep)
    assert study.warnings() == []
    assert raw.analysis.is_raw
    assert not raw.analysis.notices
    for detector in ("consensus", "circacp", "dpsleep", "wacsaw"):
        assert [sleep.midpoint for sleep in raw.analysis.results[detector].labelled] == pytest.approx(
            [sleep.midpoint for sleep in truth(6)], abs=600, rel=0
        )


@pytest.mark.slow
def test_an_older_demo_gains_the_missing_file_and_keeps_the_others(tmp_path):
    older = [tmp_path / name for name in ("sleepqc.toml", *(f"{sleeper.name}.csv" for sleeper in demo.SLEEPERS[:6]))]
    for path in older:
        path.write_text("as it was")
    demo.write_demo(tmp_path)
    assert {path.read_text() for path in older} == {"as it was"}
    newer = ("sim07_raw_acceleration.cwa", "sim08_ch_failure_like_clockwork.csv", *TABLES)
    assert set(tmp_path.iterdir()) - set(older) == {tmp_path / name for name in newer}


def test_the_same_seed_gives_the_same_data():
    first, second, other = (demo.simulate(demo.SLEEPERS[1], np.random.default_rng(seed))[0] for seed in (1, 1, 2))
    assert first.equals(second)
    assert not first.equals(other)
