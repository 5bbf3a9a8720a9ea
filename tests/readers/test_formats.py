from math import nan

import pytest
from numpy.testing import assert_array_equal

from sleepqc.clock import iso


def test_every_format_gives_times_light_and_presses(load, sample):
    recording = load(sample)
    assert (iso(recording.start), recording.epoch_s, recording.rows) == ("2024-04-03T23:58:00", 60, 4)
    assert recording.activity[[0, 1, 3]].tolist() == [120, 40, 7]
    assert recording.light[[0, 1, 3]].tolist() == [35.5, 2.25, 0]
    assert [iso(press) for press in recording.presses.tolist()] == ["2024-04-03T23:59:00"]
    assert recording.notices == ()


def test_the_wearer_is_not_kept(load, sample):
    assert "Erika" not in repr(load(sample))
    assert "1961" not in repr(load(sample))


@pytest.mark.parametrize("name", ["actiware", "plain"])
def test_an_off_wrist_epoch_is_missing_and_not_zero(load, samples, name):
    recording = load(samples[name])
    assert_array_equal(recording.activity, [120, 40, nan, 7])
    assert recording.off_wrist.tolist() == [False, False, True, False]


@pytest.mark.parametrize("name", ["condor", "plain"])
def test_wrist_temperature_and_removal(load, samples, name):
    recording = load(samples[name])
    assert recording.temperature.tolist() == [31.5, 31.75, 22, 30.25]
    assert recording.off_wrist.tolist() == [False, False, True, False]


def test_a_condor_table_without_its_report_keeps_the_off_wrist_state(load):
    recording = load("DATE/TIME;MS;EVENT;PIM;STATE\n03/04/2024 10:00:00;0;0;5;0\n03/04/2024 10:01:00;0;0;0;4\n")
    assert (recording.format, recording.off_wrist.tolist()) == ("Condor txt", [False, True])


def test_a_single_day_of_condor_is_day_first_whatever_the_setting(load, samples):
    assert iso(load(samples["condor"].partition("04/04")[0], "mdy").start) == "2024-04-03T23:58:00"


@pytest.mark.parametrize("name", ["actiware", "awd", "condor"])
def test_two_exports_pasted_together_are_refused(refusal, samples, name):
    assert "more than one" in refusal(samples[name] * 2)


def test_actiware_statistics_alone_are_refused(refusal, samples):
    assert "epoch-by-epoch" in refusal(samples["actiware"].partition('"Activity:"')[0])


@pytest.mark.parametrize(("code", "epoch_s"), [("1", 15), ("2", 30), ("8", 120), ("20", 300), ("c1", 5)])
def test_awd_epoch_codes_are_not_seconds(load, samples, code, epoch_s):
    assert load(samples["awd"].replace(" 4 ", code)).epoch_s == epoch_s


def test_an_unknown_awd_epoch_code_is_refused(refusal, samples):
    assert refusal(samples["awd"].replace(" 4 ", "7")).startswith("Line 4 has an unknown epoch code")


def test_blank_awd_header_fields_cost_no_epoch(load):
    assert load("\n03-Apr-2024\n11:58:00 PM\n4\n\n\n\n5\n6 M\n").activity.tolist() == [5, 6]


def test_a_damaged_awd_line_keeps_later_epochs_in_place(load, samples):
    recording = load(samples["awd"].replace("40 , 2,25M", "4?"))
    assert_array_equal(recording.activity, [120, nan, 0, 7])
    assert recording.notices == ("Marked as missing: 1 line without a count, first on line 9.",)


@pytest.mark.parametrize("header", ["DateTime,Counts", "time,Axis1", "Date Time,Activity (n)", "Zeit,Aktivität"])
def test_plain_columns_have_synonyms(load, samples, header):
    assert load(f"{header}\n2024-04-03 10:00,5\n2024-04-03 10:01,6\n").activity.tolist() == [5, 6]


def test_axis_1_is_preferred_to_vector_magnitude_and_absent_channels_are_none(load):
    recording = load("time,vm,axis1\n2024-04-03 10:00,9,5\n2024-04-03 10:01,9,6\n")
    assert recording.activity.tolist() == [5, 6]
    assert (recording.light, recording.markers, recording.off_wrist, recording.temperature) == (None,) * 4


def test_flags_may_be_words(load):
    text = "time,activity,button\n2024-04-03 10:00,5,TRUE\n2024-04-03 10:01,6,no\n2024-04-03 10:02,6\n"
    assert load(text).markers.tolist() == [True, False, False]


def test_a_table_of_several_people_is_refused(refusal, ticks):
    rows = "".join(f"P{i // 3},{time},5\n" for i, time in enumerate(ticks("2024-04-03", 6)))
    assert refusal("id,timestamp,activity\n" + rows).startswith("The table holds 2 participants")


def test_an_id_that_numbers_the_rows_is_no_participant(load, ticks):
    rows = "".join(f"{i},{time},5\n" for i, time in enumerate(ticks("2024-04-03", 6)))
    assert load("id,timestamp,activity\n" + rows).rows == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("timestamp,activity\n", "no epochs"),
        ("timestamp,activity", "no epochs"),
        ("timestamp,steps\n2024-04-03 10:00,5\n", "columns named timestamp and activity"),
        ("timestamp,activity\n2024-04-03 10:00,5\n", "no series"),
        ("timestamp,activity\n2024-04-03 10:00,\n2024-04-03 10:01,NA\n", "No epoch has an activity count"),
        ("time,activity\n10:00,5\n10:01,6\n", "Line 2 has no readable date and time"),
        ("date,activity\n2024-04-03,5\n2024-04-04,6\n", "24 h apart"),
        ("time,activity,activity\n2024-04-03 10:00,5,1\n2024-04-03 10:01,6,1\n", "same name"),
        ("time,activity\n2024-04-03 10:00,5,5\n2024-04-03 10:01,6,25\n", "Line 2 has more values"),
        ("time,activity\n2024-04-03 10:00,5\n2024-04-03 10:01,6\x007\n", "damaged"),
    ],
)
def test_refusals_name_the_cause(refusal, text, cause):
    assert cause in refusal(text)
