"""Validation on small simulated studies whose errors are known, and on the real sleep-lab nights."""

import csv
import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from sleepqc.analysis import pipeline
from sleepqc.analysis.method import Method
from sleepqc.cli import main
from sleepqc.clock import Span, iso
from sleepqc.errors import SleepQCError
from sleepqc.figures.agreement import edge_plot
from sleepqc.figures.agreement_html import report_html
from sleepqc.readers import read
from sleepqc.scorers import SCORERS, score
from sleepqc.scorers.panesar import PANESAR
from sleepqc.study.bulk import accept_counted
from sleepqc.study.study import Study
from sleepqc.validation.methods.run import validate
from sleepqc.validation.reference_data import ReferenceEdges
from sleepqc.validation.references import presses
from sleepqc.validation.references.choices import source_of, study_choices
from sleepqc.validation.rows import having
from sleepqc.validation.unaided import UnaidedAnalysis
from tests.builders import WEEK, at, decide, export_bytes, march, recording, series, span, starting_on, write

SLEEP = WEEK[:4]


def four_nights(sleep=SLEEP, **options):
    return recording(sleep, end="8 12:00", **options)


def in_halves(source):
    return replace(series(np.repeat(source.activity / 2, 2), 30), start=source.start)


def table(path, rows):
    """Rows of a name and two times in March, of which one may be empty."""
    lines = [",".join([name, *(time and iso(at(time)) for time in times)]) for name, *times in rows]
    path.write_text("\n".join(["file,onset,offset", *lines, ""]), "utf-8")
    return path


def compared(folder, reference, scorers=()):
    """CircaCP finds the simulated edges to the minute, but puts a recording's first a minute early."""
    return validate(Study(folder), reference, ["circacp"], scorers)


def errors(result, edge):
    return [pair["error_min"] for pair in having(result.tables["edge_pairs"], edge=edge)]


@pytest.fixture
def folder(tmp_path):
    write(tmp_path / "study" / "P01.csv", four_nights())
    return tmp_path / "study"


def test_nights_are_close_wrong_or_not_found_and_strays_are_reported(folder, tmp_path):
    rows = [
        ("P01.csv", "4 22:29", "5 07:00"),
        ("p01", "6 00:00", "6 07:00"),
        ("P01", "6 23:00", "7 08:01"),
        ("P01", "7 13:00", "7 20:00"),
        ("P01", "7 14:00", "7 15:00"),
        ("P01", "20 23:00", "21 07:00"),
        ("P99", "4 23:00", "5 07:00"),
    ]
    result = compared(folder, table(tmp_path / "nights.csv", rows))
    outcomes = [pair["outcome"] for pair in having(result.tables["edge_pairs"], edge="onset")]
    assert outcomes == ["close", "between", "wrong", "not_found"]
    assert (errors(result, "onset"), errors(result, "offset")) == ([30, -60, 0, None], [0, 0, -61, None])
    assert having(result.tables["night_summary"], nights=4, close_share=0.25, wrong_share=0.5, not_found=1)
    assert having(result.tables["edge_summary"], edge="onset", n=3, median_abs_error=30, bias=-10)
    assert [problem.removeprefix("nights.csv, ")[:36] for problem in result.problems] == [
        "line 8: No recording is called “P99”",
        "line 6: Left out, as line 5 gives th",
        "line 7: It lies outside the recordin",
    ]
    plot = edge_plot(result, "circacp", "onset")
    assert plot["data"][0]["x"] == [22 * 60 + 44, 23.5 * 60, 23 * 60]
    assert plot["data"][0]["customdata"][1] == ["P01", "2024-03-05"]


def test_a_night_off_the_wrist_is_not_found_and_the_report_says_why(tmp_path):
    write(tmp_path / "study" / "P01.csv", four_nights(off=[("7 20:00", "8 10:00")]))
    (path := tmp_path / "t.csv").write_text("participant,onset,wake\nP01,2024-03-07 23:00,2024-03-08 07:00\n")
    result = compared(tmp_path / "study", path)
    assert having(result.tables["night_summary"], nights=1, not_found=1)
    assert "off for most of 1 night" in result.caveats[-1]
    assert edge_plot(result, "circacp", "onset")["data"] == []


