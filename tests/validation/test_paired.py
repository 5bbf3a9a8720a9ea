"""Between reviewers, and automatic against corrected, on nights whose differences are written out."""

import csv
import json
from datetime import date

import numpy as np
import pytest
from click.testing import CliRunner

from sleepqc.cli import main
from sleepqc.clock import DAY, MINUTE
from sleepqc.figures.agreement import paired_plots
from sleepqc.stats.icc import icc
from sleepqc.study import second_review
from sleepqc.study.bulk import accept_counted
from sleepqc.study.study import Study
from sleepqc.validation.reviewers.comparisons import COMPARISONS
from sleepqc.validation.reviewers.paired import Agreement, measure_rows
from sleepqc.validation.reviewers.progress import Progress, who_adjudicates
from sleepqc.validation.reviewers.wording import summarise
from sleepqc.validation.rows import having
from tests.builders import at, night_of, recording, span, starting_on, write
from tests.two_reviewers import act, four_nights, score, sign_off, study_of


@pytest.fixture
def study(tmp_path):
    study = study_of(tmp_path, "P01", "P02")
    second_review.assign(study, ["P01"], "Ben", "Ann")
    return study


def between(study):
    return COMPARISONS["reviewers"](study)


def cells(rows, name):
    return [row[name] for row in rows]


def test_onsets_either_side_of_midnight_are_minutes_apart_and_adjudication_changes_nothing(study):
    onsets = {4: ("4 23:50", "5 00:10"), 5: ("6 00:40", "6 00:10"), 6: ("6 23:00", "6 23:31")}
    for day, (first, other) in onsets.items():
        score(study, "P01", "Ann", day, first, f"{day + 1} 07:00")
        score(study, "P01", "Ben", day, other, f"{day + 1} 07:00")
    act(study, "P01", "Ann", "accept", 7)
    before = between(study)
    (onset,) = having(before.measures, measure="onset")
    assert cells(before.nights, "onset_difference_min") == [20, -30, 31]
    assert (onset["bias"], onset["within_share"]) == (7, 2 / 3)
    assert onset["icc"] == pytest.approx(icc(np.array([[-10.0, 10], [40, 10], [-60, -29]])).value)
    assert having(before.measures, measure="duration", bias=-7)
    assert having(before.summary, nights=3, agree=2, changed=3, verdict_kappa=None, minutes=3 * 1440)

    act(study, "P01", "Cy", "use_second", 6)
    after = between(study)
    assert (after.measures, after.summary) == (before.measures, before.summary)
    assert cells(after.nights, "adjudicated") == [0, 0, 1]
    assert COMPARISONS["corrections"](study).nights[2]["final_onset"] == "2024-03-06T23:31:00"


def test_a_day_sleepers_offsets_either_side_of_noon_are_minutes_apart(tmp_path):
    write(tmp_path / "P01.csv", recording([(f"{d} 05:00", f"{d} 12:00") for d in (5, 6, 7, 8)], "4 20:00", "8 20:00"))
    study = Study(tmp_path)
    second_review.assign(study, ["P01"], "Ben", "Ann")
    nights = [night for night in study.review(study.entries["P01"], analyse=True).nights if night.sleep]
    for night, ends in zip(nights, [("11:50", "12:10"), ("12:30", "12:20"), ("11:00", "11:20")], strict=False):
        for who, end in zip(("Ann", "Ben"), ends, strict=True):
            day = 4 + (night.sleep.end - at("4 00:00")) // DAY
            act(study, "P01", who, "move", night.date, edge="offset", time=at(f"{day} {end}"))
    (offset,) = having(between(study).measures, measure="offset", bias=10)
    assert offset["icc"] == pytest.approx(icc(np.array([[-10.0, 10], [30, 20], [-60, -40]])).value)


def test_edges_either_side_of_a_clock_change_differ_by_the_time_that_elapsed(tmp_path):
    (tmp_path / "sleepqc.toml").write_text('timezone = "Europe/London"')
    write(tmp_path / "P01.csv", starting_on("2024-03-29", four_nights()))
    study = Study(tmp_path)
    second_review.assign(study, ["P01"], "Ben", "Ann")
    for who, time in (("Ann", "6 00:50"), ("Ben", "6 01:10")):
        act(study, "P01", who, "move", date(2024, 3, 30), time=at(time) + 25 * DAY)
    (night,) = between(study).nights
    assert (night["first_onset"], night["second_onset"]) == ("2024-03-31T00:50:00+00:00", "2024-03-31T02:10:00+01:00")
    assert (night["onset_difference_min"], night["agree"], night["first_offset_clock_min"]) == (20, 1, 8 * 60)


