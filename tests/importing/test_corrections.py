import re
import shutil
from dataclasses import replace
from datetime import UTC, date, datetime
from itertools import count

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sleepqc.clock import MINUTE, Span
from sleepqc.errors import SleepQCError
from sleepqc.importing.matching import date_orders, night_meant
from sleepqc.importing.preview import REACH_S, preview
from sleepqc.importing.table import ImportedRow, RowError
from sleepqc.review.edits import EditError
from sleepqc.study.study import Study
from tests.builders import at, decide, export_bytes, exported, march, recording, span, starting_on
from tests.importing.import_kit import corrected, four_nights, imported, nights, only_why, previewed, study_in, told

NOTES = {4: '=SUM(A1), "late"\nsecond line', 5: "Müller 夜", 6: "none", 7: "007"}
LATER = ("2024-03-04", "change", "23:00 to 07:00 (8 h) > 23:30 to 07:00 (7 h 30 min)", "not reviewed > edited")


@pytest.fixture(scope="module")
def worked(tmp_path_factory, common_cache):
    """With its nights table. No test changes it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLEEPQC_CACHE", str(common_cache))
        study = study_in(tmp_path_factory.mktemp("worked"), "007", zone="America/New_York")
    for day, note in NOTES.items():
        decide(study, "007", "note", march(day), text=note)
    decide(study, "007", "move", march(5), time=at("6 00:00"))
    decide(study, "007", "bed", march(5), span=span("5 22:30", "6 07:30"))
    decide(study, "007", "nap", march(5), span=span("5 14:00", "5 14:40"))
    decide(study, "007", "exclude", march(6), text="Fever")
    return study, exported(study)


def respelled(rows, spell):
    def cell(text):
        if re.fullmatch(r"2024-\d\d-\d\d(T[\d:-]+)?", text):
            return spell(datetime.fromisoformat(text), "T" in text)
        return "7" if text == "007" else text

    return [{column: cell(text) for column, text in row.items()} for row in reversed(rows)]


SPELLINGS = {
    "day first": lambda when, timed: f"{when:%d/%m/%Y}" + f" {when:%H:%M}" * timed,
    "month first": lambda when, timed: f"{when.month}/{when.day}/{when:%y}" + f" {when:%I:%M %p}" * timed,
    "in UTC": lambda when, timed: f"{when.astimezone(UTC):%FT%TZ}" if timed else f"{when:%F}",
    "clock alone": lambda when, timed: f"{when:%H:%M}" if timed else f"{when:%d.%m.%Y}",
    "serial": lambda when, _: str((when.replace(tzinfo=None) - datetime(1899, 12, 30)).total_seconds() / 86400),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_spreadsheet_changes_nothing_but_what_was_typed(worked, spelling):
    study, rows = worked
    rows = respelled(corrected(rows, {4: {"onset": "2024-03-04T23:30:00-05:00"}}), SPELLINGS[spelling])
    found = previewed(study, reordered(rows), delimiter=";", encoding="cp1252")
    assert (told(found), found.unchanged, found.notices) == ([LATER], 3, [])


def reordered(rows):
    return [dict(sorted(row.items())) for row in rows]


def test_the_workbook_is_read_with_a_time_typed_into_it(worked):
    study, _ = worked
    (path := study.root.parent / "book.xlsx").write_bytes(export_bytes(study, "xlsx"))
    assert preview(study, path, "Ida").findings == []
    book = openpyxl.load_workbook(path)
    book["Nights"]["D2"] = datetime(2024, 1, 1, 23, 30).time()
    book.save(path)
    assert told(preview(study, path, "Ida")) == [LATER]


@pytest.mark.parametrize(
    ("day", "cells", "why"),
    [
        (4, {"onset": "", "offset": ""}, "Was there no sleep, or is the night excluded?"),
        (4, {"offset": ""}, "needs both a start and an end"),
        (4, {"onset": "11:15"}, "would last 19 h 45 min"),
        (4, {"onset": "late"}, "“late” is not a time"),
        (4, {"onset": "2024-04-03 23:00"}, "is not in this night"),
        (4, {"onset": "2024-03-05 08:00"}, "must start before it ends"),
        (4, {"onset": "2024-03-04T23:30:00+01:00"}, "UTC offset"),
        (4, {"onset": "2024-03-05 03:00", "offset": "2024-03-05 14:30"}, "overlap the nap"),
        (4, {"status": "fine"}, "not a status"),
        (4, {"status": "excluded"}, "needs its reason"),
        (4, {"status": "bulk_accepted"}, "Only sleepqc"),
        (4, {"status": "no_sleep", "onset": "23:30"}, "has new times"),
        (4, {"in_bed": "23:30", "out_of_bed": "07:30"}, "must hold the whole sleep"),
        (4, {"nap_times": "after lunch"}, "is not a nap"),
        (4, {"note": "#NAME?"}, "was damaged"),
        (4, {"night": "2024-03-20"}, "no such night"),
        (4, {"recording": "P02"}, "no recording of this name"),
        (5, {"status": "auto", "onset": "23:30"}, "auto resets the night"),
        (6, {"onset": "23:00", "offset": "07:00"}, "its status is excluded"),
        (6, {"status": "accepted"}, "no sleep to accept"),
    ],
)
def test_a_doubtful_row_is_refused_alone(worked, day, cells, why):
    study, rows = worked
    assert why in only_why(previewed(study, corrected(rows, {day: cells})), "refused")


def test_two_rows_that_differ_about_a_night_are_both_refused(worked):
    study, rows = worked
    assert previewed(study, [*rows, *rows]).findings == []
    assert told(previewed(study, [*rows, rows[0] | {"note": "x"}])) == [("2024-03-04", "refused")] * 2


def test_a_change_to_derived_columns_alone_is_pointed_out(worked):
    study, rows = worked
    found = previewed(study, corrected(rows, {4: {"duration_min": "400"}}))
    assert (found.findings, found.notices) == (
        [],
        ["In 1 row, only what cannot be imported was changed: duration_min."],
    )


@pytest.mark.parametrize(
    ("layout", "options", "why"),
    [("nights", {"deidentified": True}, "de-identified"), ("episodes", {}, "not a nights"), ("history", {}, "not a n")],
)
def test_other_tables_are_refused_whole(worked, layout, options, why):
    study, _ = worked
    with pytest.raises(SleepQCError, match=f"^fixed.csv: .*{why}"):
        previewed(study, exported(study, layout, **options))


def test_day_and_month_are_not_guessed():
    both, row = {date(2024, 3, 4), date(2024, 4, 3)}, ImportedRow(2, {"night": "03/04/2024"})
    with pytest.raises(RowError, match="could be 4 March 2024 or 3 April 2024"):
        night_meant(row, date_orders({"P": [row]}, {"P": both}), both)
    row = ImportedRow(2, {"night": "03/04/2024", "weekday": "Wed"})
    assert night_meant(row, date_orders({"P": [row]}, {"P": both}), both) == date(2024, 4, 3)


def test_a_name_that_lost_its_zeros_is_not_guessed(tmp_path):
    study = study_in(tmp_path, "007", "7")
    rows = exported(study)
    assert previewed(study, rows).findings == []
    assert "007 or 7" in only_why(previewed(study, [rows[0] | {"recording": "7"}]), "refused")


@pytest.mark.parametrize(
    ("first", "night", "onset", "said"),
    [
        ("2024-10-25", 26, "01:30", "came twice"),
        ("2024-10-25", 26, "2024-10-27T01:30:00+00:00", "01:30 GMT to 06:00 (4 h 30 min)"),
        ("2024-10-25", 26, "2024-10-27T01:30:00+01:00", "01:30 BST to 06:00 (5 h 30 min)"),
        ("2024-03-29", 30, "01:30", "clocks went forward"),
    ],
)
def test_a_time_at_a_clock_change_must_be_clear(tmp_path, first, night, onset, said):
    study = study_in(tmp_path, source=starting_on(first, four_nights()), zone="Europe/London")
    (finding,) = previewed(study, corrected(exported(study), {night: {"onset": onset}})).findings
    assert said in (finding.why or finding.differences[0].new)


def test_a_reset_an_inclusion_and_deletions_are_imported_once(worked, tmp_path):
    shutil.copytree(worked[0].root, tmp_path / "study")
    study = Study(tmp_path / "study")
    changes = {5: {"in_bed": "", "out_of_bed": "", "nap_times": "15:00-15:30", "note": ""}, 6: {"status": "auto"}}
    rows = corrected(worked[1], changes | {7: {"status": "Accepted"}})
    assert [each[2:] for each in told(imported(study, rows))] == [
        ("22:30 to 07:30 > none", "14:00 to 14:40 > 15:00 to 15:30", "Müller 夜 > none"),
        ("none > 23:00 to 07:00 (8 h)", "excluded > not reviewed", "Fever > none"),
        ("not reviewed > accepted",),
    ]
    assert previewed(study, rows).findings == []


def test_a_row_may_take_the_room_that_a_later_one_leaves(tmp_path):
    study = study_in(tmp_path)
    decide(study, "P01", "move", march(5), time=at("5 13:00"))
    changes = {4: {"onset": "06:00", "offset": "14:00"}, 5: {"onset": "23:00"}}
    assert imported(study, corrected(exported(study), changes)).changes == 2


def test_a_night_is_the_same_among_its_neighbours_as_in_the_whole_recording(tmp_path):
    study = study_in(tmp_path, source=recording())
    decide(study, "P01", "nap", march(7), span=span("7 14:00", "7 14:40"))
    review = decide(study, "P01", "move", march(8), time=at("9 00:00"))
    early, late = (replace(review, window=review.days.span(march(day)).widened(REACH_S)) for day in (5, 10))
    assert (early.nights, late.nights) == (review.nights[:5], review.nights[3:])


@st.composite
def edits(draw):
    day, minutes = draw(st.integers(4, 7)), st.integers(-150, 150).map(lambda number: number * MINUTE)
    onset, offset, nap = (at(time) + draw(minutes) for time in (f"{day} 23:00", f"{day + 1} 07:00", f"{day} 19:00"))
    text = draw(st.sampled_from([*NOTES.values(), "-", "'tis; so"]))
    choices = {
        **{command: {} for command in ("accept", "no_sleep", "reset", "include")},
        **{command: {"text": text} for command in ("note", "exclude", "explain")},
        "adopt": {"seen": Span(onset, offset)},
        "bed": {"span": Span(onset, offset).widened(120 * MINUTE)},
        "nap": {"span": Span(nap, nap + 90 * MINUTE)},
    }
    command = draw(st.sampled_from([*choices, "adopt"]))
    return command, march(day), choices[command]


@pytest.mark.slow
def test_edits_that_are_exported_and_imported_into_a_fresh_copy_give_the_same_nights(tmp_path):
    root = study_in(tmp_path, source=four_nights(), zone="Europe/London").root
    states = (tmp_path / str(number) for number in count())

    @settings(max_examples=12)
    @given(st.lists(edits(), min_size=4, max_size=10))
    def round_trip(steps):
        study, copy = Study(root, next(states)), Study(root, next(states))
        for command, night, details in steps:
            try:
                decide(study, "P01", command, night, **details)
            except EditError:
                continue
        rows = exported(study)
        assert previewed(study, rows).findings == []
        assert imported(copy, rows).count("refused", "conflict") == 0
        assert nights(copy) == corrected(rows, columns=list(nights(copy)[0]))

    round_trip()
