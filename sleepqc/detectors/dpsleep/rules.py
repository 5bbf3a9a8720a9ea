"""The two rules that the paper's Appendix II gives to raters. The authors' code has neither, so both start off."""

from collections.abc import Iterable

from sleepqc.clock import HOUR, Days, Span
from sleepqc.detectors.dpsleep.settings import DPSleepSettings
from sleepqc.detectors.interface import DetectorInput
from sleepqc.minutes import runs
from sleepqc.recording import BoolArray


def eligible(sleeps: Iterable[Span], low: BoolArray, inputs: DetectorInput, settings: DPSleepSettings) -> list[Span]:
    """The sleeps that the chosen rules allow to be their day's main one, in the order given.

    The appendix's "lowest activity" is its blue and its cyan, so `low` has both of the two lowest classes.
    """
    kept = list(sleeps)
    if settings.low_run_rule:
        kept = [sleep for sleep in kept if runs(low[inputs.counts.indices(sleep)], settings.low_run_over_min + 1)]
    if settings.noon_rule:
        days = inputs.days
        afternoon = {sleep for sleep in kept if _in_afternoon(sleep, days, settings)}
        slept = {days.name(sleep.midpoint) for sleep in kept if sleep not in afternoon}
        kept = [sleep for sleep in kept if not (sleep in afternoon and days.name(sleep.midpoint) in slept)]
    return kept


def _in_afternoon(sleep: Span, days: Days, settings: DPSleepSettings) -> bool:
    """Whether its midpoint is after noon and before 18:00. Those hours end the paper's day, but begin ours."""
    return sleep.midpoint < days.span(days.name(sleep.midpoint)).start + settings.evening_from_h * HOUR
