"""The demo's simulated sleepers: their counts, and raw acceleration that acts those out."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from sleepqc.clock import MINUTE, Span, from_datetime
from sleepqc.demo import cwa
from sleepqc.minutes import Minutes
from sleepqc.recording import FloatArray

FIRST_NOON = datetime(2025, 3, 3, 12)
DAY_MIN = 1440
NOISE_G = 0.007
SHAKING_G_PER_COUNT = 2e-4
STIR_S = 3  # how long a movement in sleep lasts
TURN_SHARE = 0.8  # of the movements in sleep, which leave the arm in a new posture


@dataclass(frozen=True)
class Sleeper:
    """A simulated person. Hours count from the midnight before the evening, so 25 is 01:00. Nights count from 0."""

    name: str
    nights: int = 7
    start_h: float = 12
    onset_h: float = 23
    sleep_h: float = 7.8
    spread_min: float = 22
    weekend_delay_min: float = 50
    restless_share: float = 0.07  # of the minutes asleep that hold a movement
    restless_counts: float = 45
    quiet_evenings: tuple[int, ...] = ()  # spent almost motionless, with the light on
    dark_evenings: tuple[int, ...] = ()  # those of them spent in the dark, and ended without a press
    off_wrist_nights: tuple[int, ...] = ()
    raw: bool = False  # written as acceleration, not as counts


SLEEPERS = (
    Sleeper("sim01_regular_sleeper"),
    Sleeper("sim02_quiet_evenings", onset_h=23.6, sleep_h=7.3, quiet_evenings=(1, 3, 6), dark_evenings=(1, 6)),
    Sleeper("sim03_shift_worker", start_h=19, onset_h=33, sleep_h=7, weekend_delay_min=0),
    Sleeper("sim04_ch_failure", spread_min=30, restless_share=0.5, restless_counts=220),
    Sleeper("sim05_off_wrist_night", onset_h=22.5, off_wrist_nights=(3,)),
    Sleeper("sim06_200_days", nights=200, onset_h=23.8, quiet_evenings=(17, 94, 151), off_wrist_nights=(60, 61)),
    Sleeper("sim07_raw_acceleration", nights=3, onset_h=23.3, restless_share=0.12, raw=True),
    # Its nights are right, but so like a fixed schedule that they gain nothing on one: a flag to dismiss.
    Sleeper("sim08_ch_failure_like_clockwork", nights=5, onset_h=23.5, sleep_h=6.7, spread_min=4, weekend_delay_min=0),
)


def simulate(sleeper: Sleeper, rng: np.random.Generator) -> tuple[pd.DataFrame, list[Span]]:
    """A plain table of one-minute epochs, and the true sleep behind it."""
    start = from_datetime(FIRST_NOON) + round((sleeper.start_h - 12) * 60) * MINUTE
    length = sleeper.nights * DAY_MIN + 60
    hour = (sleeper.start_h + np.arange(length) / 60) % 24
    daylight = np.clip(np.sin((hour - 6) / 13 * np.pi), 0, None)
    activity = rng.gamma(1.4, 170 * np.exp(0.55 * _slow_noise(rng, length, 18))) * (rng.random(length) > 0.06)
    light = (60 + 500 * daylight) * np.exp(0.9 * _slow_noise(rng, length, 12))
    marker, off_wrist = np.zeros(length, dtype=int), np.zeros(length, dtype=bool)

    truth = []
    for night in range(sleeper.nights):
        usual = night * DAY_MIN + (sleeper.onset_h - sleeper.start_h) * 60
        usual += sleeper.weekend_delay_min * ((FIRST_NOON.weekday() + night) % 7 in (4, 5))
        onset, offset = (round(rng.normal(mean, sleeper.spread_min)) for mean in (usual, usual + sleeper.sleep_h * 60))
        offset = min(offset, length - 1)
        if night in sleeper.off_wrist_nights:
            off_wrist[onset - 80 : offset + 55] = True
            continue
        if night in sleeper.quiet_evenings:
            settled = onset - int(rng.integers(170, 220))
            activity[settled:onset] = _movements(rng, onset - settled, 0.2, 35)
            activity[onset - 7 : onset] = rng.gamma(4, 40, 7)
        activity[onset:offset] = _movements(rng, offset - onset, sleeper.restless_share, sleeper.restless_counts)
        light[onset:offset] = 3 * daylight[onset:offset]
        marker[[onset - int(rng.integers(1, 6)), offset]] = rng.random(2) < 0.93
        if night in sleeper.dark_evenings:
            light[settled : onset - 7], marker[settled : onset + 1] = 0, 0
        truth.append(Span(start + onset * MINUTE, start + offset * MINUTE))

    times = (start + MINUTE * np.arange(length)).astype("datetime64[s]")
    table = {
        "timestamp": np.datetime_as_string(times),
        "activity": np.where(off_wrist, 0, activity).round().astype(int),
        "light": np.where(off_wrist, 0, light).round().astype(int),
        "marker": marker,
        "offwrist": off_wrist.astype(int),
    }
    return pd.DataFrame(table), truth


def simulated_cwa(table: pd.DataFrame, sleep: list[Span], rng: np.random.Generator) -> bytes:
    """The bytes of a .cwa file.

    Awake, the arm shakes and turns the more, the higher the minute's count. Asleep, a count is one short stir.
    """
    counts = Minutes(from_datetime(datetime.fromisoformat(table["timestamp"][0])), table["activity"].to_numpy(float))
    asleep, level = np.repeat(counts.mask(sleep), MINUTE), np.repeat(counts.values, MINUTE)
    into_stir = np.arange(len(level)) % MINUTE - np.repeat(rng.integers(10, 50, len(table)), MINUTE)
    stirring = (level > 0) & (into_stir >= 0) & (into_stir < STIR_S)
    shaking_g = np.where(asleep, 0.06 * stirring, SHAKING_G_PER_COUNT * level * rng.exponential(size=len(level)))
    turn_chance = np.where(asleep, TURN_SHARE * (stirring & (into_stir == 1)), 0.02 + level / 4000)
    posture = np.cumsum(rng.random(len(level)) < turn_chance)
    gravity = gaussian_filter1d(rng.normal(size=(posture[-1] + 1, 3))[posture], 0.7, axis=0)
    gravity /= np.linalg.norm(gravity, axis=1, keepdims=True)

    second = (np.arange(int(len(level) * cwa.RATE_HZ)) / cwa.RATE_HZ).astype(np.int32)
    xyz = rng.standard_normal((len(second), 3), dtype=np.float32)
    xyz *= np.hypot(shaking_g, NOISE_G).astype(np.float32)[second, None]
    xyz += gravity.astype(np.float32)[second]
    celsius = gaussian_filter1d(np.where(counts.mask(sleep), 34.5, 31.5), 15)
    return cwa.encode(counts.start, xyz, table["light"].to_numpy(float), celsius)


def _movements(rng: np.random.Generator, length: int, share: float, mean_counts: float) -> FloatArray:
    moving = rng.random(length) < share
    moving[:: int(rng.integers(50, 80))] = True  # nobody lies wholly still for two hours
    return np.asarray((1 + rng.exponential(mean_counts, length)) * moving)


def _slow_noise(rng: np.random.Generator, length: int, scale_min: float) -> FloatArray:
    noise = gaussian_filter1d(rng.normal(size=length), scale_min)
    return np.asarray(noise / noise.std())
