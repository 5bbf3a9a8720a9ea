from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sleepqc.clock import HOUR, MINUTE, Days, clock_text
from sleepqc.detectors.dpsleep import detect, rank_minutes
from sleepqc.detectors.dpsleep.activity import filled, window_means
from sleepqc.detectors.dpsleep.episodes import place_edges, provisional_sleep, sleep_candidates
from sleepqc.detectors.dpsleep.settings import DPSLEEP
from sleepqc.detectors.interface import DetectorInput
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import runs
from sleepqc.quality.flags import flag_proposals
from sleepqc.quality.wear import detect_wear, worn_activity
from tests.builders import WEEK, at, codes, recording, series, span
from tests.raw_data import geneactiv_21h, simulated_raw

AUTHORS = replace(DPSLEEP, keep_mean=True, vigorous_rule=True)
NIGHTS = [span(*night) for night in WEEK]


def inputs_of(source):
    return DetectorInput(source, *worn_activity(source, detect_wear(source)), Days())


def found(source, settings=DPSLEEP):
    return detect(inputs_of(source), settings)


def sleep_of(detection):
    return [proposal.span for proposal in detection.proposals]


def clock_times(spans):
    return [(clock_text(each.start), clock_text(each.end)) for each in spans]


def test_every_step_gives_the_check_values_on_a_real_day(shared):
    inputs = inputs_of(geneactiv_21h(shared, 20))
    raw, ranking = inputs.recording.raw, rank_minutes(inputs, AUTHORS)
    assert raw.vigorous.sum() == 90
    assert raw.power_with_mean[[0, 300, 700]] == pytest.approx([1.52032e-2, 3.71112e-5, 3.07612e-5], rel=1e-5)
    assert ranking.percentiles == pytest.approx([3.09654e-5, 8.92016e-5, 8.71908e-4, 2.32270e-3], rel=1e-5)
    assert np.bincount(ranking.classes).tolist() == [0, 195, 204, 114, 321, 426]
    assert runs(sleep_candidates(ranking.score, ranking.classes == 0, AUTHORS)) == [(613, 1004)]

    detection = detect(inputs, AUTHORS)
    assert [inputs.counts.indices(each) for each in detection.bars["provisional"]] == [slice(591, 1026)]
    assert [inputs.counts.indices(each) for each in sleep_of(detection)] == [slice(584, 1021)]
    assert clock_times(sleep_of(detection)) == [("00:42", "07:59")]
    assert clock_times(sleep_of(detect(inputs, DPSLEEP))) == [("00:58", "07:59")]


def test_the_real_night_at_10_hz_is_within_45_minutes_of_an_independent_programs(shared):
    detection = found(geneactiv_21h(shared, 10))
    [(onset, offset)] = clock_times(sleep_of(detection))
    assert "00:00" <= onset <= "01:27"
    assert "07:49" <= offset <= "09:19"
    assert detection.naps == ()


def test_every_night_that_the_authors_code_finds_is_ours_to_within_a_minute(shared):
    folder = shared / "reference" / "dpsleep"
    theirs, errors = pd.read_csv(folder / "authors_edges.csv", index_col="series"), []
    for name, minutes in pd.read_csv(folder / "inputs.csv.gz").groupby("series"):
        source = replace(series(minutes["activity"]), start=at("4 00:00"))  # each begins at midnight
        ours = np.array([[each.start, each.end] for each in sleep_of(found(source))]) - source.start
        errors += [np.abs(ours / MINUTE - edges).max(axis=1).min() for edges in theirs.loc[[name]].to_numpy()]
        in_whole_days = (ours[:, 0] >= 18 * HOUR) & (ours[:, 1] <= source.span.seconds - 6 * HOUR)
        assert in_whole_days.sum() == len(theirs.loc[[name]])
    assert (len(errors), max(errors)) == (266, 1)