def test_kappas_count_naps_as_sleep_each_minute_once_and_no_excluded_day(study):
    score(study, "P01", "Ann", 4, "4 23:00", "5 12:30")
    score(study, "P01", "Ben", 4, "4 23:00", "5 07:00")
    score(study, "P01", "Ann", 5, "5 23:00", "6 07:00")
    score(study, "P01", "Ben", 5, "5 23:00", "6 07:00")
    act(study, "P01", "Ben", "nap", 5, span=span("5 15:00", "5 15:40"))
    score(study, "P01", "Ann", 6, "6 23:00", "7 07:00")
    act(study, "P01", "Ben", "no_sleep", 6)
    for who in ("Ann", "Ben"):
        act(study, "P01", who, "exclude", 7, text="Ill")
    result = between(study)
    assert cells(result.nights, "only_first_asleep_min") == [330, 0, 480, None]
    assert cells(result.nights, "only_second_asleep_min") == [0, 40, 0, None]
    assert cells(result.nights, "both_awake_min") == [660, 1440 - 30 - 520, 960, None]
    (whole,), chance = result.summary, (1770 * 1000 + 2550 * 3320) / 4320**2
    assert (whole["minutes"], whole["agree"]) == (3 * 1440, 1)
    assert whole["minute_kappa"] == pytest.approx((3470 / 4320 - chance) / (1 - chance))
    assert whole["verdict_kappa"] == pytest.approx((3 / 4 - 7 / 16) / (1 - 7 / 16))


def test_the_headline_and_the_tables_say_that_naps_count(study):
    for day in (4, 5, 6):
        for who in ("Ann", "Ben"):
            act(study, "P01", who, "accept", day)
    act(study, "P01", "Ben", "nap", 5, span=span("5 15:00", "5 15:40"))
    act(study, "P01", "Ben", "nap", 6, span=span("6 15:00", "6 15:30"))
    result = between(study)
    assert (cells(result.nights, "second_nap_min"), cells(result.nights, "only_naps_differ")) == (
        [0, 40, 30],
        [0, 1, 0],
    )
    (verdict,) = summarise(result).verdicts
    assert "2 of 3 nights" in verdict
    assert verdict.endswith("total of naps within 30 min. On 1 night, only the naps differ.")
    assert ["The day's naps: their total within 30 min", "3 nights", "66.7%", "–"] in summarise(result).tables[1].rows


def test_an_excluded_recording_is_no_disagreement_and_both_comparisons_say_what_became_of_it(study):
    second_review.assign(study, ["P02"], "Ben", "Ann")
    for name in ("P01", "P02"):
        for who in ("Ann", "Ben"):
            act(study, name, who, "accept", 5)
    act(study, "P02", "Ann", "exclude_recording", text="Withdrew")
    assert having(between(study).summary, recordings=1, nights=1, agree=1)
    assert summarise(between(study)).caveats[-1] == "Left out: 1 excluded recording."
    assert "in 1 excluded recording count as Excluded" in summarise(COMPARISONS["corrections"](study)).caveats[1]


def test_nights_that_nobody_saw_are_left_out_and_each_pair_of_reviewers_has_its_figures(study):
    second_review.assign(study, ["P02"], "Cy", "Ann")
    accept_counted(study, {"P01": [night_of(study.review(study.entries["P01"]), 5).sleep]}, "Ann")
    act(study, "P01", "Ann", "trim_end", 7, span=span("7 12:00", "8 12:00"))
    act(study, "P01", "Ann", "accept", 6)
    sign_off(study, "P01", "Ben")
    for day, who in ((5, "Ann"), (6, "ann")):
        act(study, "P02", who, "accept", day)
        act(study, "P02", "Cy", "accept", day)
    list(study.reviews(analyse=True))
    result = between(study)
    pairs = [(row["first_reviewer"], row["second_reviewer"], row["nights"]) for row in result.summary]
    assert pairs == [(None, None, 3), ("Ann", "Ben", 1), ("Ann", "Cy", 2)]
    for summary in map(summarise, (result, COMPARISONS["corrections"](study))):
        assert summary.caveats[-1].endswith(
            "1 night accepted in bulk and 1 night trimmed from a recording or excluded with it."
        )
    assert summarise(result).caveats[0].endswith("Neither changed any.")
    assert [row[:3] for row in summarise(result).tables[-1].rows] == [["Ann", "Ben", "1"], ["Ann", "Cy", "2"]]


