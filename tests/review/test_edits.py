from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from sleepqc.analysis.pipeline import analyse
from sleepqc.clock import HOUR, Days, parse_clock
from sleepqc.quality.flags import FlaggedSleep
from sleepqc.review.ch import corrected_ch
from sleepqc.review.edits import NIGHT_RULES, RECORDING_RULES, EditError
from sleepqc.review.queue import nights_left
from tests.builders import WEEK, arrhythmic, at, codes, do, night_of, recording, review_of, span, with_sleep


@cache
def week():
    """Sleep from 23:00 to 07:00, but the watch was off on the night of the 8th."""
    return review_of(recording(off=[("8 21:00", "9 09:00")]))


def moved(review=None, time="5 23:40"):
    return do(review or week(), "move", 5, edge="onset", time=at(time))


def test_accepting_keeps_the_times_and_names_the_reviewer():
    night = night_of(do(week(), "accept", 5), 5)
    assert (night.status, night.sleep, night.reviewer) == ("accepted", span(*WEEK[1]), "RA")


def test_moving_an_edge_keeps_the_automatic_times_beside_it():
    night = night_of(moved(), 5)
    assert (night.status, night.sleep, night.auto) == ("edited", span("5 23:40", "6 07:00"), span(*WEEK[1]))


def test_accepting_an_edited_night_changes_nothing():
    review = moved()
    assert do(review, "accept", 5) is review


def test_moving_an_edge_back_is_accepting():
    assert night_of(moved(moved(), "5 23:00"), 5).status == "accepted"


def test_edges_snap_to_the_minute():
    assert night_of(moved(time="5 23:40:31"), 5).sleep.start == at("5 23:41")


@pytest.mark.parametrize(
    ("day", "edge", "time", "message"),
    [
        (5, "onset", "6 07:00", "Onset must come before offset"),
        (5, "offset", "5 22:00", "Onset must come before offset"),
        (4, "onset", "4 11:59", "beyond the recorded data"),
        (5, "onset", "5 06:59", "overlap the night of Mon 4 Mar"),
        (5, "offset", "7 01:00", "would fall in the night of Wed 6 Mar"),
        (8, "onset", "8 23:00", "no sleep yet"),
    ],
)
def test_impossible_moves_are_refused(day, edge, time, message):
    with pytest.raises(EditError, match=message):
        do(do(week(), "accept", 4), "move", day, edge=edge, time=at(time))


def test_an_undecided_neighbour_gives_way_and_is_flagged():
    review = moved(time="5 06:00")
    assert codes(night_of(review, 4)) == ["overlap"]
    with pytest.raises(EditError, match="overlap the night of Tue 5 Mar"):
        do(review, "accept", 4)


@pytest.mark.parametrize(
    ("edge", "text", "expected"),
    [
        ("onset", "0:30", ("6 00:30", "6 07:00")),
        ("onset", "00:00", ("6 00:00", "6 07:00")),
        ("onset", "10.15 pm", ("5 22:15", "6 07:00")),
        ("offset", "1330", ("5 23:00", "6 13:30")),
        ("offset", "23:30", ("5 23:00", "5 23:30")),
    ],
)
def test_a_typed_time_finds_its_date(edge, text, expected):
    assert night_of(do(week(), "type", 5, edge=edge, text=text), 5).sleep == span(*expected)


def test_a_typed_time_can_rescue_a_night_that_was_found_in_the_afternoon():
    review = do(moved(time="5 13:14"), "move", 5, edge="offset", time=at("5 16:49"))
    assert night_of(do(review, "type", 5, edge="offset", text="07:00"), 5).sleep == span("5 13:14", "6 07:00")


@pytest.mark.parametrize(("edge", "text"), [("onset", "08:00"), ("onset", "7 am"), ("offset", "22:00")])
def test_a_typed_onset_cannot_pass_the_offset(edge, text):
    with pytest.raises(EditError, match="Onset must come before offset"):
        do(week(), "type", 5, edge=edge, text=text)


@given(st.integers(0, 23), st.integers(0, 59))
def test_every_spelling_of_a_clock_time_reads_the_same(hour, minute):
    half = f"{(hour - 1) % 12 + 1}:{minute:02} {'pm' if hour > 11 else 'AM'}"
    spellings = [f"{hour}:{minute:02}", f"{hour:02}{minute:02}", f"{hour}{minute:02}", f" {hour}.{minute:02} ", half]
    assert {parse_clock(text) for text in spellings} == {hour * 3600 + minute * 60}


