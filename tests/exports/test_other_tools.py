"""Each layout for another tool, read back by that tool's rules."""

import json
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import groupby

import numpy as np
import pytest

from sleepqc.exports import FORMATS
from sleepqc.exports.source import ExportSource
from sleepqc.exports.tools.dpsleep import actual_sleep_min
from sleepqc.study.study import Study
from sleepqc.text import distinct, safe_name
from tests.builders import at, decide, export_bytes, exported, march, recording, span, starting_on, write
from tests.exports import consumers
from tests.exports.consumers import dicts_of, unzipped


def moment(text):
    return datetime.fromisoformat(f"2024-03-{text:0>8}")


def spans(*texts):
    return [tuple(map(moment, text.split(" to "))) for text in texts]


def minutes(start, end):
    return [start + timedelta(minutes=i) for i in range((end - start) // timedelta(minutes=1))]


def runs_of(states, kind):
    own = [list(epochs) for state, epochs in groupby(states, states.get) if state == kind]
    return [(epochs[0], epochs[-1] + timedelta(minutes=1)) for epochs in own]


def warnings(study, layout):
    return "\n".join(FORMATS[layout].warnings(ExportSource(study)))


# The first visit. 4 March is trimmed, 5 edited, 6 excluded, 7 without sleep, 8 accepted, and 9 undecided.
SLEEPS = spans("6 00:30 to 6 07:00", "8 23:00 to 9 07:00", "9 23:00 to 10 07:00")
EPOCHS = minutes(moment("4 12:00"), moment("10 12:00"))
OFF, TRIM, EXCLUDED = spans("5 16:00 to 5 17:00", "4 12:00 to 5 10:00", "6 12:00 to 7 12:00")
# The second spans London's change of 31 March, and its last night is spent in New York.
LOCAL = spans("29 23:00 to 30 07:00", "30 23:00 to 31 08:00")
BY_DAY = [("5 09:00", "5 16:00"), ("6 09:00", "6 16:00"), ("7 13:00", "7 20:00"), ("8 09:00", "8 16:00")]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Shared, so no test changes it."""
    root = tmp_path_factory.mktemp("study")
    write(root / "P01_a.csv", recording(end="10 12:00", missing=[("8 18:00", "8 18:10")]))
    write(root / "P01_b.csv", starting_on("2024-03-29", recording(end="7 12:00")))
    write(root / "x" / "=night shift.csv", recording(BY_DAY, "5 02:00", "9 02:00"))
    (root / "broken.csv").write_text("")
    (root / "sleepqc.toml").write_text(
        'timezone = "Europe/London"\n'
        '[[travel]]\nparticipant = "P01"\narrival = 2024-03-31 12:00:00\ntimezone = "America/New_York"\n'
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLEEPQC_CACHE", str(tmp_path_factory.mktemp("cache")))
        study = Study(root)
    for command, day, details in (
        ("move", 5, {"time": at("6 00:30")}),
        ("bed", 5, {"span": span("5 23:45", "6 07:20")}),
        ("nap", 5, {"span": span("5 14:00", "5 15:00")}),
        ("exclude", 6, {"text": "Fever"}),
        ("no_sleep", 7, {}),
        ("nap", 7, {"span": span("7 23:40", "8 00:20")}),
        ("accept", 8, {}),
        ("off_wrist", 5, {"span": span("5 16:00", "5 17:00")}),
        ("trim_start", 4, {"span": span("4 12:00", "5 10:00")}),
    ):
        decide(study, "P01_a", command, march(day), **details)
    return study


def test_ggir_reads_the_corrected_nights_in_the_studys_zone(study):
    log = export_bytes(study, "ggir-sleeplog")
    nights = consumers.ggir_sleeplog(log)
    assert sorted(nights) == ["P01_a", "P01_b", "night_shift"]
    assert nights["P01_a"] == dict(zip(map(march, (5, 8, 9)), SLEEPS, strict=True))
    assert list(nights["P01_b"].values()) == [*LOCAL, (datetime(2024, 4, 1, 0), datetime(2024, 4, 1, 8))]
    beds = consumers.ggir_sleeplog(log, "lightsout|inbed|tobed|bedstart", "lightson|outbed|bedend")
    assert list(beds["P01_a"].values()) == spans("5 23:45 to 6 07:20")
    midnight, second = moment("8 00:00"), timedelta(seconds=1)
    naps = [*spans("5 14:00 to 5 15:00"), (moment("7 23:40"), midnight - second), (midnight, moment("8 00:20"))]
    assert consumers.ggir_pairs(log, "nap")["P01_a"] == naps
    assert consumers.ggir_pairs(log, "nonwear")["P01_a"][1:] == [(moment("5 00:00"), TRIM[1]), OFF]
    lines = warnings(study, "ggir-sleeplog")
    for words in ("x/=night shift.csv as night_shift", "cannot be read: broken.", "knows only one: P01_b."):
        assert words in lines


def test_a_day_sleep_is_in_the_ggir_night_that_holds_its_onset(study):
    nights = consumers.ggir_sleeplog(export_bytes(study, "ggir-sleeplog"))["night_shift"]
    naps = consumers.ggir_pairs(export_bytes(study, "ggir-sleeplog"), "nap")["night_shift"]
    slept = [tuple(map(moment, pair)) for pair in BY_DAY]
    assert (nights, naps) == ({march(4): slept[0], march(5): slept[1], march(7): slept[2]}, [slept[3]])
    assert "written as a nap" in warnings(study, "ggir-sleeplog")


def test_a_sleep_that_two_clock_times_cannot_give_is_no_ggir_night(study):
    source = ExportSource(study)
    review = next(review for review in source.reviews if review.name == "P01_a")
    vars(review)["final_nights"] = [replace(review.nights[1], sleep=span("5 14:00", "6 17:00"), naps=(), bed=None)]
    log = b"".join(FORMATS["ggir-sleeplog"].content(source))
    (start, _), (_, end) = consumers.ggir_pairs(log, "nap")["P01_a"]
    assert (consumers.ggir_sleeplog(log)["P01_a"], [(start, end)]) == ({}, spans("5 14:00 to 6 17:00"))


def test_ggir_drops_the_nights_without_sleep_by_its_own_numbers(study):
    def dropped(id, start, **options):
        return consumers.ggir_dropped(export_bytes(study, "ggir-cleaning", **options), id, moment(start))

    assert dropped("P01_a", "4 12:00") == [march(4), march(6), march(7)]
    assert dropped("P01_a", "4 12:00", reviewed_only=True) == [march(4), march(6), march(7), march(9)]
    assert dropped("P01_b", "29 12:00") == []
    assert dropped("night_shift", "5 02:00") == [march(6), march(8)]
    reviewed = consumers.ggir_sleeplog(export_bytes(study, "ggir-sleeplog", reviewed_only=True))
    assert (list(reviewed["P01_a"].values()), reviewed["P01_b"]) == (SLEEPS[:2], {})


def test_pyactigraphy_counts_exactly_the_corrected_epochs_on_the_devices_clock(study):
    files = unzipped(export_bytes(study, "pyactigraphy-diary"))
    subject, states = consumers.pyactigraphy_diary(files["P01_a_diary.csv"], EPOCHS)
    assert (subject, runs_of(states, "NIGHT")) == ("P01_a", SLEEPS)
    assert runs_of(states, "NAP") == spans("5 14:00 to 5 15:00", "7 23:40 to 8 00:20")
    assert runs_of(states, "NOWEAR") == [TRIM, OFF, EXCLUDED, *spans("8 18:00 to 8 18:10")]
    _, states = consumers.pyactigraphy_diary(
        files["P01_b_diary.csv"], minutes(moment("29 12:00"), datetime(2024, 4, 1, 12))
    )
    assert runs_of(states, "NIGHT")[1:2] == spans("30 23:00 to 31 07:00")


def test_pyactigraphy_masks_what_was_not_worn_or_is_left_out(study):
    def masked(**options):
        return consumers.pyactigraphy_mask(
            unzipped(export_bytes(study, "pyactigraphy-mask", **options))["P01_a_mask.csv"], EPOCHS
        )

    always = {epoch for pair in (TRIM, OFF, EXCLUDED, *spans("8 18:00 to 8 18:10")) for epoch in minutes(*pair)}
    assert masked() == always
    assert masked(reviewed_only=True) == always | set(minutes(moment("9 12:00"), moment("10 12:00")))


def test_dpsleeps_table_has_automatic_values_beside_corrected_ones(study):
    files = unzipped(export_bytes(study, "dpsleep"))
    table = files["P01_a_res_foc_qcd.csv"]
    rows = dicts_of(table)
    names = list(rows[0])
    assert (len(names), names[51:]) == (98, [f"{name}_qc" for name in names[4:51]])
    assert consumers.dpsleep_spans(table, march(4), "sleep_start_qc", "sleep_wake_qc") == SLEEPS
    automatic = spans(*(f"{day} 23:00 to {day + 1} 07:00" for day in range(5, 10)))
    assert consumers.dpsleep_spans(table, march(4), "sleep_start", "sleep_wake") == automatic
    naps = consumers.dpsleep_spans(table, march(4), "nap1_str_qc", "nap1_stp_qc")
    assert naps == spans("5 14:00 to 5 15:00", "7 23:40 to 8 00:20")
    night = next(row for row in exported(study) if row["status"] == "edited")
    expected = {
        "reftime": str(1000 * int(datetime(2024, 3, 6, tzinfo=UTC).timestamp())),
        "weekday": "5",
        "sleep_dur": "480",
        "sleep_dur_qc": "390",
        "bed_start_qc": "23:45",
        "bed_dur_qc": "455",
        "sleep_lat_qc": "45",
        "sleep_glat_qc": "20",
        "sleep_eff_qc": "85.7143",
        "sleep_imob_mins_qc": night["immobile_min"],
        "actual_sleep_time_qc": "390",
        "light_mins_qc": "",
    }
    assert {name: rows[2][name] for name in expected} == expected
    assert [row["off_wrist"] for row in rows[:3]] == ["1440", "1020", "0"]
    assert [(row["data_accpt"], row["data_accpt_qc"], row["cmnt_qc"]) for row in rows[2:5]] == [
        ("1", "1", "Edited"),
        ("1", "0", "Excluded"),
        ("1", "0", "No sleep"),
    ]
    reviewed = unzipped(export_bytes(study, "dpsleep", reviewed_only=True))["P01_a_res_foc_qcd.csv"]
    assert consumers.dpsleep_spans(reviewed, march(4), "sleep_start_qc", "sleep_wake_qc") == SLEEPS[:2]


def test_dpsleeps_days_are_local_and_end_at_six(study):
    files = unzipped(export_bytes(study, "dpsleep"))
    table = files["P01_b_res_foc_qcd.csv"]
    assert consumers.dpsleep_spans(table, march(29), "sleep_start_qc", "sleep_wake_qc")[:2] == LOCAL
    assert dicts_of(table)[2]["sleep_dur_qc"] == "480"
    late = dicts_of(files["night_shift_res_foc_qcd.csv"])[2]
    assert [late[name] for name in ("sleep_start", "sleep_wake", "sleep_dur")] == ["13:00", "17:59", "420"]
    assert (late["cmnt"], "cut at 18:00" in warnings(study, "dpsleep")) == ("Times cut at 18:00", True)


def test_actual_sleep_time_loses_the_long_wakings_and_ten_minutes_of_each_run():
    active = np.zeros(200, dtype=bool)
    active[50:58] = True
    assert actual_sleep_min(active) == 200
    active[50:70] = True  # 9 of 10 around each of the minutes 53 to 65
    assert actual_sleep_min(active) == 200 - 13 - 2 * 10


def test_bids_events_count_seconds_from_the_files_start_and_the_sidecar_describes_them(study):
    files = unzipped(export_bytes(study, "bids"))
    assert all(re.fullmatch(r"(sub-[A-Za-z0-9]+)/(ses-\d)/beh/\1_\2_task-sleep_events\.(tsv|json)", n) for n in files)
    path = "sub-P01/ses-1/beh/sub-P01_ses-1_task-sleep_events"
    events, sidecar = dicts_of(files[f"{path}.tsv"], "\t"), json.loads(files[f"{path}.json"])
    found = {}
    for event in events:
        start = EPOCHS[0] + timedelta(seconds=int(event["onset"]))
        found.setdefault(event["trial_type"], []).append((start, start + timedelta(seconds=int(event["duration"]))))
        assert all(cell in (*sidecar[name]["Levels"], "n/a") for name, cell in list(event.items())[2:])
    assert [found[kind] for kind in ("sleep", "trimmed", "excluded")] == [SLEEPS, [TRIM], [EXCLUDED]]
    assert (found["no_sleep"], list(events[0])[:2]) == (spans("7 12:00 to 8 12:00"), ["onset", "duration"])
    assert events == sorted(events, key=lambda event: int(event["onset"]))
    later = dicts_of(files[f"{path.replace('ses-1', 'ses-2')}.tsv"], "\t")
    assert [(int(each["onset"]) / 3600, each["duration"]) for each in later] == [(h, "28800") for h in (11, 35, 59)]


def test_a_deidentified_dpsleep_table_has_study_days_and_no_timestamp(study):
    rows = dicts_of(unzipped(export_bytes(study, "dpsleep", deidentified=True, keep_ids=True))["P01-2_res_foc_qcd.csv"])
    assert [(row["reftime"], row["day"]) for row in rows[:2]] == [("", "26"), ("", "27")]


def test_file_names_are_safe_and_distinct():
    names = ["a/b", "A_b", "a_b_2", "../..", "-1:<x>?", "\udcff", "é" * 200, "e\u0301" * 200]
    short = "é" * 60
    expected = ["a_b", "A_b_3", "a_b_2", "recording", "1_x_", "recording_2", short, f"{short}_2"]
    assert distinct([safe_name(name) for name in names], "_") == expected


def test_the_autumn_change_twin_names_and_an_excluded_recording(tmp_path):
    autumn = starting_on(
        "2024-10-25", recording([("5 04:30", "5 10:00"), ("6 01:30", "6 10:00")], "4 04:30", "7 04:00")
    )
    for folder in "ab":
        write(tmp_path / folder / "P01.csv", replace(autumn, activity=autumn.activity + (folder == "b")))
    # Its timestamps follow the clock, and so skip an hour.
    spring = write(tmp_path / "007.csv", starting_on("2024-03-30", recording(end="5 12:00")))
    spring.write_text("".join(line for line in spring.read_text().splitlines(True) if "31T01:" not in line))
    (tmp_path / "sleepqc.toml").write_text('timezone = "Europe/London"')
    study = Study(tmp_path)
    decide(study, "007", "exclude_recording", text="Withdrew")
    nights = consumers.ggir_sleeplog(export_bytes(study, "ggir-sleeplog"))
    assert (list(nights), nights["007"]) == (["007", "a_P01", "b_P01"], {})
    assert "comes twice, and GGIR cannot be told which: a/P01, b/P01." in warnings(study, "ggir-sleeplog")
    for words in ("a/P01.csv as a_P01", "drops the nights of 007.", "between 04:00 and 05:00: a/P01, b/P01."):
        assert words in warnings(study, "ggir-cleaning")
    assert "clock of its first row: 007." in warnings(study, "pyactigraphy-mask")
    epochs = minutes(moment("30 12:00"), moment("31 11:00"))
    mask = unzipped(export_bytes(study, "pyactigraphy-mask"))["007_mask.csv"]
    assert consumers.pyactigraphy_mask(mask, epochs) == set(epochs)


def test_a_recording_without_dates_goes_only_to_the_layouts_that_need_none(study):
    source = ExportSource(study)
    review = next(review for review in source.reviews if review.name == "P01_a")
    vars(source)["reviews"] = [replace(review, outcome=replace(review.analysis, dated=False, starts=()))]
    for name in ("ggir-sleeplog", "ggir-cleaning", "pyactigraphy-diary", "pyactigraphy-mask"):
        assert b"P01" not in b"".join(FORMATS[name].content(source))
        assert list(FORMATS[name].warnings(source)) == ["Left out, because the file has no dates: P01_a."]
    ((_, table),) = FORMATS["dpsleep"].files(source)
    _, (_, sidecar) = FORMATS["bids"].files(source)
    assert ({row["reftime"] for row in dicts_of(table)}, b"2024" in sidecar) == ({""}, False)
