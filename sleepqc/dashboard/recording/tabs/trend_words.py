"""The Trends tab's linear model, in plain words."""

import numpy as np

from sleepqc.clock import day_text
from sleepqc.dashboard.words import dated
from sleepqc.figures.trends import Daily
from sleepqc.stats.trends import FEWEST_PAIRS, Slope
from sleepqc.variables.trends import NightlySeries
from sleepqc.zone import LocalClock

PAIRINGS = {"before": "with the night before", "after": "with the night after"}


def finding(name: str, fit: Slope | None, pairs: int) -> tuple[str, str]:
    """A headline, and the figures behind it."""
    if not fit and pairs < FEWEST_PAIRS:
        return "Too few nights for a model.", f"It needs {FEWEST_PAIRS} valid nights with a value, and has {pairs}."
    if not fit:
        return "No model can be fitted.", f"Either {name} or the sleep's duration does not vary within weekdays."
    way = "longer" if fit.slope > 0 else "shorter"
    headline = (
        f"Sleep was {_minutes(abs(fit.slope), fit)} min {way} for each unit by which {name} was higher."
        if fit.p < 0.05
        else f"No clear link between {name} and the length of sleep."
    )
    slope, low, high = (_minutes(each, fit, "+") for each in (fit.slope, fit.low, fit.high))
    p = "p < 0.001" if fit.p < 0.001 else f"p = {fit.p:.3f}"
    return headline, (
        f"Slope {slope} min, 95% interval {low} to {high}, {p}, n = {fit.n} nights. "
        "Within this person, adjusted for weekday. A link is not a cause."
    )


def pairing_example(nightly: NightlySeries, daily: Daily, clock: LocalClock) -> str:
    """The first pair, with real dates, which cannot be misunderstood as a rule can."""
    for day, value in zip(nightly.dates, daily.values, strict=True):
        if not np.isnan(value) and day in nightly.valid and (sleep := nightly.valid[day].night.sleep):
            start, end = dated(sleep.start, clock), dated(sleep.end, clock)
            return f"So {day_text(day + daily.shift)}’s value goes with the sleep from {start} to {end}."
    return ""


def _minutes(value: float, fit: Slope, sign: str = "") -> str:
    """Minutes to three digits of the interval's far end, so that a slope for each step or milligram is not 0."""
    decimals = max(0, 2 - int(np.floor(np.log10(max(abs(fit.low), abs(fit.high))))))
    return f"{value:{sign},.{decimals}f}".replace("-", "−")