@given(st.lists(st.sampled_from([0.0, 1.0, 7.5, np.nan]), min_size=1, max_size=40), st.integers(1, 50))
def test_window_means_equal_a_plain_loop(values, k):
    def mean(window):
        known = [value for value in window if not np.isnan(value)]
        return sum(known) / max(len(known), 1)

    forward, backward = window_means(np.array(values), k)
    assert forward.tolist() == [mean(values[t : t + k + 1]) for t in range(len(values))]
    assert backward.tolist() == [mean(values[max(t - k, 0) : t + 1]) for t in range(len(values))]


def test_holes_of_two_minutes_close_and_holes_of_three_do_not():
    closed = filled(np.array([0, 1, 0, 0, 1, 0, 0, 0, 1, 0], dtype=bool), 2)
    assert (runs(closed)[0], runs(closed)[-1]) == ((1, 5), (8, 9))


@pytest.mark.parametrize(("gap_min", "expected"), [(44, [(178, 666)]), (45, [(178, 422), (423, 667)])])
def test_provisional_sleep_widens_by_22_minutes_and_closes_gaps_of_44(gap_min, expected):
    candidates = np.repeat([False, True, False, True, False], [200, 200, gap_min, 200, 200])
    assert runs(provisional_sleep(candidates, np.zeros_like(candidates), DPSLEEP)) == expected


@pytest.mark.parametrize(
    ("presses", "expected"),
    [
        ([], (80, 110, 490, 520)),
        ([40, 560], (80, 110, 490, 520)),
        ([60, 90], (90, 110, 490, 520)),
        ([120, 140], (110, 120, 490, 520)),
        ([60, 90, 120, 140], (90, 120, 490, 520)),
        ([500, 540], (80, 110, 490, 500)),
        ([460, 480], (80, 110, 480, 520)),
        ([460, 480, 500, 540], (80, 110, 480, 500)),
    ],
    ids=["none", "an hour away", "before", "after", "round onset", "after offset", "before offset", "round offset"],
)
def test_presses_near_the_provisional_edges_set_sleep_and_bedrest(presses, expected):
    assert place_edges((100, 500), [(110, 300), (320, 490)], [(80, 305), (315, 520)], presses, 60) == expected


def test_edges_move_outwards_through_low_activity_and_an_episode_without_any_is_no_sleep():
    low = [(20, 30), (90, 200), (500, 530), (600, 700)]
    assert place_edges((100, 500), low, [], [], 60) == (90, 90, 530, 530)
    assert place_edges((300, 400), low, [], [], 60) is None


@given(st.lists(st.integers(0, 250), max_size=6), st.integers(101, 200))
def test_no_presses_can_put_the_edges_out_of_order(presses, end):
    bed, onset, offset, up = place_edges((100, end), [(100, end)], [(90, end + 5)], presses, 60)
    assert bed <= onset < offset <= up


