"""Whether a night counts towards its recording's figures, by the study's rules."""

from collections.abc import Iterator

from sleepqc.clock import MINUTE, duration_text
from sleepqc.review.nights import Night
from sleepqc.review.review import Review


def why_invalid(review: Review, night: Night) -> str:
    """Why a night is not valid, or else empty. It names no person, date or typed text, so any table may hold it."""
    if night.status == "excluded":
        return "Trimmed from the recording." if night.trimmed else "Excluded."
    if not review.analysis or (night.sleep and not review.analysis.span.overlap(night.sleep)):
        return "Its data are not in the study."
    if not night.sleep:
        return "Awake all night." if night.status == "no_sleep" else "No sleep was found."
    return " ".join(_broken_rules(review, night))


def _broken_rules(review: Review, night: Night) -> Iterator[str]:
    rules, analysis, sleep = review.metadata.settings.validity, review.analysis, night.sleep
    if not (analysis and sleep):
        return
    if rules.whole_sleep and not analysis.span.widened(-MINUTE - 1).covers(sleep):
        yield "The recording starts or ends during the sleep."
    off_percent = 100 * analysis.wear.not_worn_s(sleep) / sleep.seconds
    if off_percent > rules.max_off_wrist_percent:
        yield f"{off_percent:.1f}% of the sleep is off wrist or missing; the limit is {rules.max_off_wrist_percent:g}%."
    worn_s = analysis.span.overlap(night.day) - analysis.wear.not_worn_s(night.day)
    if worn_s < rules.min_day_wear_min * MINUTE:
        yield f"Its day has {duration_text(worn_s)} of wear, under {duration_text(rules.min_day_wear_min * MINUTE)}."
    if sleep.seconds < rules.min_duration_min * MINUTE:
        yield f"The sleep is shorter than {duration_text(rules.min_duration_min * MINUTE)}."
    if sleep.seconds > rules.max_duration_min * MINUTE:
        yield f"The sleep is longer than {duration_text(rules.max_duration_min * MINUTE)}."
    if rules.steady_clock and any(flag.code in ("clock_change", "travel") for flag in night.flags):
        yield "Local time changed."
