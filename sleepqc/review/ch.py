"""The CH criterion after a review."""

from sleepqc.analysis.signals import Signals
from sleepqc.detectors.circacp import Fit
from sleepqc.quality.ch import CHScore, ch_score
from sleepqc.review.review import Review


def corrected_ch(review: Review, fit: Fit, signals: Signals) -> CHScore | None:
    """A stretch's CH values with the reviewer's episodes for the detector's, and excluded nights left out."""
    stretch = signals.stretches[fit.span]
    changed = [night for night in review.nights if night.sleep != night.proposed and night.status != "excluded"]
    asleep = stretch.mask(review.analysis.result.labelled if review.analysis else ())
    asleep &= ~stretch.mask(night.proposed for night in changed if night.proposed)
    asleep |= stretch.mask(night.sleep for night in changed if night.sleep)
    left_out = stretch.mask(night.day for night in review.nights if night.status == "excluded")
    return ch_score(stretch, fit, asleep, left_out)
