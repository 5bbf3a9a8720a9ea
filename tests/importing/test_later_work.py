import pytest
from click.testing import CliRunner
from flask import Blueprint, Flask

from sleepqc.cli import main
from sleepqc.dashboard.recording.tabs.history import history_rows
from sleepqc.dashboard.study import import_dialog
from sleepqc.dashboard.watch import Watch
from sleepqc.errors import SleepQCError
from sleepqc.importing.preview import CHANGED, NO_REVISION, apply
from sleepqc.study import second_review
from tests.builders import WEEK, at, decide, exported, march, night_of, recording, span, starting_on, write
from tests.importing.import_kit import (
    corrected,
    four_nights,
    imported,
    nights,
    only_why,
    previewed,
    saved,
    study_in,
    told,
)
from tests.two_reviewers import score, sign_off

LATER = {5: {"onset": "23:30"}}
BARE = ["recording", "night", "onset", "offset", "status"]


@pytest.fixture
def study(tmp_path):
    return study_in(tmp_path)


def review_of(study):
    return study.review(study.entries["P01"], analyse=True)


def test_a_row_is_one_step_of_the_history_and_of_undo(study):
    before = nights(study)
    cells = {"onset": "23:30", "in_bed": "23:00", "out_of_bed": "7:15", "reason": "Diary", "note": "Checked"}
    imported(study, corrected(exported(study), {5: cells}))
    (row,) = history_rows(study, review_of(study))
    assert [row[each] for each in ("reviewer", "action", "reason", "new")] == [
        "Ida",
        "Imported",
        "Diary (imported from fixed.csv, line 3)",
        "Onset: 23:30\nStatus: edited\nIn bed: 23:00\nUp: 07:15\nNote: Checked",
    ]
    decide(study, "P01", "undo")
    assert nights(study) == before


def test_later_work_is_kept_unless_it_is_overruled(study):
    rows = exported(study)
    decide(study, "P01", "move", march(5), "Ann", edge="offset", time=at("6 08:00"))
    assert previewed(study, rows).findings == []
    found = imported(study, corrected(rows, LATER))
    assert only_why(found, "conflict") == "Ann has changed this night since the export."
    assert told(found)[0][2] == "23:00 to 08:00 (9 h) > 23:30 to 07:00 (7 h 30 min)"
    imported(study, corrected(rows, {5: {"note": "Only this"}}), overruled={3})
    assert night_of(review_of(study), 5).sleep == span("5 23:00", "6 08:00")
    imported(study, corrected(rows, LATER), overruled={3})
    assert night_of(review_of(study), 5).sleep == span("5 23:30", "6 07:00")


def test_without_a_revision_any_night_with_work_is_a_conflict(study):
    rows = exported(study)
    decide(study, "P01", "no_sleep", march(5), "Ann")
    found = previewed(study, corrected(rows, {4: {"status": "accepted"}}, BARE[:2] + BARE[4:]))
    assert [each[:2] for each in told(found)] == [("2024-03-05", "conflict"), ("2024-03-04", "change")]
    assert found.notices == [NO_REVISION]


def test_old_automatic_times_are_no_corrections(study):
    rows = exported(study)
    write(study.root / "P01.csv", recording([WEEK[0], ("6 01:00", "6 07:00"), *WEEK[2:4]], end="8 12:00"))
    study.refresh()
    assert previewed(study, rows).findings == []
    assert "automatic times have changed" in only_why(previewed(study, corrected(rows, LATER)), "conflict")
    assert "may have" in only_why(previewed(study, corrected(rows, columns=[*BARE, "duration_min"])), "conflict")


@pytest.mark.parametrize(("before", "kind"), [(None, "conflict"), ("Asia/Tokyo", "refused")])
def test_a_new_time_zone_moves_no_night(tmp_path, before, kind):
    study = study_in(tmp_path, source=starting_on("2024-03-30", four_nights()), zone=before)
    review = review_of(study)
    decide(study, "P01", "move", review.nights[2].date, time=review.nights[2].sleep.start + 600)
    rows = exported(study)
    study.change_settings(timezone="Europe/London")
    assert previewed(study, rows).findings == []
    assert previewed(study, corrected(rows, columns=[*BARE, "revision"])).changes == 0
    assert "time zone" in only_why(previewed(study, corrected(rows, {1: {"offset": "09:00"}})), kind)