@pytest.mark.parametrize("text", ["", "late", "25:00", "7:60", "7:5", "13 pm", "-1", "12345", "11:15:20"])
def test_other_text_is_no_time(text):
    assert parse_clock(text) is None


def test_a_missed_night_starts_from_the_usual_times():
    night = night_of(do(week(), "add", 8), 8)
    assert (night.status, night.sleep, night.auto) == ("edited", span("8 23:00", "9 07:00"), None)


def test_no_sleep_empties_the_night_and_adding_brings_the_proposal_back():
    review = do(moved(), "no_sleep", 5)
    assert (night_of(review, 5).status, night_of(review, 5).sleep) == ("no_sleep", None)
    assert night_of(do(review, "add", 5), 5).sleep == span(*WEEK[1])


def test_exclusion_needs_a_reason_and_loses_no_correction():
    with pytest.raises(EditError, match="reason"):
        do(week(), "exclude", 5, text=" ")
    review = do(moved(), "exclude", 5, text="Fever")
    night = night_of(review, 5)
    assert (night.status, night.sleep, night.reason) == ("excluded", None, "Fever")
    assert night_of(do(review, "include", 5), 5) == night_of(moved(), 5)
    sleepless = do(do(do(week(), "no_sleep", 5), "exclude", 5, text="Fever"), "include", 5)
    assert night_of(sleepless, 5).status == "no_sleep"


def test_reset_returns_to_automatic_and_keeps_the_note():
    review = do(do(moved(), "note", 5, text="Party"), "reset", 5)
    assert night_of(review, 5) == replace(night_of(week(), 5), note="Party")


def test_a_new_edit_ends_the_chance_to_redo():
    undone = do(moved(), "undo")
    assert undone.history.to_redo
    assert do(undone, "accept", 6).history.to_redo is None


def test_a_reviewer_decides_on_the_times_they_saw_even_if_the_detector_has_changed_since():
    seen = span("5 23:30", "6 06:30")
    assert night_of(do(week(), "accept", 5, seen=seen), 5).sleep == seen
    assert night_of(do(week(), "move", 5, seen=seen, time=at("5 23:45")), 5).sleep == span("5 23:45", "6 06:30")


def test_adopting_a_lane_replaces_any_earlier_decision_and_obeys_the_rules():
    lane = span("5 23:30", "6 06:30")
    night = night_of(do(do(week(), "no_sleep", 5), "adopt", 5, seen=lane), 5)
    assert (night.status, night.sleep, night.auto) == ("edited", lane, span(*WEEK[1]))
    with pytest.raises(EditError, match="would fall in the night of Tue 5 Mar"):
        do(week(), "adopt", 6, seen=lane)


def test_an_edit_needs_a_reviewer():
    with pytest.raises(EditError, match="name"):
        do(week(), "accept", 5, reviewer=" ")


def test_a_new_analysis_changes_no_decision_nor_the_boundary_of_days():
    review = do(do(moved(), "accept", 6), "no_sleep", 7)
    other = tuple(FlaggedSleep(sleep.span.widened(HOUR), ()) for sleep in review.analysis.sleep)
    later = replace(review, outcome=replace(with_sleep(review.analysis, other, "new"), days=Days(20 * HOUR)))
    for day in (5, 6, 7):
        assert replace(night_of(later, day), proposed=None) == replace(night_of(review, day), proposed=None)
    assert night_of(later, 10).sleep == span("10 22:00", "11 08:00")


def test_excluding_a_recording_excludes_its_nights_until_it_is_included():
    review = do(moved(), "exclude_recording", text="Withdrew")
    assert review.status == "excluded"
    assert {(night.status, night.sleep, night.reason) for night in review.final_nights} == {
        ("excluded", None, "Recording excluded: Withdrew")
    }
    with pytest.raises(EditError, match="excluded"):
        do(review, "accept", 6)
    assert do(review, "include_recording").final_nights == moved().final_nights


def test_the_ch_flag_is_open_until_confirmed_or_dismissed():
    review = review_of(arrhythmic())
    judged = [review, do(review, "confirm_ch"), do(review, "dismiss_ch")]
    assert [(each.ch_flag, codes(each)) for each in judged] == [
        ("open", ["low_ch_gain"]),
        ("confirmed", ["low_ch_gain"]),
        ("dismissed", []),
    ]
    with pytest.raises(EditError, match="no CH flag"):
        do(week(), "confirm_ch")


