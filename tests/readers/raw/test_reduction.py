import numpy as np
import pytest
from scipy import signal

from sleepqc.analysis.pipeline import analyse
from sleepqc.errors import UnreadableError
from sleepqc.readers.raw import reduction
from sleepqc.readers.raw.reduction import to_recording
from sleepqc.readers.raw.samples import Samples, Stream
from tests.builders import span
from tests.raw_data import from_samples, geneactiv_21h, simulated_raw
from tests.readers.raw.raw_files import START, counts

SERIES = ("second_means", "angle", "sd", "power", "power_with_mean", "vigorous")


def at_times(seconds, xyz, rate_hz=10, chunk=10**6):
    whole = Samples(START + seconds, xyz.T)
    return to_recording(Stream("", "", rate_hz, (whole[i : i + chunk] for i in range(0, len(whole), chunk))))


def swinging(rate_hz, amplitude_g=0.2):
    seconds = np.arange(120 * rate_hz) / rate_hz
    return np.outer(amplitude_g * np.sin(2 * np.pi * 0.4 * seconds), [1, 0, 0]) + np.array([0, 0, 1])


def test_the_real_day_gives_the_check_values_of_dpsleep_and_wacsaw(shared):
    fast, slow = geneactiv_21h(shared, 20), geneactiv_21h(shared, 10)
    assert (len(fast.activity), fast.raw.vigorous.sum(), fast.raw.first_sample_ms) == (1260, 90, 500)
    assert fast.raw.power_with_mean[[0, 300, 700]] == pytest.approx([1.52032e-2, 3.71112e-5, 3.07612e-5], rel=1e-5)
    assert (len(slow.activity), len(slow.raw.second_means), len(slow.raw.angle)) == (1260, 75648, 15129)
    assert slow.activity.mean() == pytest.approx(fast.activity.mean(), rel=0.01)
    assert np.median(slow.activity[600:1000]) == 0


@pytest.mark.parametrize(("rate_hz", "block"), [(1, 20), (4, 80), (5, 256), (30, 256), (100, 256)])
def test_means_sd_and_power_equal_those_of_numpy_and_scipy(rate_hz, block):
    xyz = counts(180 * rate_hz) / 256
    raw, minutes = from_samples(START, rate_hz, xyz).raw, xyz.reshape(3, -1, 3)
    np.testing.assert_allclose(raw.second_means, xyz.reshape(180, -1, 3).mean(axis=1), atol=1e-12)
    np.testing.assert_allclose(raw.sd, minutes.std(axis=1, ddof=1))
    for detrend, power in (("constant", raw.power), (False, raw.power_with_mean)):
        hertz, density = signal.welch(minutes, rate_hz, np.hamming(block), None, 0, 1024, detrend, axis=1)
        in_band = density[:, (hertz >= 0.3) & (hertz < 25)].mean(axis=1)
        np.testing.assert_allclose(power, np.linalg.norm(in_band, axis=1), rtol=1e-4)


def test_the_angle_equals_a_plain_loop_across_the_joins_of_pieces(monkeypatch):
    monkeypatch.setattr(reduction, "CHUNK_SAMPLES", 500)
    xyz = counts(1800) / 256
    padded = np.pad(xyz, ((25, 25), (0, 0)), mode="edge")
    x, y, z = np.array([np.median(padded[i : i + 51], axis=0) for i in range(1800)]).T
    expected = np.degrees(np.arctan2(z, np.hypot(x, y))).reshape(-1, 50).mean(axis=1)
    np.testing.assert_allclose(from_samples(START, 10, xyz).raw.angle, expected)


@pytest.mark.parametrize("chunk", [7, 600, 1001])
def test_the_result_does_not_depend_on_where_chunks_end(monkeypatch, chunk):
    monkeypatch.setattr(reduction, "CHUNK_SAMPLES", 1000)
    seconds = np.r_[0:1190, 1215:2410, 6010:8000] / 10.13
    whole, cut = (at_times(seconds, counts(len(seconds)) / 256, chunk=size) for size in (10**6, chunk))
    for name in SERIES:
        np.testing.assert_array_equal(getattr(whole.raw, name), getattr(cut.raw, name))


@pytest.mark.parametrize("rate_hz", [5, 12.5, 30, 85.7, 100])
def test_a_swing_of_200_mg_has_an_activity_of_140_mg_at_any_rate_and_offset(rate_hz):
    for offset_g in (0, 0.05):
        assert from_samples(START, rate_hz, swinging(rate_hz) + offset_g).activity == pytest.approx([140] * 2, rel=0.03)


def test_sensor_noise_is_no_activity():
    still = np.random.default_rng(0).normal([0, 0, 1.04], 0.008, (6000, 3))
    assert not from_samples(START, 10, still).activity.any()


def test_a_fast_device_is_binned_by_its_times_and_not_by_its_nominal_rate():
    seconds = np.arange(0, 3600, 1 / 10.2)
    recording = at_times(seconds, np.where(seconds[:, None] < 3000, [0, 0, 1.0], [1.0, 0, 0]))
    assert len(recording.activity) == 60
    assert recording.raw.second_means[2999:3001, 0].tolist() == [0, 1]


def test_a_gap_is_missing_in_every_series():
    seconds = np.r_[0:700, 1800:2400] / 10
    recording = at_times(seconds, counts(1300) / 256)
    for series in (recording.activity, recording.raw.power, recording.raw.sd[:, 0]):
        assert np.isnan(series).tolist() == [False, True, True, False]
    assert np.flatnonzero(np.isnan(recording.raw.second_means[:, 0])).tolist() == list(range(70, 180))
    assert np.flatnonzero(np.isnan(recording.raw.angle)).tolist() == list(range(14, 36))
    assert "2 minutes, first at 2024-03-05 00:00" in recording.notices[0]


@pytest.mark.parametrize(("n", "minutes", "seconds"), [(1, 1, 60), (200, 1, 60), (1100, 1, 110), (1200, 2, 120)])
def test_an_incomplete_last_minute_keeps_only_its_seconds(n, minutes, seconds):
    recording = from_samples(START, 10, counts(n) / 256)
    assert (len(recording.activity), len(recording.raw.sd), len(recording.raw.second_means)) == (
        minutes,
        minutes,
        seconds,
    )
    assert np.isnan(recording.activity[0]) == (n == 1)


def test_a_few_samples_out_of_time_are_left_out_and_many_are_refused():
    seconds = np.r_[0:900, 300:330, 900:1200] / 10
    assert "Left out 30 samples" in at_times(seconds, counts(1230) / 256).notices[0]
    with pytest.raises(UnreadableError, match="times go back after 2024-03-05 00:00"):
        at_times(np.r_[0:900, 0:900] / 10, counts(1800) / 256)


def test_a_mistyped_year_is_refused_before_it_costs_memory():
    with pytest.raises(UnreadableError, match="jump from 2024-03-04 23:59 to 2055"):
        at_times(np.r_[0, 0.1, 1e9], counts(3) / 256)


@pytest.mark.slow
def test_circacp_finds_simulated_nights_in_the_derived_activity():
    nights = [("4 23:00", "5 07:00"), ("6 00:30", "6 08:00")]
    analysis = analyse(simulated_raw(nights, "4 12:00", "6 14:00", rate_hz=5)).analysis
    found = [edge for sleep in analysis.results["circacp"].labelled for edge in (sleep.start, sleep.end)]
    truth = [edge for night in nights for edge in (span(*night).start, span(*night).end)]
    assert found == pytest.approx(truth, abs=600, rel=0)
    assert not analysis.wear.off_wrist