def test_no_detector_is_given_presses_or_the_diary(tmp_path, monkeypatch):
    write(tmp_path / "P01.csv", four_nights(presses=["5 23:20", "6 07:10"]))
    entries = "P01,2024-03-05,23:40,06:50\nP01,2024-03-06,,07:05\nP77,2024-03-06,23:00,07:00\n"
    (tmp_path / "diary.csv").write_text(f"id,night,onset,wake\n{entries}")
    study, given = Study(tmp_path), []
    detect = pipeline._detect

    def spy(name, inputs, method):
        given.append(len(inputs.recording.presses) + len(inputs.diary_onsets) + len(inputs.diary_offsets))
        return detect(name, inputs, method)

    monkeypatch.setattr(pipeline, "_detect", spy)
    list(study.reviews(analyse=True))
    assert set(given) == {5}
    given.clear()
    by_diary, by_press = compared(tmp_path, "diary"), compared(tmp_path, "markers")
    assert set(given) == {0}  # and not empty, as it would be if the cached analysis with the reports had been used
    assert (errors(by_diary, "onset"), errors(by_diary, "offset")) == ([-40, None], [10, -5])
    assert having(by_diary.tables["night_summary"], nights=1)  # half an entry gives only its edge
    assert any("P77" in problem for problem in by_diary.problems)
    assert having(by_press.tables["night_summary"], nights=1, close=1, edges=8, edges_unmatched=6, presses_unmatched=0)


def test_the_latest_press_within_three_hours_is_the_onset_and_the_earliest_the_offset():
    pressed = np.array([at(time) for time in ("4 22:55", "5 02:00", "5 02:01", "5 03:59", "5 06:30", "5 07:00")])
    assert presses.matching(span("4 23:00", "5 07:00"), pressed) == ReferenceEdges(at("5 02:00"), at("5 06:30"))
    assert presses.matching(span("4 19:54", "5 10:01"), pressed) == ReferenceEdges(None, None)
    assert presses.usable(pressed, span("4 21:30", "5 08:15")).tolist() == pressed[1:5].tolist()


def test_only_nights_that_a_person_saw_are_a_reference(folder):
    study = Study(folder)
    with pytest.raises(SleepQCError, match="Nobody has accepted"):
        compared(folder, "reviewed")
    decide(study, "P01", "accept", march(5))
    decide(study, "P01", "no_sleep", march(6))
    waiting = study.review(study.entries["P01"], analyse=True).nights[-1]
    accept_counted(study, {"P01": [waiting.sleep]}, "RA")
    assert study.review(study.entries["P01"]).nights[-1].status == "bulk_accepted"
    result = compared(folder, "reviewed")
    assert {pair["night"] for pair in result.tables["edge_pairs"]} == {"2024-03-05"}
    assert "started from a detector's proposal" in result.caveats[1]


def test_excluded_recordings_are_left_out_and_counted_and_their_rows_are_no_problem(folder, tmp_path):
    write(folder / "P02.csv", four_nights())
    rows = [(name, f"{day} 23:00", f"{day + 1} 07:00") for name in ("P01", "P02") for day in (5, 6)]
    nights, study = table(tmp_path / "t.csv", rows), Study(folder)
    (folder / "P02.hypnogram.csv").write_text("timestamp,stage\n2024-03-05 23:00:00,W\n2024-03-05 23:00:30,N1\n")
    decide(study, "P02", "exclude_recording", text="Withdrew")
    decide(study, "P01", "exclude", march(6), text="Ill")
    result, said = compared(folder, nights), "in 1 recording (1 excluded recording left out)"
    assert {pair["recording"] for pair in result.tables["edge_pairs"] + result.tables["night_pairs"]} == {"P01"}
    assert (result.problems, result.tables["night_summary"][0]["nights"]) == ([], 2)
    assert "Reviewers excluded 1 night of the reference. Such nights are still counted" in result.caveats[-1]
    assert f"{said}</h1>".encode() in report_html(result)
    words = ["validate", str(folder), "--reference", str(nights), "--detector", "circacp"]
    assert said in CliRunner().invoke(main, words).stdout
    assert json.loads(CliRunner().invoke(main, [*words, "--json"]).stdout)["excluded_recordings"] == 1
    with pytest.raises(SleepQCError, match=r"without 1 excluded recording\..*P01.hypnogram.csv.$"):
        compared(folder, folder / "P02.hypnogram.csv")


