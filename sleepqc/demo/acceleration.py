"""Simulated raw acceleration that acts out a table of simulated counts."""

from datetime import datetime

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from sleepqc.clock import MINUTE, Span, from_datetime
from sleepqc.demo import cwa
from sleepqc.minutes import Minutes

NOISE_G = 0.007
SHAKING_G_PER_COUNT = 2e-4
STIR_S = 3  # how long a movement in sleep lasts
TURN_SHARE = 0.8  # of the movements in sleep, which leave the arm in a new posture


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
