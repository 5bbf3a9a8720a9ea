"""Raw recordings for tests: one real day, and simulated ones whose right answers can be read off their definition."""

from datetime import datetime
from functools import cache

import numpy as np

from sleepqc.clock import from_datetime
from sleepqc.readers.raw import reduction
from sleepqc.readers.raw.samples import Samples, Stream
from tests.builders import at

NOISE_G = 0.005


def from_samples(start, rate_hz, xyz, *, first_sample_ms=0, light=None, temperature=None, markers=None):
    """The recording of evenly spaced samples: (n, 3) in g, NaN where missing. A channel has a value for each."""
    axes = np.asarray(xyz).T
    given = {"light": light, "temperature": temperature, "marker": markers}
    channels = {role: np.asarray(values) for role, values in given.items() if values is not None}

    def chunks():
        for first in range(0, axes.shape[1], reduction.CHUNK_SAMPLES):
            rows = slice(first, min(first + reduction.CHUNK_SAMPLES, axes.shape[1]))
            yield Samples(
                start + first_sample_ms / 1000 + np.arange(rows.start, rows.stop) / rate_hz,
                np.ascontiguousarray(axes[:, rows], dtype=np.float64),
                {role: values[rows].astype(np.float64) for role, values in channels.items()},
            )

    return reduction.to_recording(Stream("Raw samples", "", rate_hz, chunks()))


@cache
def geneactiv_21h(shared, rate_hz):
    """At 10 or 20 Hz. The recording is shared between tests, so never write into its arrays."""
    with np.load(shared / "raw" / f"geneactiv_21h_{rate_hz}hz.npz") as stored:
        first = datetime.fromisoformat(str(stored["start"]))
        return from_samples(
            from_datetime(first),
            rate_hz,
            (100.0 * stored["counts"] - stored["offset"]) / stored["gain"],
            first_sample_ms=first.microsecond // 1000,
            light=np.repeat(stored["lux_1s"], rate_hz),
            temperature=np.repeat(stored["temp_3s"], 3 * rate_hz),
        )


def simulated_raw(sleep, start, end, off=(), rate_hz=10):
    """Times are written as in `builders`: `simulated_raw([("4 23:00", "5 07:00")], "4 12:00", "5 12:00")`."""
    return from_samples(at(start), rate_hz, simulated_samples(sleep, start, end, off, rate_hz))


def simulated_samples(sleep, start, end, off=(), rate_hz=10):
    """(n, 3) in g. Awake the arm keeps moving; asleep it turns every 8 to 21 minutes; off the wrist it lies flat."""
    rng = np.random.default_rng(0)
    seconds = at(end) - at(start)

    def seconds_of(first, last):
        return slice(max(at(first) - at(start), 0), max(at(last) - at(start), 0))

    turns = rng.random(seconds) < 1 / 12
    shaking_g = rng.gamma(2, 0.04, seconds) * np.repeat(rng.uniform(0.3, 1.7, seconds // 60 + 1), 60)[:seconds]
    for night in sleep:
        asleep = seconds_of(*night)
        turns[asleep], shaking_g[asleep] = False, 0
        for turn in asleep.start + 30 + 60 * np.cumsum(rng.integers(8, 22, 200)):
            if turn < min(asleep.stop, seconds):
                turns[turn], shaking_g[turn : turn + 4] = True, 0.08
    postures = rng.normal(size=(turns.sum() + 1, 3))
    gravity = (postures / np.linalg.norm(postures, axis=1, keepdims=True))[np.cumsum(turns)].astype(np.float32)
    for removal in off:
        gravity[seconds_of(*removal)], shaking_g[seconds_of(*removal)] = (0, 0, 1), 0

    second = (np.arange(round(seconds * rate_hz)) / rate_hz).astype(int)
    spread_g = np.hypot(shaking_g, NOISE_G).astype(np.float32)
    return gravity[second] + spread_g[second, None] * rng.standard_normal((len(second), 3), dtype=np.float32)