def test_the_vendors_sleep_intervals_are_a_reference_and_then_no_baseline(shared, tmp_path):
    source = shutil.copy(next((shared / "studies").glob("*/**/C1022_*")), tmp_path)
    write(tmp_path / "plain.csv", four_nights())
    assert "vendor" not in study_choices(Study(tmp_path))
    result, marked = compared(tmp_path, "vendor"), read(Path(source)).intervals.sleep
    assert (result.recordings, list(result.methods)) == (1, ["circacp"])
    onsets = [pair["reference"] for pair in having(result.tables["edge_pairs"], edge="onset")]
    assert onsets == [iso(night.start) for night in marked if night.seconds > 3 * 3600]
    assert not any("baseline" in caveat for caveat in result.caveats)
    assert "vendor-sleep" in compared(tmp_path, "markers").methods
    list((study := Study(tmp_path)).reviews(analyse=True))
    assert (study_choices(study)["vendor"].amount, source_of(study, "vendor")) == (f"{len(onsets)} nights", "vendor")


def test_local_times_and_the_nights_export_line_up_after_a_clock_change(tmp_path):
    folder = tmp_path / "study"
    write(folder / "P01.csv", starting_on("2024-10-25", four_nights()))
    (folder / "sleepqc.toml").write_text('timezone = "Europe/Berlin"')
    rows = "P01,2024-10-26 23:00,2024-10-27 06:00\nP01,2024-10-27T21:00Z,2024-10-28T05:00Z\n"
    (typed := tmp_path / "typed.csv").write_text(f"recording,onset,offset\n{rows}")
    result = compared(folder, typed)
    assert errors(result, "onset") + errors(result, "offset") == [0] * 4

    (exported := tmp_path / "nights.csv").write_bytes(export_bytes(Study(folder)))
    result = validate(Study(folder), exported, ["consensus"], [])
    assert errors(result, "onset") + errors(result, "offset") == [0] * 8
    assert "No person has looked at 4" in result.caveats[1]


def test_a_night_is_sleep_and_the_rest_of_its_day_is_wake_unless_the_watch_is_off(tmp_path):
    write(tmp_path / "study" / "P01.csv", four_nights(off=[("5 14:00", "5 15:00")]))
    result = compared(tmp_path / "study", table(tmp_path / "t.csv", [("P01", "5 23:30", "6 07:10")]))
    minutes = {"true_sleep": 450, "false_sleep": 30, "false_wake": 10, "true_wake": 1440 - 60 - 490}
    assert having(result.tables["epoch_summary"], **{cell: 2 * count for cell, count in minutes.items()})
    assert having(result.tables["night_pairs"], tst_min=450, reference_tst_min=460)


@pytest.mark.parametrize("name", [name for name in SCORERS if name != "vanhees"])
def test_a_scorers_margin_is_positive_exactly_where_it_finds_sleep(name):
    scores = score(in_halves(four_nights()) if name in PANESAR else four_nights(), name)
    assert set(scores.asleep[scores.margin > 0]) == {1}
    assert set(scores.asleep[scores.margin < 0]) == {0}


@pytest.mark.parametrize("rescore", [False, True])
def test_actiware_is_judged_on_the_scores_that_the_study_uses_even_beside_a_gap(tmp_path, rescore):
    source = four_nights(missing=[("6 02:00", "6 02:10")])
    write(tmp_path / "P01.csv", source)
    study = Study(tmp_path)
    judged = UnaidedAnalysis(study, next(study.reviews())).scored("actiware")[rescore].scores.by_minute()
    used = pipeline.analyse(source, Method.checked(None, {"scoring": {"scorer": "actiware", "rescore": rescore}}))
    np.testing.assert_array_equal(judged.values, used.signals.scored.values)
    assert np.isnan(judged.within(span("6 01:00", "6 03:00")).values).sum() == 1 + 10 + 1