def test_bedrest_takes_in_the_calm_hour_before_sleep_and_stops_at_high_activity():
    source = recording()
    source.activity[(at("5 22:00") - source.start) // MINUTE :][:60] = 40
    detection = found(source)
    assert sleep_of(detection)[1] == NIGHTS[1]
    bedrest = detection.bars["bedrest"][1]
    assert at("5 21:40") <= bedrest.start <= at("5 22:10")
    assert at("6 07:00") <= bedrest.end <= at("6 07:20")


def test_a_press_moves_the_onset_but_changes_no_class():
    source = recording(presses=["5 23:20"])
    assert sleep_of(found(source))[1] == span("5 23:20", "6 07:00")
    assert sleep_of(found(source, replace(DPSLEEP, press_reach_min=0))) == NIGHTS
    assert np.array_equal(found(source).intermediates["classes"], found(recording()).intermediates["classes"])


def test_nights_are_found_when_the_25th_percentile_is_zero():
    source = recording()
    source.activity[(source.activity == 20) & (np.arange(source.rows) % 120 != 5)] = 0
    assert rank_minutes(inputs_of(source), DPSLEEP).percentiles[1] == 0
    assert sleep_of(found(source)) == NIGHTS


@pytest.mark.parametrize(("join_gap_min", "onset"), [(120, "5 23:00"), (30, "6 02:30")])
def test_sleep_either_side_of_a_waking_is_joined_up_to_the_setting(join_gap_min, onset):
    source = recording([WEEK[0], ("5 23:00", "6 01:30"), ("6 02:30", "6 07:00"), *WEEK[2:]])
    assert sleep_of(found(source, replace(DPSLEEP, join_gap_min=join_gap_min)))[1] == span(onset, "6 07:00")


def test_sleep_across_18_00_is_kept_whole():
    sleep = [(f"{day} 14:00", f"{day} 21:00") for day in range(4, 11)]
    assert sleep_of(found(recording(sleep))) == [span(*each) for each in sleep]


def test_a_days_two_longest_rests_are_its_naps():
    rests = [("5 13:00", "5 13:50"), ("5 15:30", "5 16:00"), ("5 18:00", "5 19:00")]
    detection = found(recording(quiet=rests))
    assert sleep_of(detection) == NIGHTS
    assert [nap.midpoint for nap in detection.naps] == pytest.approx([at("5 13:25"), at("5 18:30")], abs=300, rel=0)


@pytest.mark.parametrize(("off", "nights"), [([], 7), ([("7 19:00", "7 21:00")], 6)], ids=["worn", "watch off"])
def test_a_day_without_long_rest_falls_back_on_a_short_one_if_the_watch_was_worn(off, nights):
    detection = found(recording([*WEEK[:3], ("8 03:00", "8 03:40"), *WEEK[4:]], off=off))
    assert len(detection.proposals) == nights
    doubted = [each.span for each in detection.proposals if [flag.code for flag in each.doubts] == ["nap_as_sleep"]]
    assert [each.holds(at("8 03:20")) for each in doubted] == [True] * (nights - 6)


@pytest.mark.parametrize("sleep", [[("4 23:00", "5 07:00")], []], ids=["beside a night", "alone"])
def test_three_hours_on_a_table_are_neither_a_nap_nor_an_unflagged_sleep(sleep):
    removal = ("4 15:00", "4 18:00")
    source = simulated_raw(sleep, "4 12:00", "5 12:00", off=[removal], rate_hz=5)
    inputs, detection = inputs_of(source), found(source)
    assert not any(nap.overlap(span(*removal)) for nap in detection.naps)
    for night in flag_proposals("dpsleep", detection, inputs, detect_wear(source), None):
        assert not night.span.overlap(span(*removal)) or "off_wrist" in codes(night)


def test_percentiles_need_sixteen_worn_hours():
    assert sleep_of(found(recording(start="4 18:00", end="5 10:00")))
    with pytest.raises(NotApplicableError, match=r"needs 16 h of wear.*15 h 59 min"):
        found(recording(start="4 18:00", end="5 10:00", off=[("4 19:00", "4 19:01")]))


@given(
    pieces=st.lists(st.tuples(st.sampled_from([0, 3, 300, np.nan]), st.integers(1, 700)), min_size=8, max_size=30),
    seed=st.integers(0, 9),
)
def test_on_any_patchwork_sleep_lies_in_its_bedrest_and_nothing_overlaps(pieces, seed):
    rng = np.random.default_rng(seed)
    counts = np.concatenate([level * rng.random(n) for level, n in [(300, 960), *pieces]])
    inputs = inputs_of(series(counts, markers=rng.random(len(counts)) < 0.01))
    detection = detect(inputs, DPSLEEP)
    sleep = sleep_of(detection)
    assert all(bed.overlap(each) == each.seconds for each, bed in zip(sleep, detection.bars["bedrest"], strict=True))
    assert all(a.end <= b.start for a, b in pairwise(sorted([*sleep, *detection.naps])))
    assert len({inputs.days.name(each.midpoint) for each in sleep}) == len(sleep)
    assert np.array_equal(detection.intermediates["classes"] == 0, np.isnan(inputs.counts.values))
