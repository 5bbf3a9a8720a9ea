"""Whatever Ann decides in a recording that Ben reviews blind, the Agreement page answers Ben in the same bytes."""

import time

import pytest
from dash import Dash, html

from sleepqc.dashboard.agreement import page as agreement
from sleepqc.dashboard.agreement.job import NOW_BLIND, Comparisons
from sleepqc.exports.tables.agreement import PAIRED_FILES
from sleepqc.review.blinding import blind_notice
from sleepqc.study import second_review
from sleepqc.validation.methods.run import validate
from tests.builders import span
from tests.two_reviewers import act, score, sign_off, study_of

FINDINGS = ("agreement-reviewers.children", "agreement-corrections.children", "assigned-grid", "agreement-more")


@pytest.fixture
def study(tmp_path):
    study = study_of(tmp_path, "P01", "P02")
    act(study, "P02", "Ann", "accept", 5)
    return study


def test_no_tab_or_download_changes_for_ben_until_both_have_signed_off(study):
    app = Dash(__name__, suppress_callback_exceptions=True)
    app.layout = html.Div()
    agreement.register(app, study)
    client = app.server.test_client()

    def answer(part):
        ((key, callback),) = [(key, each) for key, each in app.callback_map.items() if part in key]
        outputs = callback["output"]
        named = [each.to_dict() for each in outputs] if isinstance(outputs, list) else outputs.to_dict()
        call = {"output": key, "outputs": named, "inputs": callback["inputs"], "state": callback["state"]}
        response = client.post("/_dash-update-component", json=call)
        assert response.status_code == 200
        return response.text

    def seen_by(who):
        study.viewer = who
        return [*map(answer, FINDINGS), *(client.get(f"/agreement-tables/{file}").text for file in PAIRED_FILES)]

    second_review.assign(study, ["P01"], "Ben", "Ann")
    sign_off(study, "P01", "Ben")
    blind, open_before = seen_by("Ben"), seen_by("Cy")
    assert all("Left out: 1 recording for which you are the second reviewer" in tab for tab in blind[:2])

    score(study, "P01", "Ann", 5, "5 21:13", "6 07:00")
    act(study, "P01", "Ann", "no_sleep", 6)
    act(study, "P01", "Cy", "use_first", 6)
    act(study, "P01", "Ann", "off_wrist", 7, span=span("7 13:00", "7 15:00"))
    assert seen_by("ben") == blind
    assert all(now != before for now, before in zip(seen_by("Cy"), open_before, strict=True))
    act(study, "P01", "Ann", "exclude_recording", text="Wrong wrist")
    assert seen_by("Ben") == blind

    act(study, "P01", "Ann", "include_recording")
    sign_off(study, "P01", "Ann")
    assert any("2024-03-05T21:13" in text for text in seen_by("Ben"))


def test_a_comparison_of_methods_is_its_viewers_own_and_leaves_out_what_they_review_blind(study):
    act(study, "P01", "Ann", "accept", 5)
    second_review.assign(study, ["P01"], "Ben", "Ann")
    act(study, "P01", "Ben", "accept", 6)
    assert validate(study, "reviewed", ["circacp"], []).recordings == 2

    comparisons, deadline = Comparisons(study), time.monotonic() + 120
    study.viewer = "Ben"
    comparisons.own.start("reviewed", ["circacp"], [])
    while comparisons.status.running and time.monotonic() < deadline:
        time.sleep(0.05)
    result = comparisons.status.result
    assert {pair["recording"] for pair in result.tables["edge_pairs"]} == {"P02"}
    assert blind_notice(1) in result.caveats

    second_review.assign(study, ["P02"], "Cy", "Ann")
    study.viewer = "Cy"
    assert comparisons.status.result is None
    second_review.withdraw(study, ["P02"], "Ann")
    second_review.assign(study, ["P02"], "Ben", "Ann")
    study.viewer = "Ben"
    assert (comparisons.status.result, comparisons.status.failure) == (None, NOW_BLIND)
