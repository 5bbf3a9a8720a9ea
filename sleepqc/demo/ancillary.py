"""Daily values, phone events and places that fit a simulated sleeper's true sleep."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from sleepqc.clock import DAY, HOUR, MINUTE, Span, iso, to_datetime

PHONE_OFF_DAYS = range(120, 126)


def daily_values(sleeps: Sequence[Span], rng: np.random.Generator) -> pd.DataFrame:
    """A table in which a long night is rated better, and a short one follows a day of more caffeine."""
    hours = pd.Series({to_datetime(sleep.end).date(): sleep.seconds / HOUR for sleep in sleeps})
    score = (hours - hours.mean()) / hours.std()
    rating = 3 + 0.6 * score + rng.normal(0, 0.8, len(score))
    caffeine = 2 - 0.4 * score.shift(-1).fillna(0) + rng.normal(0, 1, len(score))
    table = pd.DataFrame({"sleep_rating": rating.clip(1, 5), "caffeine_drinks": caffeine.clip(0, 5)})
    return table.round().astype(int)[rng.random(len(table)) > 0.04].rename_axis("date").reset_index()


def phone_events(sleeps: Sequence[Span], rng: np.random.Generator) -> pd.DataFrame:
    """A table of a phone's use: through the day, last thing at night, on waking, and now and then in between."""
    unlocks = []
    for day, (before, sleep) in enumerate(pairwise([Span(0, sleeps[0].start - 11 * HOUR), *sleeps])):
        if day not in PHONE_OFF_DAYS:
            evening = rng.integers(max(before.end, sleep.start - 16 * HOUR), sleep.start - 20 * MINUTE, 22)
            unlocks += [*evening, sleep.start - rng.integers(12, 20) * MINUTE, sleep.end + rng.integers(60, 600)]
            unlocks += list(rng.integers(sleep.start, sleep.end, int(rng.random() < 0.15)))
    starts = np.unique(unlocks)
    ends = np.minimum(starts + rng.integers(20, 10 * MINUTE, len(starts)), np.append(starts[1:], starts[-1] + DAY))
    times = np.column_stack([starts, ends]).ravel()
    return pd.DataFrame({"timestamp": list(map(iso, times)), "event": ["unlock", "lock"] * len(starts)})


def places(sleeps: Sequence[Span], rng: np.random.Generator) -> pd.DataFrame:
    rows, home_since = [], sleeps[0].start - 5 * HOUR
    for sleep in sleeps:
        weekday = to_datetime(sleep.end).weekday()
        stays = [("Work", 8), ("Gym", 1.2)][: 1 + (weekday in (1, 3))] if weekday < 5 else [("Friends", 5)]
        time = sleep.end + int(rng.integers(50, 80) if weekday < 5 else rng.integers(180, 400)) * MINUTE
        rows.append((home_since, time, "Home"))
        for place, hours in stays:
            arrival = time + int(rng.integers(15, 35)) * MINUTE
            time = arrival + round(hours * 60 * rng.uniform(0.85, 1.1)) * MINUTE
            rows.append((arrival, time, place))
        home_since = time + 25 * MINUTE
    return pd.DataFrame(
        [(iso(start), iso(end), place) for start, end, place in rows], columns=["start", "end", "place"]
    )


TABLES = {"daily_values.csv": daily_values, "phone_events.csv": phone_events, "places.csv": places}
