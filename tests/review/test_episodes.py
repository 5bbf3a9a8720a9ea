from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import pairwise

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from sleepqc.clock import MINUTE, Span
from sleepqc.review.edits import EditError
from tests.builders import WEEK, at, codes, do, night_of, recording, review_of, span

NAP = span("6 14:00", "6 15:30")


def with_naps(review, *naps):
    analysis = review.analysis
    return replace(review, outcome=replace(analysis, results={analysis.detector: replace(analysis.result, naps=naps)}))


@cache
def week():
    """Sleep from 23:00 to 07:00, and a detected nap on the 6th."""
    return with_naps(review_of(recording()), NAP)


def episodes(review, day):
    night = night_of(review, day)
    return night.sleep, list(night.naps)


def test_a_nap_is_drawn_moved_and_deleted_without_deciding_its_night():
    drawn = do(week(), "nap", 5, span=span("5 15:00", "5 15:40:20"))
    assert night_of(drawn, 5).naps == (span("5 15:00", "5 15:40"),)
    moved = do(drawn, "nap", 5, was=span("5 15:00", "5 15:40"), span=span("5 16:00", "5 17:00"))
    assert (night_of(moved, 5).naps, night_of(moved, 5).status) == ((span("5 16:00", "5 17:00"),), "auto")
    assert night_of(do(moved, "nap", 5, was=span("5 16:00", "5 17:00")), 5).naps == ()


def test_a_deleted_automatic_nap_stays_away_until_the_night_is_reset():
    review = do(week(), "nap", 6, was=NAP)
    assert (night_of(review, 6).naps, night_of(review, 6).auto_naps) == ((), (NAP,))
    assert night_of(do(review, "reset", 6), 6).naps == (NAP,)


def test_accepting_a_night_fixes_its_naps_against_a_new_analysis():
    other = span("6 18:00", "6 19:00"), span("7 18:00", "7 19:00")
    review = with_naps(do(week(), "accept", 6), *other)
    assert (night_of(review, 6).naps, night_of(review, 7).naps) == ((NAP,), other[1:])


def test_a_sleep_takes_in_an_automatic_nap_but_stops_at_a_reviewers():
    assert episodes(do(week(), "move", 6, time=at("6 15:00")), 6) == (span("6 15:00", "7 07:00"), [])
    own = do(week(), "nap", 6, was=NAP, span=span("6 14:00", "6 16:00"))
    with pytest.raises(EditError, match="overlap the nap from 14:00 to 16:00"):
        do(own, "move", 6, time=at("6 15:00"))


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        ("6 15:00", "6 16:00", "overlap the nap from 14:00"),
        ("6 22:00", "6 23:01", "overlap the main sleep from 23:00"),
        ("6 06:00", "6 13:00", "overlap the main sleep from 23:00"),
        ("4 11:00", "4 13:30", "beyond the recorded data"),
        ("6 18:00", "6 18:00", "start before it ends"),
    ],
)
def test_impossible_naps_are_refused(start, end, message):
    with pytest.raises(EditError, match=message):
        do(week(), "nap", 6, span=span(start, end))


def test_a_nap_belongs_to_the_day_that_holds_its_middle():
    review = do(week(), "nap", 6, was=NAP, span=span("6 10:00", "6 13:00"))
    assert (night_of(review, 5).naps, night_of(review, 6).naps) == ((span("6 10:00", "6 13:00"),), ())


def test_a_nap_made_the_main_sleep_changes_places_with_it():
    review = do(week(), "make_main", 6, was=NAP)
    assert episodes(review, 6) == (NAP, [span(*WEEK[2])])
    assert night_of(review, 6).status == "edited"
    assert episodes(do(review, "make_main", 6, was=span(*WEEK[2])), 6) == episodes(week(), 6)


def test_a_split_leaves_the_longer_part_as_the_main_sleep_and_a_merge_mends_it():
    review = do(week(), "split", 5, span=span("6 01:00", "6 02:00"))
    assert episodes(review, 5) == (span("6 02:00", "6 07:00"), [span("5 23:00", "6 01:00")])
    merged = do(review, "merge", 5, was=span("5 23:00", "6 01:00"), edge="offset")
    assert (*episodes(merged, 5), night_of(merged, 5).status) == (span(*WEEK[1]), [], "accepted")


def test_naps_are_split_and_merged_too():
    review = do(week(), "split", 6, span=span("6 14:30", "6 15:00"))
    assert night_of(review, 6).naps == (span("6 14:00", "6 14:30"), span("6 15:00", "6 15:30"))
    assert night_of(do(review, "merge", 6, was=span("6 15:00", "6 15:30"), edge="onset"), 6).naps == (NAP,)
    with pytest.raises(EditError, match="lies inside it"):
        do(week(), "split", 6, span=span("6 15:00", "6 16:00"))


def test_a_nap_merges_with_the_sleep_of_the_day_before():
    review = do(week(), "merge", 6, was=NAP, edge="onset")
    assert (episodes(review, 5), night_of(review, 6).naps) == ((span("5 23:00", "6 15:30"), []), ())


