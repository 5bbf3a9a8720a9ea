"""Nights from Tudor-Locke's in-bed periods.

Unlike ActiLife, this keeps a period that the end of the data cuts off, and leaves out time that was not worn.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sleepqc.clock import HOUR, MINUTE, Span, duration_text
from sleepqc.detectors.interface import Detection, Detector, DetectorInput, Proposal
from sleepqc.detectors.nights import MIN_WORN_SHARE, NOT_WORN, joined, longest_of_each_day, worn_part
from sleepqc.detectors.settings import setting
from sleepqc.errors import NotApplicableError
from sleepqc.minutes import Minutes, runs
from sleepqc.scorers import SCORERS, score
from sleepqc.scorers.periods import PERIODS, in_bed, period_scorer

USUAL = "usual"
CHOICES = {USUAL: "Sadeh; the angle rule for raw data", **{name: scorer.label for name, scorer in SCORERS.items()}}


@dataclass(frozen=True)
class TudorLockeSettings:
    scorer: str = setting(USUAL, "Scorer of sleep and wake", choices=CHOICES)
    bedtime_min: int = setting(PERIODS.bedtime_min, "Unbroken sleep that begins a period (min)", 1, 60)
    rising_min: int = setting(PERIODS.rising_min, "Unbroken wake that ends a period (min)", 1, 120)
    shortest_min: int = setting(PERIODS.shortest_min, "Shortest period (min)", 10, 600)
    longest_min: int = PERIODS.longest_min
    min_worn_h: int = 4  # in the whole recording
    max_gap_h: int = 4  # not worn, inside one period


def detect(inputs: DetectorInput, settings: TudorLockeSettings) -> Detection:
    recording, counts = inputs.recording, inputs.counts
    share = score(recording, period_scorer(recording) if settings.scorer == USUAL else settings.scorer).by_minute()
    _check(counts, settings)
    usable = _with_still_hours(inputs, share, settings)
    known = ~np.isnan(usable.values)
    asleep = known.copy()
    asleep[: len(share.values)] &= share.values[: len(asleep)] > 0.5

    found = in_bed(asleep, settings.bedtime_min, settings.rising_min)
    slept = [
        (end, first)
        for (_, end), (first, _) in pairwise(found)
        if (first - end) * MINUTE <= settings.max_gap_h * HOUR and known[end:first].sum() < settings.rising_min
    ]
    spans = joined((Span(counts.time(first), counts.time(end)) for first, end in found + slept), closer_than_s=1)
    periods = [
        period
        for span in spans
        if span.seconds >= settings.shortest_min * MINUTE
        and (period := worn_part(span, usable))
        and settings.shortest_min <= period.seconds // MINUTE <= settings.longest_min
        and np.mean(~np.isnan(counts.within(period).values)) >= MIN_WORN_SHARE
    ]
    nights, naps = longest_of_each_day(periods, inputs.days)
    lengths = " and ".join(duration_text(each * MINUTE) for each in (settings.shortest_min, settings.longest_min))
    reason = "" if nights else f"No period of sleep with the watch worn lasts between {lengths}."
    return Detection(tuple(map(Proposal, nights)), reason, tuple(naps))


DETECTOR = Detector(
    "Tudor-Locke", "Four hours of activity or raw acceleration", TudorLockeSettings(), detect, "the Tudor-Locke rule"
)


def _check(counts: Minutes, settings: TudorLockeSettings) -> None:
    worn = counts.values[~np.isnan(counts.values)]
    if not len(worn):
        raise NotApplicableError(NOT_WORN)
    if len(worn) * MINUTE < settings.min_worn_h * HOUR:
        raise NotApplicableError(
            f"The recording is too short for Tudor-Locke: it needs {settings.min_worn_h} h of wear."
        )
    if np.ptp(worn) == 0:
        raise NotApplicableError("The activity never changes, so sleep cannot be told from wake.")


def _with_still_hours(inputs: DetectorInput, share: Minutes, settings: TudorLockeSettings) -> Minutes:
    """The worn counts, and zeros where only a few hours of zeros say that the watch was off.

    An ActiGraph counts nothing for hours of real sleep, and ActiLife's periods take those in. They still get the
    off-wrist flag. Where a thermometer or raw data can tell, their verdict stands.
    """
    recording, counts = inputs.recording, inputs.counts
    if recording.raw or recording.temperature is not None:
        return counts
    values = counts.values.copy()
    for first, end in runs(np.isnan(values)):
        if (end - first) * MINUTE <= settings.max_gap_h * HOUR and not np.isnan(share.values[first:end]).any():
            values[first:end] = 0
    return Minutes(counts.start, values)
