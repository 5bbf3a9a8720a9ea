import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.signal import find_peaks

from sleepqc.analysis.method import Method
from sleepqc.analysis.pipeline import analyse
from sleepqc.analysis.signals import pack, unpack
from sleepqc.clock import DAY, HOUR, MINUTE, Days, clock_text, from_datetime
from sleepqc.detectors.interface import DetectorInput
from sleepqc.detectors.wacsaw import DETECTOR, distance
from sleepqc.detectors.wacsaw.diagnostic import diagnose
from sleepqc.detectors.wacsaw.energy import range_sums, transport_energies
from sleepqc.detectors.wacsaw.kernel import sliding_distances
from sleepqc.detectors.wacsaw.method import (
    characteristic_moduli,
    classify,
    levene_p,
    merge,
    overlap_flag,
    typical,
    wacsaw,
)
from sleepqc.detectors.wacsaw.settings import WACSAW
from sleepqc.detectors.wacsaw.steps import Classified
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import detect_wear, worn_activity
from sleepqc.readers import read
from tests.builders import at, recording, span
from tests.raw_data import from_samples, geneactiv_21h

NIGHT = ("4 23:00", "5 07:00")
seeds = st.integers(0, 1000)


def simulated_day(sleep=(NIGHT,), end="5 12:00", asleep_sd=0.003):
    """At 1 Hz from noon on 4 March: restless, but for a quiet hour from 19:00 and for the sleep."""
    sd = np.full(at(end) - at("4 12:00"), 0.2)
    for first, last, level in [("4 19:00", "4 20:00", 0.025), *((*each, asleep_sd) for each in sleep)]:
        sd[at(first) - at("4 12:00") : at(last) - at("4 12:00")] = level
    return from_samples(at("4 12:00"), 1, [1, 0, 0] + sd[:, None] * np.random.default_rng(0).normal(size=(len(sd), 3)))


def detect(source, off=(), **changed):
    counts = Minutes(source.start, source.activity.copy())
    counts.values[counts.mask(span(*each) for each in off)] = np.nan
    return DETECTOR.detect(DetectorInput(source, counts, (), Days()), replace(WACSAW, **changed))


def assert_spans(found, *expected):
    edges = [edge for each in found for edge in (each.start, each.end)]
    assert edges == pytest.approx([at(edge) for each in expected for edge in each], abs=2 * MINUTE, rel=0)


def nights(detection):
    return [proposal.span for proposal in detection.proposals]


def scipy_distances(values, window):
    middles = range(window, len(values) - window + 1)
    return [stats.wasserstein_distance(values[t - window : t], values[t : t + window]) for t in middles]


@given(seeds, st.integers(1, 20), st.integers(0, 40), st.sampled_from([0, 1, 9]), st.sampled_from([1, 3, 10]))
def test_the_kernel_and_the_plain_series_equal_scipy_ties_included(seed, window, extra, decimals, step):
    values = np.random.default_rng(seed).normal(size=2 * window + extra).round(decimals)
    expected = pytest.approx(scipy_distances(values, window)[::step], abs=1e-14)
    assert sliding_distances(values, window, step) == expected
    assert distance.wasserstein_series(values, window, step)[window : len(values) - window + 1 : step] == expected


def test_the_plain_series_has_no_seam_between_its_batches():
    values = np.random.default_rng(0).poisson(3, 7000).astype(float)
    assert distance.wasserstein_series(values, 60)[60:-59] == pytest.approx(sliding_distances(values, 60, 1))


def test_no_window_spans_a_gap():
    values = np.random.default_rng(0).normal(size=1400)
    values[700] = np.nan
    series = distance.wasserstein_series(values, 300)
    assert np.flatnonzero(~np.isnan(series)).tolist() == [*range(300, 401), *range(1001, 1101)]
    assert series[1001:1101] == pytest.approx(scipy_distances(values[701:], 300))


def test_a_change_of_posture_during_a_gap_is_not_movement():
    means = np.array([[1, 0, 0], [1, 0, 1], [np.nan, 0, 0], [0, 0, -1], [0, 1, 0]])
    assert distance.tilt_differences(means) == pytest.approx([0, np.pi / 4, np.nan, 0, np.pi / 2], nan_ok=True)


