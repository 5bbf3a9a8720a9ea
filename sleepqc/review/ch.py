"""The CH criterion after a review."""

from sleepqc.analysis.signals import Signals
from sleepqc.detectors.circacp import Fit
from sleepqc.minutes import Minutes
from sleepqc.quality.ch import CHScore, ch_score, gain_by_day
from sleepqc.recording import BoolArray
from sleepqc.review.nights import Night
from sleepqc.review.review import Review


def corrected_ch(review: Review, fit: Fit, signals: Signals) -> CHScore | None:
    """A stretch's CH values with the reviewer's episodes for the detector's, and excluded nights left out."""
    stretch = signals.stretches[fit.span]
    return ch_score(stretch, fit, *_labels(review, stretch))


def gain_by_night(review: Review, fit: Fit, signals: Signals) -> list[tuple[Night, float]]:
    """What each night of a stretch, as it now stands, adds to the CH gain. The one that adds least comes first."""
    stretch = signals.stretches[fit.span]
    nights = [night for night in review.nights if night.status != "excluded" and fit.span.holds(night.day.midpoint)]
    if not nights:
        return []
    gains = gain_by_day(stretch, fit, *_labels(review, stretch), [night.day for night in nights])
    return sorted(zip(nights, gains.tolist(), strict=True), key=lambda each: each[1])


def _labels(review: Review, stretch: Minutes) -> tuple[BoolArray, BoolArray]:
    """The minutes that are asleep, and those that are left out."""
    changed = [night for night in review.nights if night.sleep != night.proposed and night.status != "excluded"]
    asleep = stretch.mask(review.analysis.result.labelled if review.analysis else ())
    asleep &= ~stretch.mask(night.proposed for night in changed if night.proposed)
    asleep |= stretch.mask(night.sleep for night in changed if night.sleep)
    return asleep, stretch.mask(night.day for night in review.nights if night.status == "excluded")