def test_the_time_in_bed_holds_the_sleep_and_grows_with_it():
    review = do(week(), "bed", 5, span=span("5 22:30", "6 07:20"))
    night = night_of(review, 5)
    assert (night.bed, night.sleep, night.status) == (span("5 22:30", "6 07:20"), span(*WEEK[1]), "accepted")
    assert night_of(do(review, "move", 5, time=at("5 23:30")), 5).bed == night.bed
    assert night_of(do(review, "move", 5, time=at("5 22:00")), 5).bed == span("5 22:00", "6 07:20")
    assert night_of(do(review, "bed", 5), 5).bed is None
    assert night_of(do(do(review, "no_sleep", 5), "add", 5), 5).bed is None
    with pytest.raises(EditError, match="hold the whole sleep"):
        do(week(), "bed", 5, span=span("5 23:30", "6 07:20"))


def test_an_excluded_night_has_no_naps_until_it_is_included():
    review = do(do(week(), "nap", 6, span=span("6 18:00", "6 19:00")), "exclude", 6, text="Fever")
    assert night_of(review, 6).naps == ()
    assert night_of(do(review, "include", 6), 6).naps == (NAP, span("6 18:00", "6 19:00"))


def test_a_new_detectors_sleep_over_a_reviewers_nap_is_flagged_and_cannot_be_accepted():
    review = do(week(), "nap", 5, span=span("5 21:00", "5 22:00"))
    longer = replace(review.analysis.sleep[1], span=span("5 21:30", "6 07:00"))
    result = replace(review.analysis.result, sleep=(longer,))
    review = replace(review, outcome=replace(review.analysis, results={review.analysis.detector: result}))
    assert "overlap" in codes(night_of(review, 5))
    with pytest.raises(EditError, match="overlap the nap"):
        do(review, "accept", 5)


def test_a_reason_stays_with_a_night_through_further_changes():
    with pytest.raises(EditError, match="Only a changed night"):
        do(week(), "explain", 5, text="Reading")
    review = do(do(week(), "move", 5, time=at("5 23:30")), "explain", 5, reviewer="Other", text="Reading")
    assert (night_of(review, 5).reason, night_of(review, 5).reviewer) == ("Reading", "RA")
    assert night_of(do(review, "move", 5, time=at("5 23:35")), 5).reason == "Reading"


ON_A_DAY = ["nap", "nap", "nap", "split", "split", "merge", "make_main", "bed", "move", "off_wrist", "worn"]
gestures = st.lists(
    st.tuples(
        st.sampled_from([*ON_A_DAY, "accept", "no_sleep", "add", "exclude", "include", "reset", "undo", "redo"]),
        st.integers(5, 7),
        st.integers(-4, 52),  # half hours from the day's noon
        st.integers(1, 24),
        st.booleans(),
    ),
    min_size=10,
    max_size=30,
)


def states_after(sequence):
    states = [week()]
    for command, day, start, length, choice in sequence:
        time = at(f"{day} 12:00") + 30 * MINUTE * start
        naps = night_of(states[-1], day).naps
        was = naps[start % len(naps)] if naps and (choice or command != "nap") else None
        details = {"span": Span(time, time + 30 * MINUTE * length), "was": was, "time": time, "text": "why"}
        with suppress(EditError):
            states.append(do(states[-1], command, day, edge="onset" if choice else "offset", **details))
    return states


@given(gestures)
def test_whatever_is_done_episodes_never_overlap_and_the_time_in_bed_holds_the_sleep(sequence):
    for review in states_after(sequence):
        sleeps = [night.sleep for night in review.nights if night.sleep and night.decided]
        spans = sorted([*sleeps, *(nap for night in review.nights for nap in night.naps)])
        assert all(a.end <= b.start for a, b in pairwise(spans))
        edits = review.decisions.wear_edits
        assert all(a.end <= b.start for a, b in pairwise(sorted([*edits.off_wrist, *edits.worn])))
        for night in review.nights:
            assert all(night.day.holds(nap.midpoint) for nap in night.naps)
            assert not night.bed or night.bed.covers(night.sleep)


@given(gestures, st.integers(0, 30))
def test_any_earlier_state_of_a_night_can_be_restored_and_nothing_is_erased(sequence, pick):
    states = states_after([(command, 6, 6 + start % 30, 1 + n % 8, c) for command, _, start, n, c in sequence])
    earlier, latest = states[pick % len(states)], states[-1]
    assume(earlier.history.actions and all(night_of(latest, day) == night_of(week(), day) for day in (5, 7)))
    restored = do(latest, "restore", 6, entry=earlier.history.actions[-1].token)
    assert night_of(restored, 6) == night_of(earlier, 6)
    assert restored.decisions.wear_edits == earlier.decisions.wear_edits
    assert restored.history.actions[: len(latest.history.actions)] == latest.history.actions
