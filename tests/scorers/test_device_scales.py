import sqlite3
from contextlib import closing

import pytest

from sleepqc.errors import NotApplicableError
from sleepqc.readers import read
from sleepqc.scorers import SCORERS, default_scorer, score
from sleepqc.scorers.periods import statistics, tudor_locke


@pytest.mark.parametrize(
    ("name", "scorer", "scale"),
    [
        ("actigraph/test_sample.agd", "cole-kripke", "ActiGraph counts ÷ 100"),
        ("actigraph/ActiGraph13.csv", "cole-kripke", "ActiGraph counts ÷ 100"),
        ("daqtometer/test_sample_dqt.csv", "cole-kripke", "taken as ActiGraph counts ÷ 100"),
        ("nsrr_mesa/test_sample_mesa.csv", "actiware", "Actiwatch counts"),
        ("camntech/test_sample.mtn", "actiware", "taken as Actiwatch counts"),
        ("actical/Actical.csv", "actiware", "taken as Actiwatch counts"),
        ("tempatilumi/test_sample_tal.txt", "actiware", "taken as Actiwatch counts"),
    ],
)
def test_each_device_has_a_scorer_and_says_whether_its_scale_is_borrowed(shared, name, scorer, scale):
    recording = read(shared / "formats" / name)
    assert default_scorer(recording) == scorer
    assert score(recording, scorer).description.endswith(f", {scale}")


def test_no_scorer_takes_mg_for_counts(shared):
    recording = read(shared / "formats/ukbiobank/ukbiobank.csv")
    for name in SCORERS:
        with pytest.raises(NotApplicableError, match=r"mean acceleration in mg|needs raw"):
            score(recording, name)


def test_an_agds_own_periods_and_their_statistics_are_found_again(shared):
    path = shared / "formats/actigraph/MOS2E3923063660sec.agd"
    recording = read(path)
    asleep = score(recording, "cole-kripke").asleep == 1
    periods = tudor_locke(asleep, recording.activity)
    assert len(periods) == 11
    assert tuple(recording.span_of(*period) for period in periods) == recording.intervals.sleep
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(path.read_bytes())
        theirs = database.execute("SELECT timeAsleep, wakeAfterOnset, awakenings, totalCounts FROM sleep").fetchall()
    ours = [statistics(asleep[first:end], recording.activity[first:end]) for first, end in periods]
    assert [(each.sleep_min, each.waso_min, each.awakenings, each.total_counts) for each in ours] == theirs
