"""Each scorer's arithmetic, and what they all do with epochs, scales, gaps and wrong options."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.errors import NotApplicableError, SleepQCError
from sleepqc.exports.tables.scores import NAMES, scores_csv
from sleepqc.scorers import USUAL_SCORERS, default_scorer, score
from sleepqc.scorers.panesar import PANESAR
from sleepqc.scorers.vanhees import angle_rule
from sleepqc.scorers.webster import webster
from tests.builders import at, series
from tests.raw_data import from_samples

COUNT_SCORERS = [name for name in USUAL_SCORERS if name != "vanhees"]


def labels(text):
    """`W4 S2 -1`: four awake, two asleep, one unscored."""
    value = {"W": 0.0, "S": 1.0, "-": np.nan}
    return np.concatenate([np.full(int(run[1:]), value[run[0]]) for run in text.split()])


def text_of(asleep):
    letters = ["-" if np.isnan(each) else "WS"[int(each)] for each in asleep]
    return " ".join(f"{letter}{len(list(run))}" for letter, run in groupby(letters))


def spike(count, epoch_s=60):
    return series([0] * 20 + [count] + [0] * 20, epoch_s)


@pytest.fixture(scope="module")
def raw():
    """Ten minutes of an arm that turns every 20 s, then ten lying flat."""
    tilt = np.concatenate([np.arange(6000) // 200 % 2 + 0.3, np.zeros(6000)])
    return from_samples(at("4 12:00"), 10, np.column_stack([np.cos(tilt), 0 * tilt, np.sin(tilt)]))


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("ucsd", spike(235), "S41"),  # 0.05 x 0.085 x 235 is just under 1
        ("ucsd", spike(720), "S20 W3 S18"),  # 0.028 and up: the spike's own minute and the two after it
        ("kripke2010", spike(73, 30), "S41"),
        ("kripke2010", spike(170, 30), "S20 W2 S19"),  # 0.0300 and 0.0664
        ("actiware", spike(40), "S41"),
        ("actiware", spike(41), "S20 W1 S20"),
        ("actiware", spike(320, 120), "S20 W1 S20"),
        ("actiware", spike(321, 120), "S19 W3 S19"),
    ],
)
def test_one_movement_wakes_the_epochs_that_the_weights_say(name, source, expected):
    assert text_of(score(source, name).asleep) == expected


@pytest.mark.parametrize(("threshold", "awake"), [(20, 3), ("20", 3), (" 40,0", 1), (80, 1), ("auto", 1), (None, 0)])
def test_a_given_threshold_beats_the_files_own(threshold, awake):
    source = replace(spike(150), wake_threshold=150)
    assert np.sum(score(source, "actiware", threshold=threshold).asleep == 0) == awake


def test_the_automatic_threshold_is_eight_ninths_of_the_counts_per_mobile_minute():
    scores = score(series([1, 2, 87, 0], 30), "actiware", threshold="auto")
    assert "threshold 80 (automatic)" in scores.description


@pytest.mark.parametrize("name", ["cole-kripke", "sadeh", "ucsd"])
def test_short_epochs_are_summed_to_minutes(name):
    counts = np.random.default_rng(1).integers(0, 150, 2000) * np.repeat([0, 1] * 10, 100)
    scores = score(series(counts, 15), name)
    assert scores.asleep.tolist() == score(series(counts.reshape(-1, 4).sum(axis=1)), name).asleep.tolist()
    assert 0 < scores.asleep.mean() < 1
    assert "60 s epochs summed from 15 s" in scores.description


def test_an_epoch_twice_too_long_is_split_and_a_longer_one_refused():
    scores = score(series([0, 500, 0]), "kripke2010")
    assert scores.asleep.tolist() == score(series([0, 0, 250, 250, 0, 0], 30), "kripke2010").asleep.tolist()
    assert "30 s epochs split from 60 s" in scores.description
    with pytest.raises(NotApplicableError, match="epochs of 120 s or less, and this file's last 300 s"):
        score(series([0, 500, 0], 300), "actiware")


@pytest.mark.parametrize(
    ("source", "default", "divisor", "words"),
    [
        ({}, "cole-kripke", 100, "taken as ActiGraph counts ÷ 100"),
        ({"format": "AWD", "device": "Actiwatch"}, "actiware", 30, "Actiwatch counts ÷ 30"),
        ({"format": "Condor txt", "device": "ActTrust2"}, "cole-kripke", 300, "Condor PIM counts ÷ 300"),
    ],
)
def test_the_device_sets_the_scale_unless_a_divisor_is_given(source, default, divisor, words):
    recording = replace(spike(5 * divisor), **source)
    assert default_scorer(recording) == default
    assert score(recording, "cole-kripke").description == f"Cole-Kripke, 60 s epochs, {words}"
    assert text_of(score(recording, "cole-kripke").asleep) == "S20 W1 S20"
    assert text_of(score(recording, "cole-kripke", divisor=2 * divisor).asleep) == "S41"


@pytest.mark.parametrize("name", ["cole-kripke", "sadeh", "ucsd", "actiware"])
def test_missing_and_off_wrist_epochs_are_unscored_and_wake_no_neighbour(name):
    source = series([0, np.nan, 0, 9000, 0], off_wrist=np.arange(5) == 3)
    assert text_of(score(source, name).asleep) == "S1 -1 S1 -1 S1"


@pytest.mark.parametrize(
    ("before", "epoch_s", "after"),
    [
        ("W3 S9", 60, "W3 S9"),
        ("W4 S9", 60, "W5 S8"),
        ("W10 S9", 60, "W13 S6"),
        ("W15 S9", 60, "W19 S5"),
        ("W15 S2 W1 S9", 60, "W18 S9"),
        ("W10 S6 W10", 60, "W26"),
        ("W10 S7 W10", 60, "W13 S4 W10"),
        ("W20 S10 W20", 60, "W50"),
        ("W20 S10 W19", 60, "W24 S6 W19"),
        ("W20 -1 S9", 60, "W20 -1 S9"),
        ("W7 S9 W8 S9", 30, "W7 S9 W10 S7"),
    ],
)
def test_websters_rules(before, epoch_s, after):
    assert text_of(webster(labels(before), epoch_s)) == after


def test_rescoring_is_an_option_of_every_scorer():
    source = series([900] * 30 + [0] * 30)
    for name in COUNT_SCORERS:
        lost = score(source, name).by_minute().values - score(source, name, rescore=True).by_minute().values
        assert lost.sum() == 4


def test_the_angle_rule_needs_more_than_five_minutes_without_a_step_over_five_degrees():
    angle = np.concatenate([np.zeros(60), np.full(30, 6), np.full(31, 11), [np.nan], np.full(40, 11)])
    assert text_of(angle_rule(angle)) == "W60 S61 -1 W40"


def test_raw_data_takes_the_angle_rule_and_counts_do_not(raw):
    assert default_scorer(raw) == "vanhees"
    assert text_of(score(raw, "vanhees").by_minute().values > 0.5) == "W10 S10"
    for name in [*COUNT_SCORERS, *PANESAR, "choi", "troiano"]:
        with pytest.raises(NotApplicableError, match="needs activity counts"):
            scores_csv(raw, name)
    with pytest.raises(NotApplicableError, match="needs raw acceleration"):
        score(spike(1), "vanhees")


def test_the_table_has_a_row_for_each_epoch():
    table, description = scores_csv(series([0, np.nan, 90], 30), "actiware")
    rows = ["timestamp,sleep", "2024-03-04T12:00:00,1", "2024-03-04T12:00:30,", "2024-03-04T12:01:00,0"]
    assert table.decode().splitlines() == rows
    assert description == "Actiware, threshold 40, 30 s epochs, taken as Actiwatch counts"


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("oakley", {}, "no scorer called oakley.*troiano"),
        ("sadeh", {"threshold": 20}, "only to actiware"),
        ("tudor-locke", {"threshold": 20}, "only to actiware"),
        *(("actiware", {"threshold": bad}, "auto or a number") for bad in ("high", -1, "nan", "inf", "")),
        *(("sadeh", {"divisor": bad}, "divisor must be") for bad in (0, -3, np.nan, np.inf)),
        ("troiano", {"divisor": 0}, "divisor must be"),
        ("vanhees", {"divisor": 2}, "only to counts"),
        ("choi", {"divisor": 2}, "does not apply"),
        ("choi", {"rescore": True}, "only to sleep"),
    ],
)
def test_a_wrong_name_or_option_is_refused(name, options, words):
    with pytest.raises(SleepQCError, match=words):
        scores_csv(spike(1), name, **options)


@given(
    pieces=st.lists(st.tuples(st.sampled_from([0, 3, 300, np.nan]), st.integers(1, 200)), min_size=1, max_size=6),
    epoch_s=st.sampled_from([1, 2, 7, 10, 15, 20, 30, 45, 60, 90, 120, 300]),
    name=st.sampled_from([name for name in NAMES if name != "vanhees"]),
)
def test_any_patchwork_is_scored_to_its_last_whole_epoch_or_refused(pieces, epoch_s, name):
    source = series(np.concatenate([np.full(n, level) for level, n in pieces]), epoch_s)
    try:
        table, description = scores_csv(source, name)
    except NotApplicableError:
        if name in PANESAR:
            assert 30 % epoch_s or source.span.seconds < 30
        else:
            assert epoch_s > 60 or source.span.seconds < 60
    else:
        scored_s = int(description.split(" s epochs")[0].split()[-1])
        assert len(table.splitlines()) - 1 == source.span.seconds // scored_s
