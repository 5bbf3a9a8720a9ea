import gzip

import numpy as np
import pytest

from sleepqc.readers.raw import axivity
from sleepqc.tables import source
from tests.readers.raw import raw_files as files
from tests.readers.raw.raw_files import START, all_samples, counts, gt3x, log_of, record, words

COUNTS = counts(1800)
G = COUNTS / 256
BINARIES = {"bin": files.geneactiv_bin(COUNTS), "cwa": files.axivity(G), "gt3x": gt3x(log_of(COUNTS))}


@pytest.mark.parametrize(("kind", "rate_hz"), [("bin", 10), ("cwa", 12.5), ("gt3x", 10)])
def test_samples_and_times_come_back_whatever_the_name_and_the_chunks(save, monkeypatch, kind, rate_hz):
    monkeypatch.setattr(source, "HEAD_BYTES", 2000)
    monkeypatch.setattr(source, "CHUNK_BYTES", 5000)
    found = all_samples(save(BINARIES[kind], "P01.txt"))
    np.testing.assert_allclose(found.xyz.T, G, atol=1e-6)
    np.testing.assert_allclose(found.times - START, np.arange(1800) / rate_hz, atol=1e-4)


def test_light_temperature_and_button_by_the_minute(load):
    geneactiv, axivity = load(gzip.compress(BINARIES["bin"])), load(BINARIES["cwa"])
    assert (geneactiv.light.tolist(), geneactiv.temperature.tolist()) == ([20] * 3, [30.5] * 3)
    assert geneactiv.presses.tolist() == [START + 60]
    assert [*axivity.light, *axivity.temperature] == pytest.approx([100, 100, 25, 25], rel=0.01)


@pytest.mark.parametrize("rate_hz", [10, 15])
def test_both_packed_layouts_of_gt3x(save, rate_hz):
    log, stream = log_of(COUNTS, files.packed, rate_hz), files.packed(COUNTS)[1]
    for content in (gt3x(log, rate_hz=rate_hz), gt3x(stream, "activity.bin", rate_hz)):
        found = all_samples(save(content))
        np.testing.assert_allclose(found.xyz.T, G, atol=0.00051)
        assert found.times[-1] - START == pytest.approx(1799 / rate_hz)


def test_idle_sleep_is_stillness_but_a_usb_connection_is_missing(load):
    second = words(COUNTS[:10])
    log = record(0, second) + record(119, second) + record(120, files.USB) + record(180, second)
    recording = load(gt3x(log + record(181, files.FALLS_IDLE), seconds=300))
    assert recording.rows == 30
    assert np.isnan(recording.activity).tolist() == [False, False, True, False, False]
    assert recording.raw.second_means[60] == pytest.approx(G[9])
    assert recording.activity[4] == 0


@pytest.mark.parametrize(("kind", "rows"), [("bin", 1500), ("cwa", 1680), ("gt3x", 1790)])
def test_a_damaged_part_is_left_out_and_the_rest_keeps_its_time(load, kind, rows):
    content = bytearray(log_of(COUNTS) if kind == "gt3x" else BINARIES[kind])
    content[len(content) // 3 + 20] ^= 0x80
    recording, whole = load(gt3x(bytes(content)) if kind == "gt3x" else bytes(content)), load(BINARIES[kind])
    assert recording.rows == rows
    assert "damaged" in recording.notices[0]
    assert np.isnan(recording.raw.second_means).any()
    np.testing.assert_array_equal(recording.raw.second_means[-30:], whole.raw.second_means[-30:])


def test_a_geneactiv_page_with_an_impossible_date_is_damaged(load):
    recording = load(BINARIES["bin"].replace(b"2024-03-04 23:59:30", b"2024-02-31 23:59:30"))
    assert (recording.rows, recording.notices[0]) == (1500, "Left out 1 damaged page.")


def test_geneactiv_light_without_its_calibration_is_unknown(load):
    assert np.isnan(load(BINARIES["bin"].replace(b"Volts:300", b"Volts:0")).light).all()


def test_a_file_that_is_cut_off_opens_with_a_notice(load):
    for content in (BINARIES["bin"][:-100], BINARIES["cwa"][:-100], gt3x(log_of(COUNTS)[:-20])):
        assert "cut off" in load(content).notices[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (BINARIES["bin"][:200], "no samples"),
        (BINARIES["bin"].replace(b"y gain:25600", b"y gain:0"), "calibration"),
        (BINARIES["bin"].replace(b"Page Time", b"Page Tame"), "Most pages"),
        (BINARIES["cwa"][:1024], "no samples"),
        (BINARIES["gt3x"][:-50], "archive is damaged"),
        (gt3x(b""), "no samples"),
        (gt3x(log_of(COUNTS), rate_hz=0), "0 Hz"),
        (gt3x(log_of(COUNTS), rate_hz="fast"), "info.txt"),
        (gt3x(record(0, words(COUNTS[:10])) + record(10**9, words(COUNTS[:10]))), "times jump"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused_with_their_cause(refusal, content, cause):
    assert cause in refusal(content)


def test_a_rust_panic_is_a_refusal(refusal, monkeypatch):
    def panic(path):
        raise type("PanicException", (BaseException,), {})

    monkeypatch.setattr(axivity.actfast, "read", panic)
    assert "damaged" in refusal(BINARIES["cwa"])
