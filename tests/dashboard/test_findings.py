"""What each tab says of a night, and what it offers."""

import pytest
from plotly.io.json import to_json_plotly

from sleepqc.analysis.method import Method
from sleepqc.clock import Span
from sleepqc.dashboard.recording.tabs import finding, maps, rhythm, trends, wasserstein, wasserstein_pick
from sleepqc.dashboard.recording.tabs.shown import open_tab
from sleepqc.study.study import Study
from tests.builders import at, decide, march, recording, series, span, write

TABS = (maps, rhythm, wasserstein, trends)


@pytest.fixture
def study(tmp_path):
    write(tmp_path / "P01.csv", recording(off=[("9 20:00", "10 10:00")]))
    return Study(tmp_path)


def opened(study, day):
    return open_tab(study, {"recording": "P01", "night": str(march(day)), "zooms": {}})


def said(study, day):
    return [f"{each.text} {each.doubt}".strip() for each in (tab.finding(opened(study, day)) for tab in TABS)]


def offered(study, day, picked):
    """The line under the buttons, and the edges that each button which is enabled would give."""
    tab = opened(study, day)
    _, buttons, line = wasserstein_pick.offer(tab, wasserstein._steps(tab), picked)
    assert [button.children for button in buttons.children] == ["Use as onset", "Use as offset", "Use as the night"]
    uses = [vars(button) for button in buttons.children]
    return line.children, [Span(use["data-start"], use["data-end"]) if "data-start" in use else None for use in uses]


def test_no_tab_doubts_a_plain_night_and_each_doubts_it_once_it_is_wrong(study):
    assert [tab.finding(opened(study, 5)).doubt for tab in TABS] == [""] * 4
    decide(study, "P01", "move", march(5), edge="offset", time=at("6 04:00"))
    assert said(study, 5) == [
        "This night stands out from the usual 23:00 to 07:00: its offset is 3 h earlier. Open the night and check it.",
        "Following the daily rhythm, CircaCP finds sleep from 23:00 to 07:00: its offset is 3 h later. "
        "Open the night to see which is right.",
        "Movement changes at 07:00, 3 h after the offset, and the time between looks like sleep. "
        "But so does quiet waking: use that cut only if light, a press or a diary agrees.",
        "This night's sleep time of 5 h 00 is far below the mean of the other valid nights, 8 h 00. "
        "Open it and check both edges.",
    ]
    decide(study, "P01", "move", march(6), time=at("6 21:00"))
    assert said(study, 6)[2].endswith("looks like waking. That speaks for moving the onset.")
    remedy = vars(wasserstein.finding(opened(study, 6)).remedy)
    assert (remedy["children"], remedy["data-edge"], remedy["data-start"]) == (
        "Move it to 23:00",
        "onset",
        at("6 23:00"),
    )
    bar = finding.filled(opened(study, 6), wasserstein.finding(opened(study, 6)))
    assert "speaks for" not in to_json_plotly(bar)  # a night that is decided gets the facts, but no advice


def test_a_quiet_evening_that_only_circacp_takes_for_sleep_is_not_offered(tmp_path):
    write(tmp_path / "P01.csv", recording(quiet=[("6 19:30", "6 22:50")], presses=["6 23:00", "7 07:00"]))
    found = rhythm.finding(opened(Study(tmp_path), 6))
    assert (found.doubt, found.remedy) == ("", None)
    assert "its onset is 3 h 30 min earlier, but that has only" in found.text


def test_circacp_is_no_second_opinion_on_its_own_nights(study):
    study.set_method(Method("circacp"), "RA", study.entries["P01"], whole_study=False)
    assert said(study, 5)[1].startswith("The daily rhythm expects rest from 23:")


def test_nights_without_sleep_say_why_on_every_tab(study):
    assert all(text.endswith("open the night and exclude it.") for text in said(study, 9))
    decide(study, "P01", "exclude_recording", text="Lost watch")
    assert set(said(study, 5)) == {"This night does not count. Recording excluded: Lost watch."}


@pytest.mark.parametrize("values", [[0] * 3000, range(1, 181), [7] * 4000, [1, 2]])
def test_every_tab_has_something_to_say_of_a_recording_that_shows_nothing(tmp_path, values):
    write(tmp_path / "P01.csv", series(values))
    tab = opened(Study(tmp_path), 4)
    for module in TABS:
        bar = finding.filled(tab, module.finding(tab))
        assert module.finding(tab).text
        assert '"accept"' not in to_json_plotly([bar, module.layout(tab)])


def test_the_buttons_offer_only_what_the_rules_allow_and_say_what_is_missing(study):
    def cut(time):
        return Span(at(time), at(time))

    assert offered(study, 5, None) == (
        "First click a dot to pick a cut, or between two cuts to pick a segment.",
        [None] * 3,
    )
    assert offered(study, 5, cut("5 22:10"))[1] == [span("5 22:10", "6 07:00"), None, None]
    assert offered(study, 5, cut("5 23:00")) == ("The night has these times.", [None] * 3)
    assert offered(study, 5, cut("8 13:00")) == (
        "This changes the night of Thu 7 Mar. Undo takes it back.",
        [None, span("7 23:00", "8 13:00"), None],
    )
    assert offered(study, 9, cut("9 19:00"))[0].startswith("This night has no sleep yet. Pick a segment")
    assert offered(study, 9, span("9 17:00", "9 20:00"))[1] == [None, None, span("9 17:00", "9 20:00")]
    decide(study, "P01", "exclude_recording", text="Lost watch")
    assert offered(study, 5, span("5 23:00", "6 06:00"))[1] == [None] * 3
