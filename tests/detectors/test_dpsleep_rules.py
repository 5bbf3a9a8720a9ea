"""The two rules of the paper's Appendix II."""

from dataclasses import replace

import numpy as np
import pytest

from sleepqc.analysis.method import Method
from sleepqc.analysis.pipeline import analyse
from sleepqc.clock import HOUR, MINUTE, Days
from sleepqc.detectors.dpsleep.activity import LOW, LOWEST
from sleepqc.detectors.dpsleep.rules import eligible
from sleepqc.detectors.dpsleep.settings import DPSLEEP
from sleepqc.minutes import runs
from tests.builders import WEEK, at, recording, span
from tests.detectors.test_dpsleep import NIGHTS, found, inputs_of, sleep_of

LOW_RUN, NOON = replace(DPSLEEP, low_run_rule=True), replace(DPSLEEP, noon_rule=True)
OTHERS = [*NIGHTS[:3], *NIGHTS[4:]]


def week_with(*sleeps):
    """The usual week, with these in place of the night of 7 March."""
    return recording([*WEEK[:3], *sleeps, *WEEK[4:]])


def own_night(detection):
    return next((each for each in sleep_of(detection) if span("7 12:00", "8 12:00").holds(each.midpoint)), None)


@pytest.mark.parametrize(
    ("low", "kept"),
    [
        ([("5 01:00", "5 01:46")], True),
        ([("5 01:00", "5 01:45")], False),
        ([("5 01:00", "5 01:45"), ("5 01:46", "5 02:31")], False),
        ([("4 22:00", "4 23:45")], False),
    ],
    ids=["46 minutes", "45 minutes", "broken by a minute", "partly outside"],
)
def test_a_sleep_needs_more_than_45_unbroken_low_minutes_of_its_own(low, kept):
    inputs = inputs_of(recording())
    mask = inputs.counts.mask(span(*each) for each in low)
    assert eligible(NIGHTS[:1], mask, inputs, LOW_RUN) == NIGHTS[:1] * kept
    assert eligible(NIGHTS[:1], mask, inputs, DPSLEEP) == NIGHTS[:1]


def test_the_second_class_counts_as_low_just_as_the_first_does():
    source = recording()
    counts = inputs_of(source).counts
    for nights, level in ((NIGHTS[:3], 1), (NIGHTS[3:4], 2), (NIGHTS[4:], 3)):
        source.activity[counts.mask(nights)] = level
    detection = found(source, LOW_RUN)
    assert set(detection.intermediates["classes"][counts.indices(NIGHTS[3])]) == {LOW}
    assert own_night(detection) == NIGHTS[3]


def test_a_restless_night_gives_way_to_a_shorter_sound_sleep_or_to_none():
    def restless(*sound):
        source = week_with(("8 01:00", "8 08:00"), *sound)
        first = (at("8 01:00") - source.start) // MINUTE
        source.activity[first : first + 420][np.arange(420) % 45 >= 35] = 30
        return source

    source = restless()
    classes = found(source).intermediates["classes"][inputs_of(source).counts.indices(span("8 01:00", "8 08:00"))]
    assert 20 < max(end - first for first, end in runs(np.isin(classes, (LOWEST, LOW)))) <= 45
    assert own_night(found(source)).seconds > 6 * HOUR
    assert sleep_of(found(source, LOW_RUN)) == OTHERS

    source = restless(sound := ("7 18:00", "7 21:00"))
    assert own_night(found(source)).seconds > 6 * HOUR
    assert own_night(found(source, LOW_RUN)) == span(*sound)


@pytest.mark.parametrize(("end", "is_sleep"), [("8 03:40", False), ("8 03:55", True)])
def test_a_short_rest_stands_in_for_the_night_only_if_it_passes_the_rule_too(end, is_sleep):
    source = week_with(("8 03:00", end))
    assert own_night(found(source))
    detection = found(source, LOW_RUN)
    assert (bool(own_night(detection)), len(detection.naps)) == (is_sleep, not is_sleep)


def test_a_short_night_is_preferred_to_a_longer_afternoon_sleep_which_becomes_a_nap():
    afternoon, night = ("7 13:00", "7 18:00"), ("8 03:00", "8 06:00")
    source = week_with(afternoon, night)
    assert own_night(found(source)) == span(*afternoon)
    detection = found(source, NOON)
    assert sleep_of(detection) == sorted([*OTHERS, span(*night)])
    assert [nap.holds(at("7 15:30")) for nap in detection.naps] == [True]


@pytest.mark.parametrize(
    "sleeps",
    [[("7 13:00", "7 18:00")], [("7 16:00", "7 22:00"), ("8 05:00", "8 08:00")]],
    ids=["the day's only sleep", "mostly after 18:00"],
)
def test_the_noon_rule_leaves_other_sleeps_alone(sleeps):
    assert own_night(found(week_with(*sleeps), NOON)) == span(*sleeps[0])


def test_the_afternoon_of_someone_who_sleeps_by_day_follows_their_own_days():
    inputs = replace(inputs_of(recording()), days=Days(4 * HOUR))
    at_work, by_day = span("5 05:00", "5 08:00"), span("5 13:00", "5 19:00")
    assert eligible([at_work, by_day], np.zeros(0, bool), inputs, NOON) == [by_day]


def test_settings_that_were_logged_before_the_rules_leave_them_off_and_a_form_turns_them_on():
    logged = Method("dpsleep", {"dpsleep": {"join_gap_min": 90}}).settings("dpsleep")
    assert (logged.join_gap_min, logged.low_run_rule, logged.noon_rule) == (90, False, False)
    chosen = Method.checked("dpsleep", {"dpsleep": {"noon_rule": "true", "low_run_rule": True}})
    analysis = analyse(week_with(("7 13:00", "7 18:00"), ("8 03:00", "8 06:00")), chosen).analysis
    assert analysis.sleep[3].span == span("8 03:00", "8 06:00")