def test_a_confirmed_ch_flag_asks_again_once_the_gain_passes_and_can_be_confirmed_anyway():
    failing = review_of(arrhythmic())
    confirmed = do(failing, "confirm_ch")
    passing = replace(confirmed, outcome=review_of(recording()).analysis)
    for day in range(4, 11):
        passing = do(passing, "accept", day)
    assert (confirmed.ch_to_decide, passing.ch_to_decide) == (False, True)
    assert (passing.ch_flag, passing.status) == ("confirmed", "in_progress")  # the decision itself stands
    with pytest.raises(EditError, match="CH flag"):
        do(passing, "sign_off")
    for command, flag in (("confirm_ch", "confirmed"), ("dismiss_ch", "dismissed")):
        again = do(passing, command)
        assert (again.ch_flag, again.status, do(again, "undo").ch_to_decide) == (flag, "reviewed", True)
    signed = do(replace(passing, outcome=failing.analysis), "sign_off")
    assert replace(signed, outcome=passing.analysis).status == "reviewed"


def test_accepting_the_rest_takes_flagged_nights_too_but_only_those_that_were_counted():
    review = do(review_of(recording(off=[("8 21:00", "9 09:00")], presses=["6 21:00"])), "no_sleep", 4)
    counted = tuple(night.sleep for night in nights_left(review))
    assert night_of(review, 6).needs_look
    after = do(review, "accept_scanned", counted=counted)
    assert [night.status for night in after.nights] == [
        "no_sleep",
        *["bulk_accepted"] * 3,
        "auto",
        *["bulk_accepted"] * 2,
    ]
    assert (after.nights_reviewed, do(after, "undo").nights) == (1, review.nights)
    with pytest.raises(EditError, match="have changed since"):
        do(do(review, "no_sleep", 5), "accept_scanned", counted=counted)
    assert nights_left(do(review, "exclude_recording", text="Ill")) == []


def test_the_corrected_ch_follows_the_edits():
    source = recording()
    review, signals = review_of(source), analyse(source)[1]
    fit = review.analysis.main_fit
    assert corrected_ch(do(review, "accept", 5), fit, signals) == review.analysis.ch

    counts = signals.stretches[fit.span]
    asleep = counts.mask([sleep.span for sleep in review.analysis.sleep] + [span("5 19:00", "5 23:00")])
    groups = counts.values[asleep], counts.values[~asleep]
    worse = corrected_ch(moved(review, "5 19:00"), fit, signals)
    assert worse.detected == pytest.approx(stats.f_oneway(*groups).statistic)
    assert worse.cosinor == review.analysis.ch.cosinor


edits = st.fixed_dictionaries(
    {
        "command": st.sampled_from(
            [*NIGHT_RULES, *["move"] * 6, *sorted(RECORDING_RULES.keys() - {"sign_off"}), "undo", "redo"]
        ),
        "day": st.integers(6, 9),
        "edge": st.sampled_from(["onset", "offset"]),
        "time": st.integers(at("6 00:00"), at("10 23:00")),
        "text": st.sampled_from(["", "03:00", "22:10", "why"]),
    }
)


def after(sequence):
    review = week()
    for edit in sequence:
        with suppress(EditError):
            review = do(review, **edit)
    return review


@given(st.lists(edits, min_size=10, max_size=40))
def test_whatever_is_done_decided_sleep_is_whole_minutes_in_its_own_day_and_never_overlaps(sequence):
    nights = after(sequence).nights
    assert [night.date for night in nights] == [night.date for night in week().nights]
    assert all((night.sleep is None) == (night.status in ("no_sleep", "excluded")) for night in nights if night.decided)
    decided = [night for night in nights if night.decided and night.sleep]
    for night in decided:
        assert night.sleep == night.sleep.on_minutes()
        assert night.sleep.seconds > 0
        assert night.day.holds(night.sleep.midpoint)
    assert all(a.sleep.end <= b.sleep.start for a, b in pairwise(decided))


@given(st.lists(edits, min_size=5, max_size=25))
def test_undoing_everything_gives_the_automatic_nights_and_redoing_it_gives_the_edits_back(sequence):
    edited = review = after(sequence)
    steps = 0
    while review.history.to_undo:
        review, steps = do(review, "undo"), steps + 1
    assert review.final_nights == week().final_nights
    for _ in range(steps):
        review = do(review, "redo")
    assert review.decisions == edited.decisions