@pytest.mark.parametrize(("hours", "edges"), [(5, [0, 5]), (71, [0, 71]), (72, [0, 48, 72]), (100, [0, 48, 100])])
def test_a_last_block_under_a_day_joins_the_one_before(hours, edges):
    found, levels = distance.thresholds(np.arange(float(hours)), 48, 50)
    assert found.tolist() == edges
    assert levels.tolist() == [(first + end - 1) / 2 for first, end in pairwise(edges)]


def test_each_run_above_its_blocks_threshold_is_cut_at_its_first_peak():
    series = np.array([np.nan, 2, 3, 3, 1, 2, 0, 4, 0, 6])
    assert distance.change_points(series, np.array([0, 7, 10]), np.array([1.0, 5.0])).tolist() == [2, 5, 9]


@given(seed=seeds, sizes=st.tuples(st.integers(3, 900), st.integers(3, 900)), ratio=st.floats(1, 3))
def test_levenes_test_equals_scipys_far_into_the_tail(seed, sizes, ratio):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=sizes[0]), ratio * rng.normal(size=sizes[1])
    assert levene_p(a, b) == pytest.approx(stats.levene(a, b, center="median").pvalue, rel=1e-8, abs=0)


def test_levenes_test_without_any_spread():
    assert levene_p(np.zeros(4), np.ones(4)) == 1
    assert levene_p(np.zeros(4), np.array([-1.0, 1, -1, 1])) == 0
    assert len(typical(np.tile([0.1, -0.3], 23))) > 0


@given(seed=seeds, length=st.integers(31, 90), decimals=st.sampled_from([1, 9]))
def test_typical_values_lie_under_the_upper_quartile_and_then_within_an_sd(seed, length, decimals):
    movement = np.random.default_rng(seed).normal(size=length).round(decimals)
    small = movement[np.abs(movement) <= np.percentile(np.abs(movement), 75)]
    assert typical(movement).tolist() == small[np.abs(small - small.mean()) <= small.std()].tolist()


def test_like_segments_and_slivers_merge_but_not_across_a_gap():
    movement = np.random.default_rng(0).normal(size=5000) * np.repeat([1, 1, 10, 10, 10], 1000)
    segments = np.array([[0, 1000], [1000, 2000], [2000, 2002], [2002, 3000], [3000, 3900], [4000, 5000]])
    assert merge(movement, segments).tolist() == [[0, 2002], [2002, 3900], [4000, 5000]]


@given(seed=seeds, length=st.integers(1, 70))
def test_the_sum_tree_keeps_small_terms_beside_huge_ones(seed, length):
    terms = np.random.default_rng(seed).random(length) ** 60
    firsts, ends = np.triu_indices(length + 1, 1)
    expected = [terms[first:end].sum() for first, end in zip(firsts, ends, strict=True)]
    assert range_sums(terms, firsts, ends) == pytest.approx(expected, rel=1e-12, abs=0)


def test_energies_follow_a_plain_loop_and_repeat():
    rng = np.random.default_rng(1)
    piece = rng.standard_t(2, 400)
    low, high = np.percentile(piece, [2.5, 97.5])
    trimmed = np.where((piece < low) | (piece > high), 0, piece)
    expected = [np.mean(trimmed[a : rng.integers(a, 400) + 1] ** 20) ** 0.05 for a in rng.integers(0, 400, 3000)]
    values, segments = np.concatenate([np.zeros(50), [np.nan], piece]), np.array([[0, 50], [51, 451]])
    energies = transport_energies(values, segments)
    assert energies.mean(axis=1) == pytest.approx([0, np.mean(expected)], rel=0.03)
    assert energies.max() <= np.abs(trimmed).max()
    assert np.array_equal(energies, transport_energies(values, segments))


def test_the_moduli_follow_their_definition():
    movement = np.random.default_rng(0).normal(0, 0.05, 300)
    expected = np.abs(np.exp(1j * np.outer(np.arange(101), movement[100:])).mean(axis=1))
    assert characteristic_moduli(movement, np.array([[100, 300]]), 100)[0] == pytest.approx(expected)