def test_a_diarys_bed_times_become_a_reviewers_only_if_changed(study):
    def diary(in_bed):
        row = f"P01,2024-03-05 {in_bed},2024-03-05 23:00,2024-03-06 07:00,2024-03-06 07:20"
        (study.root / "diary.csv").write_text(f"id,in_bed,onset,offset,out_of_bed\n{row}\n")
        study.refresh()

    diary("22:30")
    rows = exported(study)
    assert (rows[1]["bed_source"], previewed(study, rows).findings) == ("diary", [])
    assert "none > 22:00 to 07:20" in told(previewed(study, corrected(rows, {5: {"in_bed": "22:00"}})))[0]
    diary("22:40")
    assert "diary that has changed" in only_why(previewed(study, rows), "conflict")


def test_naps_that_were_exported_by_another_analysis_are_not_brought_back(study):
    rows = corrected(exported(study), {5: {"nap_times": "14:00/14:40", "nap_min": "40"}})
    assert "earlier analysis" in only_why(previewed(study, rows), "conflict")


def test_a_z_means_nothing_in_a_study_without_a_zone(study):
    found = previewed(study, corrected(exported(study), {5: {"onset": "2024-03-05T23:30:00Z"}}))
    assert told(found)[0][2].endswith("> 23:30 to 07:00 (7 h 30 min)")


def test_nothing_is_applied_if_any_recording_changed_after_the_preview(tmp_path):
    study = study_in(tmp_path, "P01", "P02")
    found = previewed(study, corrected(exported(study), LATER))
    decide(study, "P02", "accept", march(7))
    with pytest.raises(SleepQCError, match=CHANGED):
        apply(study, found)
    assert study.actions(study.entries["P01"]) == []


def test_blindness_sign_off_and_adjudication_hold(study):
    second_review.assign(study, ["P01"], "Ben", "Ann")
    with pytest.raises(SleepQCError, match="first reviewers' decisions"):
        previewed(study, exported(study), reviewer="ben")
    score(study, "P01", "Ben", 5, "6 02:00", "6 07:00")
    for name in ("Ann", "Ben"):
        sign_off(study, "P01", name)
    found = imported(study, corrected(exported(study), LATER | {6: {"onset": "23:30"}}))
    assert "signed off by Ann" in found.findings[0].why
    wanted = ("final_decision", "onset", "first_onset")
    assert [exported(study)[1][each] for each in wanted] == [
        "adjudicated",
        "2024-03-05T23:30:00",
        "2024-03-05T23:00:00",
    ]


def test_the_command_previews_unless_told_to_apply(study):
    arguments = ["import", str(study.root), str(saved(study, corrected(exported(study), LATER))), "--reviewer", "Ida"]
    result = CliRunner().invoke(main, arguments)
    assert result.stdout.splitlines() == [
        "Line 3, P01, 2024-03-05.",
        "    Sleep: 23:00 to 07:00 (8 h) -> 23:30 to 07:00 (7 h 30 min)",
        "    Status: not reviewed -> edited",
        "1 night to change, 0 conflicts skipped, 0 rows refused, 3 unchanged.",
    ]
    assert not study.log.path.exists()
    assert CliRunner().invoke(main, [*arguments, "--apply"]).exit_code == 0
    assert night_of(review_of(study), 5).reviewer == "Ida"


def test_the_route_applies_only_what_it_showed_and_keeps_no_file(study, common_cache):
    server, routes = Flask(__name__), Blueprint("api", __name__)
    routes.register_error_handler(SleepQCError, lambda error: {"refused": str(error)})
    import_dialog.register(routes, study, Watch(study))
    server.register_blueprint(routes)
    content = saved(study, corrected(exported(study), LATER)).read_bytes()

    def post(data=content, **query):
        return server.test_client().post("/import", data=data, query_string={"name": "mine.csv", **query}).json

    digest = post()["digest"]
    assert post(content.replace(b"23:30", b"23:40"), apply=digest) == {"refused": CHANGED}
    assert post(b"")["refused"].startswith("mine.csv: ")
    assert post(apply=digest) == {"message": "Imported: 1 night changed."}
    assert post(apply=digest) == {"refused": CHANGED}
    assert sorted(path.name for path in study.root.iterdir()) == [".sleepqc", "P01.csv"]
    assert list(common_cache.glob("import-*")) == []