def test_corrections_need_no_second_review_and_tell_the_outcomes_apart(tmp_path):
    write(tmp_path / "P01.csv", recording(off=[("9 13:00", "10 11:00")]))
    study = Study(tmp_path)
    auto = night_of(act(study, "P01", "Ann", "accept", 4), 5).auto
    act(study, "P01", "Ann", "move", 5, time=auto.start + 40 * MINUTE)
    act(study, "P01", "Ann", "no_sleep", 6)
    act(study, "P01", "Ann", "exclude", 7, text="Ill")
    act(study, "P01", "Ann", "add", 9)
    result = COMPARISONS["corrections"](study)
    assert cells(result.nights, "outcome") == ["unchanged", "edited", "no_sleep", "excluded", "added"]
    assert having(result.summary, nights=5, edited_share=0.2, added=1)
    assert [(row["n"], row["bias"]) for row in having(result.measures, measure="duration")] == [(2, -20), (1, -40)]
    assert paired_plots(result)["duration"]["data"][0]["y"] == [0, -40]


def test_a_plot_of_thousands_of_nights_drops_hidden_points_and_keeps_the_outlier():
    night = {"recording": "P01", "participant": "P01", "night": "2024-03-05", "auto_duration_min": 480}
    night |= {"auto_onset_clock_min": 1380, "auto_offset_clock_min": 420, "offset_difference_min": 0}
    nights = [night | {"onset_difference_min": x, "duration_difference_min": -x} for x in [0] * 2500 + [200]]
    result = Agreement("corrections", ("auto", "final"), nights, measure_rows(nights, "auto", 30), [], 0, 0, 0)
    plot = paired_plots(result)["onset"]
    assert (plot["data"][0]["y"], plot["layout"]["title"]["text"]) == ([0, 200], "Onset, n = 2,501")


def test_each_viewer_is_told_who_may_adjudicate(study):
    def seen_by(who):
        progress = Progress.of(study.seen_by(who).review(study.entries["P01"]))
        return progress.open, progress.barred, " ".join(who_adjudicates([progress]))

    act(study, "P01", "Ann", "accept", 5)
    act(study, "P01", "Ben", "no_sleep", 5)
    assert seen_by("Cy") == (1, 0, "")
    assert seen_by("Ann")[:2] == (0, 1)
    assert "sign off your review of 1 recording. A third person" in seen_by("Ann")[2]
    sign_off(study, "P01", "Ann")
    assert seen_by("Ann") == (1, 0, "")
    assert "have both signed off" in seen_by("Ben")[2]
    sign_off(study, "P01", "Ben")
    assert seen_by("Ben") == (1, 0, "")


def run(*words):
    return CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)


def test_the_commands_send_list_compare_and_withdraw(tmp_path):
    study, out = study_of(tmp_path, "=1+1", "P02"), tmp_path / "out"
    assert "No night to compare" in run("agreement", tmp_path).stdout
    assert run("second-review", tmp_path, "--reviewer", "Ben", "=1+1").stdout == "=1+1\n"
    assert run("second-review", tmp_path, "--reviewer", "Cy", "--sample", 50, "--seed", 7).stdout == "P02\n"
    for day, minute in ((4, 40), (5, 50), (6, 55), (7, 59)):
        score(study, "=1+1", "Ann", day, f"{day} 23:00", f"{day + 1} 07:00")
        score(study, "=1+1", "Ben", day, f"{day} 23:{minute}", f"{day + 1} 07:00")
    listed = run("second-review", tmp_path, "--list").stdout
    assert "4 to adjudicate" in listed
    assert "50% sample with seed 7: 1 of 1 recording" in listed

    assert "agree on 0 of 4 nights" in run("agreement", tmp_path).stdout
    summary = json.loads(run("agreement", tmp_path, "--json", "--out", out).stdout)
    assert cells(summary["reviewers"]["measures"], "bias") == [51, 0, -51]
    rows = list(csv.DictReader((out / "agreement_reviewers_nights.csv").read_text("utf-8").splitlines()))
    assert (rows[0]["recording"], rows[0]["onset_difference_min"]) == ("'=1+1", "40")
    assert (list(Study(tmp_path).entries), Study(tmp_path).diaries) == (["=1+1", "P02"], {})

    run("second-review", tmp_path, "--withdraw", "=1+1", "P02")
    run("agreement", tmp_path, "--out", out)
    assert {path.name.split("_")[1] for path in out.iterdir()} == {"corrections"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "Give --reviewer NAME"),
        (["--reviewer", "Ben"], "Give --reviewer NAME"),
        (["--reviewer", "Ben", "--sample", "10", "P01"], "Give --reviewer NAME"),
        (["--withdraw", "--sample", "10"], "Give --reviewer NAME"),
        (["--reviewer", "Ben", "--seed", "3", "P01"], "--seed goes with --sample"),
        (["--reviewer", "Ben", "--sample", "0"], "above 0%"),
        (["--withdraw", "P01"], "no recording called P01"),
    ],
)
def test_a_refusal_is_one_line(tmp_path, options, message):
    refused = run("second-review", tmp_path, *options)
    assert (refused.exit_code, refused.stdout, refused.stderr.count("\n")) == (1, "", 1)
    assert message in refused.stderr
