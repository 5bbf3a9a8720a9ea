"""What the recording page says of the CH criterion. It adds to view.py."""

from sleepqc.analysis.result import Analysis
from sleepqc.analysis.signals import Signals
from sleepqc.clock import Span
from sleepqc.dashboard import words
from sleepqc.quality.ch import MIN_GAIN
from sleepqc.review.ch import corrected_ch
from sleepqc.review.labels import gain_text
from sleepqc.review.review import Review


def ch_parts(review: Review) -> dict[str, str | bool]:
    score = review.analysis.ch if review.analysis else None
    if not score:
        return {"ch-badge": "No CH gain", "ch-banner": False}
    judged = review.mark("ch_flag")
    explanation = (
        f"The detected nights have a CH score of {score.detected:,.1f}, and a fixed daily schedule (the cosinor) "
        f"{score.cosinor:,.1f}. A gain under {MIN_GAIN:.0f} suggests wrong nights or a weak rhythm; a true correction "
        "may lower it. Confirm the flag if you doubt the recording, or dismiss it if the nights look right."
    )
    return {
        "ch-badge": f"CH gain {words.ch_gain(score)}",
        "ch-banner": bool(review.ch_flag),
        "ch-headline": f"CH flag {judged.text} by {judged.reviewer}." if judged else "Check every night here.",
        "ch-text": f"CH {score.detected:,.1f} detected, {score.cosinor:,.1f} cosinor." if judged else explanation,
        "confirm_ch": review.ch_flag != "confirmed",
        "dismiss_ch": review.ch_flag != "dismissed",
    }


def corrected_gains(review: Review, analysis: Analysis, signals: Signals) -> dict[Span, str]:
    """Each fitted stretch's corrected CH gain in words, the longest first. A night shows that of its own stretch."""
    changed = [night.day for night in review.nights if night.sleep != night.proposed]
    texts = {}
    for rank, fit in enumerate(sorted(analysis.fits, key=lambda fit: -fit.span.seconds)):
        texts[fit.span] = ""
        automatic = analysis.ch_of(fit)
        if automatic and any(fit.span.overlap(day) for day in changed):
            score = corrected_ch(review, fit, signals)
            other = f"This stretch {gain_text(automatic.gain)}, corrected" if rank else "Corrected"
            texts[fit.span] = f"{other} {words.ch_gain(score) if score else 'gain: not defined'}"
    return texts