@pytest.mark.slow
def test_the_angle_rule_on_a_real_hypnogram_equals_a_plain_join_and_scikit_learn(shared, tmp_path):
    from sklearn import metrics

    for path in (shared / "raw" / "psg").glob("p020*"):
        shutil.copy(path, tmp_path)
    study = Study(tmp_path)
    result, blind = validate(study, tmp_path), UnaidedAnalysis(study, next(study.reviews()))
    scores = score(blind.recording, "vanhees")
    stages = pd.read_csv(tmp_path / "p020.hypnogram.csv", parse_dates=["timestamp"]).dropna()
    middles = stages.timestamp.to_numpy("datetime64[s]").astype(int) + 15
    worn = [not any(off.holds(time) for off in blind.analysis.wear.not_worn) for time in middles]
    epochs = (middles - scores.start) // 5
    both = pd.DataFrame({"called": scores.asleep, "margin": scores.margin}).reindex(epochs)
    both = both.assign(truth=(stages.stage != "W").to_numpy())[worn].dropna()
    (row,) = having(result.tables["epoch_summary"], method="vanhees", epochs=len(both))
    assert row["kappa"] == pytest.approx(metrics.cohen_kappa_score(both.truth, both.called == 1))
    assert row["auc"] == pytest.approx(metrics.roc_auc_score(both.truth, both.margin), abs=1e-4)
    assert having(result.tables["night_pairs"], method="wacsaw")[0]["waso_min"] > 0
    assert "circacp" not in result.methods
    assert any("CircaCP found no night" in line for line in result.left_out)


def test_the_command_writes_tables_that_stay_text_and_are_not_taken_for_recordings(tmp_path):
    folder, night = tmp_path / "study", span("5 22:00", "6 08:00")
    write(folder / "=1+1.csv", four_nights())
    asleep = Span(at("5 23:10"), at("6 07:00"))
    epochs = [f"{iso(time)},{'N2' if asleep.holds(time) else 'W'}\n" for time in range(night.start, night.end, 30)]
    for name in ("=1+1_night2.hypnogram.csv", "<b>x.hypnogram.csv"):
        (folder / name).write_text("timestamp,stage\n" + "".join(epochs))
    options = ["--reference", folder, "--detector", "circacp", "--scorer", "sadeh", "--out", folder / "out", "--json"]
    run = CliRunner().invoke(main, ["validate", str(folder), *map(str, options)], catch_exceptions=False)

    summary = json.loads(run.stdout)
    assert [row["median_abs_error"] for row in summary["edge_summary"]] == [10, 0]
    assert {row["method"] for row in summary["epoch_summary"]} == {"circacp", "sadeh", "sadeh-rescored"}
    assert "<b>x.hypnogram.csv: No recording has this name." in run.stderr
    assert "&lt;b&gt;x.hypnogram" in (folder / "out" / "agreement_report.html").read_text("utf-8")
    rows = list(csv.DictReader((folder / "out" / "agreement_epoch_pairs.csv").read_text("utf-8").splitlines()))
    assert (len(rows), rows[0]["recording"], rows[0]["timestamp"]) == (1200, "'=1+1", "2024-03-05T22:00:00")
    assert [sum(row[column] == "1" for row in rows) for column in ("reference", "circacp")] == [940, 960]
    study = Study(folder)
    assert (list(study.entries), study.diaries) == (["=1+1"], {})
    assert list(study_choices(study)) == ["hypnograms", "diary", "markers", "reviewed"]
    assert study_choices(study)["hypnograms"].amount == "2 files"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["markers"], "No recording has a button press"),
        (["vendor"], "No recording has sleep or rest intervals"),
        (["dairy"], "dairy: There is no such file or folder. Give markers, diary, reviewed, vendor, or a path."),
        (["markers", "--scorer", "sade"], "There is no scorer called sade"),
    ],
)
def test_a_refusal_is_one_line(tmp_path, options, message):
    run = CliRunner().invoke(main, ["validate", str(tmp_path), "--reference", *options], catch_exceptions=False)
    assert (run.exit_code, run.stdout, run.stderr.count("\n")) == (1, "", 1)
    assert message in run.stderr


def test_the_page_can_choose_only_among_the_studys_own_files(tmp_path):
    (folder := tmp_path / "study").mkdir()
    rows = [("P01", "4 23:00", "5 07:00")]
    outside, inside = table(tmp_path / "outside.csv", rows), table(folder / "scored.csv", rows)
    study = Study(folder)
    assert source_of(study, "table:scored.csv") == inside.resolve()
    for key in ("table:../outside.csv", f"table:{outside}", str(outside)):
        with pytest.raises(SleepQCError, match="no longer in the study's folder"):
            source_of(study, key)
