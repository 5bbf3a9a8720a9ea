"""A night's results, and whether it counts towards its recording's figures, by the study's rules."""

from collections.abc import Iterator
from typing import NamedTuple

from sleepqc.analysis.signals import Signals
from sleepqc.clock import MINUTE, duration_text
from sleepqc.review.nights import Night
from sleepqc.review.review import Review
from sleepqc.scorers.sleep_rule import SleepRule
from sleepqc.variables.scored import SleepVariables, score_night


class NightResult(NamedTuple):
    scored: SleepVariables
    invalid_reason: str  # empty for a valid night. It names no person, date or typed text, so any table may hold it


def night_result(review: Review, night: Night, signals: Signals | None, rule: SleepRule | None = None) -> NightResult:
    """A night's results and its validity, by the study's sleep rule unless another is given."""
    scored = score_night(review, night, signals, rule or review.sleep_rule)
    return NightResult(scored, _why_invalid(review, night, scored, bool(signals and signals.asleep)))


def valid_results(review: Review, signals: Signals | None, rule: SleepRule) -> list[SleepVariables]:
    """The results of the nights that are valid under this rule."""
    results = (night_result(review, night, signals, rule) for night in review.final_nights)
    return [each.scored for each in results if not each.invalid_reason]


def _why_invalid(review: Review, night: Night, scored: SleepVariables, has_scores: bool) -> str:
    if night.status == "excluded":
        return "Trimmed from the recording." if night.trimmed else "Excluded."
    if not review.analysis or (night.sleep and not review.analysis.span.overlap(night.sleep)):
        return "Its data are not in the study."
    if not night.sleep:
        return "Awake all night." if night.status == "no_sleep" else "No sleep was found."
    broken = list(_broken_rules(review, night))
    if scored.rule_finds_no_sleep:
        broken.insert(0, "The sleep rule finds no sleep between onset and offset.")
    elif has_scores and not (scored.sleep_rule or broken):
        broken.append("No epoch between onset and offset has a score.")
    return " ".join(broken)


def _broken_rules(review: Review, night: Night) -> Iterator[str]:
    rules, analysis, sleep = review.metadata.settings.validity, review.analysis, night.sleep
    if not (analysis and sleep):
        return
    if rules.whole_sleep and not analysis.span.widened(-MINUTE - 1).covers(sleep):
        yield "The recording starts or ends during the sleep."
    off_s = analysis.wear.not_worn_s(sleep)
    off_percent = 100 * off_s / sleep.seconds
    if off_percent > rules.max_off_wrist_percent:
        yield f"{off_percent:.1f}% of the sleep is off wrist or missing; the limit is {rules.max_off_wrist_percent:g}%."
    elif rules.max_off_wrist_min is not None and off_s > rules.max_off_wrist_min * MINUTE:
        yield f"The sleep has {off_s / MINUTE:g} min off wrist or missing; the limit is {rules.max_off_wrist_min} min."
    worn_s = analysis.worn_s(night.day)
    if worn_s < rules.min_day_wear_min * MINUTE:
        yield f"Its day has {duration_text(worn_s)} of wear, under {duration_text(rules.min_day_wear_min * MINUTE)}."
    if sleep.seconds < rules.min_duration_min * MINUTE:
        yield f"The sleep is shorter than {duration_text(rules.min_duration_min * MINUTE)}."
    if sleep.seconds > rules.max_duration_min * MINUTE:
        yield f"The sleep is longer than {duration_text(rules.max_duration_min * MINUTE)}."
    if rules.steady_clock and any(flag.code in ("clock_change", "travel") for flag in night.flags):
        yield "Local time changed."