def test_a_segment_takes_the_nearer_centre_whatever_its_energy_and_wake_on_a_tie():
    asleep, centres = classify(np.array([0.01, 0.05, 0.5, 0.5]), np.array([[1.0], [0.5], [0.9], [0.75]]), WACSAW)
    assert asleep.tolist() == [True, False, True, False]
    assert centres.tolist() == [[1], [0.5]]


@pytest.mark.parametrize(("clear_min", "near_min", "raised"), [(400, 99, False), (400, 101, True), (0, 29, False)])
def test_overlap_is_a_fifth_of_the_quiet_time_and_half_an_hour(clear_min, near_min, raised):
    energies = np.array([[0.007, 0.007], [0.013, 0.018], [0.2, 0.2]])
    assert bool(overlap_flag(energies, MINUTE * np.array([clear_min, near_min, 900]), 0.015)) == raised


def test_the_check_values_of_a_real_day(shared):
    steps, flags = wacsaw(0, geneactiv_21h(shared, 10).raw.second_means)
    assert len(steps.values) == 75_648
    assert steps.distances[[300, 20_000, 40_000]] == pytest.approx([0.201271752, 0.025644613, 0.000312824], abs=1e-9)
    assert [np.nanmean(steps.distances), *steps.thresholds] == pytest.approx([0.027552816, 0.023575399], abs=1e-9)
    assert (len(steps.cuts) + 1, len(steps.segments)) == (248, 61)
    expected = [(16693, 17790), (27912, 28766), (29754, 30619), (32635, 33082), (35181, 61265), (61428, 63323)]
    asleep = {second for first, end in steps.segments[steps.asleep] for second in range(first, end)}
    assert len(asleep ^ {second for first, end in expected for second in range(first, end)}) < 10 * MINUTE
    assert flags == ()


def test_a_real_night_is_near_an_independent_programs(shared):
    (night,) = analyse(geneactiv_21h(shared, 10), Method("wacsaw"), detectors=["wacsaw"]).analysis.sleep
    assert "00:27" < clock_text(night.span.start) < "00:57"  # SleepPy: 00:42 to 08:34
    assert "08:19" < clock_text(night.span.end) < "08:49"


def test_a_lone_night_on_a_coarse_sensor_is_scored_and_flagged(shared):
    detection = detect(read(shared / "raw" / "psg" / "p013.csv.gz"))
    assert len(detection.proposals) == 1
    assert [flag.code for flag in detection.flags] == ["energy_overlap"]


def test_a_days_longest_sleep_is_its_night_and_others_are_naps():
    nap, doze = ("4 14:00", "4 14:50"), ("4 17:00", "4 17:10")
    detection = detect(simulated_day([nap, doze, ("4 23:00", "5 03:00"), ("5 03:20", "5 07:00")]))
    assert_spans(nights(detection), NIGHT)
    assert_spans(detection.naps, nap)
    assert (detection.reason, detection.flags) == ("", ())


def test_hours_off_the_wrist_in_mid_sleep_leave_one_night_and_belong_to_no_segment():
    detection = detect(simulated_day(), off=[("5 02:00", "5 05:00")])
    assert_spans(nights(detection), NIGHT)
    steps = Classified.from_arrays(unpack(pack(detection.intermediates)))
    assert steps.seconds.sum() == DAY - 3 * HOUR
    assert steps.segment_at(at("5 03:00")) is None
    assert steps.asleep[steps.segment_at(at("5 05:00"))]


def test_a_watch_on_the_table_is_not_sleep():
    table = ("4 13:00", "4 18:00")
    detection = detect(simulated_day([table, NIGHT]), off=[table])
    assert_spans([*nights(detection), *detection.naps], NIGHT)


def test_without_a_sleep_seed_it_is_not_scorable_and_keeps_its_intermediates():
    detection = detect(simulated_day(asleep_sd=0.02))
    assert detection.proposals == ()
    assert "Not scorable" in detection.reason
    steps = Classified.from_arrays(detection.intermediates)
    assert not steps.scorable
    assert steps.energy.min() > 0.015


def test_without_a_wake_seed_energy_decides_and_a_flag_says_so():
    detection = detect(simulated_day(), wake_energy_rad=0.016)
    assert_spans(nights(detection), NIGHT)
    assert [flag.code for flag in detection.flags] == ["no_wake_seed"]


def test_short_flat_and_unworn_recordings_get_a_reason():
    assert "(3 h) is too short" in detect(simulated_day([("4 12:30", "4 14:30")], end="4 15:00")).reason
    assert "no movement" in detect(from_samples(0, 1, np.ones((5 * HOUR, 3)))).reason
    assert "no movement" in detect(simulated_day(), off=[("4 12:00", "5 12:00")]).reason


def test_counts_are_refused():
    with pytest.raises(NotApplicableError, match="needs raw acceleration"):
        detect(recording())


@pytest.mark.slow
@given(
    st.lists(st.tuples(st.sampled_from([0, 0.002, 0.02, 0.3, np.nan]), st.integers(1, 2000)), min_size=1, max_size=9)
)
@settings(max_examples=30)
def test_any_patchwork_is_segmented_around_its_gaps(pieces):
    sd = np.repeat(*zip(*[(0.1, 60), *pieces], strict=True))
    means = [1, 0, 0] + sd[:, None] * np.random.default_rng(0).normal(size=(len(sd), 3))
    detection = detect(from_samples(0, 1, means), min_worn_s=0)
    assert bool(detection.proposals) != bool(detection.reason)
    for steps in (Classified.from_arrays(detection.intermediates), diagnose(Minutes(0, 1000 * sd))):
        covered = [i for first, end in steps.segments for i in range(first, end)]
        assert covered == np.flatnonzero(~np.isnan(steps.values)).tolist()
        assert np.isfinite(steps.energy).all()
        assert len(set(steps.histograms.sum(axis=1))) <= 1


def test_the_diagnostic_cuts_counts_where_sleep_begins_and_ends():
    steps = diagnose(Minutes(at("4 12:00"), recording().activity))
    night = steps.segment_at(at("5 03:00"))
    assert_spans([steps.span_of(night)], NIGHT)
    assert steps.energy[night] <= 20 < 100 < steps.energy[night + 1]


def test_a_wash_just_after_rising_does_not_hide_the_offset_but_a_long_gap_is_not_bridged():
    source = recording(off=[("5 07:10", "5 07:30"), ("5 14:00", "5 15:01")])
    steps = diagnose(Minutes(source.start, source.activity))
    assert steps.cut_near(at("5 07:00"), 5 * MINUTE)
    assert steps.segment_at(at("5 07:20")) is not None
    assert steps.segment_at(at("5 14:30")) is None
    assert np.isnan(steps.values).sum() == 81  # no counts are made up for the plot


@pytest.mark.parametrize(("study", "least"), [("insomnia_actiwatch", 0.8), ("daily_life_acttrust", 0.75)])
def test_the_tall_peaks_of_real_counts_lie_at_the_edges_that_their_wearers_reported(shared, study, least):
    """The peaks are the tallest, four a day and an hour apart. On plain counts under a third of the edges have one."""
    near = []
    reported = pd.read_csv(shared / "reference" / "nights" / f"{study}.csv", parse_dates=["onset", "offset"])
    for name, nights in reported.groupby("file"):
        source = read(shared / "studies" / study / name)
        counts, _ = worn_activity(source, detect_wear(source))
        peaks, found = find_peaks(np.nan_to_num(diagnose(counts).distances), height=0, distance=60)
        tallest = peaks[np.argsort(-found["peak_heights"])][: round(4 * len(counts.values) / 1440)]
        edges = [counts.index(from_datetime(time)) for time in (*nights.onset, *nights.offset)]
        near += [np.abs(tallest - edge).min() <= 30 for edge in edges]
    assert np.mean(near) >= least


@pytest.mark.slow
def test_neither_the_dashboard_nor_counts_load_numba():
    script = (
        "import sys, numpy, sleepqc.dashboard.app\n"
        "from sleepqc.detectors.wacsaw.diagnostic import Minutes, diagnose\n"
        "diagnose(Minutes(0, numpy.arange(500.0)))\n"
        "from tests.builders import analyse, recording\n"
        "analyse(recording())\n"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], check=False).returncode == 0
