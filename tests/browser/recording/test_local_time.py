"""Local time on the screen. The watch is set to the local time of its first sample, and keeps it."""

from dataclasses import replace
from datetime import datetime

import pytest
from playwright.sync_api import expect

from sleepqc.clock import HOUR, from_datetime
from sleepqc.study.study import Study
from tests.browser.driver import SHOWN_MS
from tests.browser.pointer import hover_until
from tests.browser.recording.tabs.test_maps import click_opens
from tests.builders import recording, write

SETTINGS = """
timezone = "Europe/London"

[[travel]]
participant = "Delhi"
arrival = "2024-06-05 15:00"
timezone = "Asia/Kolkata"
"""


def device(text):
    return from_datetime(datetime.fromisoformat(text))


@pytest.fixture
def reviewer(tmp_path, serve, reviewer_at):
    """A reviewer of three simulated weeks, each with sleep from 23:00 to 07:00 by the watch."""
    (tmp_path / "sleepqc.toml").write_text(SETTINGS)
    for name, start in {"Autumn": "2024-10-23", "Spring": "2024-03-27", "Delhi": "2024-06-03"}.items():
        write(tmp_path / f"{name}.csv", replace(recording(), start=device(f"{start} 12:00")))
    list(Study(tmp_path).reviews(analyse=True))
    return reviewer_at(serve(tmp_path))


def pixel(reviewer, time):
    """The point of a device time in the night's plot."""
    start, end = (ms / 1000 for ms in reviewer.page.evaluate(SHOWN_MS))
    box = reviewer.page.locator("#overlay").bounding_box()
    return box["x"] + box["width"] * (device(time) - start) / (end - start), box["y"] + 60


def drag_offset(reviewer, time):
    target, _ = pixel(reviewer, time)
    x, y = reviewer.grab("offset")
    reviewer.page.mouse.move(target, y, steps=3)
    reviewer.page.mouse.up()
    reviewer.saved()
    assert abs(target - x) > 10


def has_ticks(reviewer, graph, *labels):
    expect(reviewer.page.locator(f"#{graph} .local-tick span:first-child")).to_contain_text(labels)
    expect(reviewer.page.locator(f"#{graph} .xtick:visible")).to_have_count(0)


def shows(reviewer, onset, offset, duration):
    for edge, text in (("onset", onset), ("offset", offset)):
        field = reviewer.page.locator(f"#{edge}-time")
        expect(field).to_have_value(text)
        assert field.evaluate("field => field.scrollWidth <= field.clientWidth")
    expect(reviewer.edge("offset")).to_have_text(offset)
    assert reviewer.clock("offset") == offset
    expect(reviewer.page.locator("#night-duration")).to_have_text(duration)


def test_clock_change_nights_are_shown_edited_and_exported_in_local_time(reviewer):
    page = reviewer.page
    reviewer.open("Autumn", "2024-10-26")
    shows(reviewer, "23:00", "06:00", "8 h")
    assert reviewer.hours_shown() == 25
    reviewer.sees("night-graph", "Clocks go back 1 h")
    has_ticks(reviewer, "night-graph", "12:00", "00:00", "02:00", "12:00")
    hover_until(page, lambda: pixel(reviewer, "2024-10-27 02:30"), "#night-graph .hover-time", "Sun 01:30 GMT")
    drag_offset(reviewer, "2024-10-27 01:30")
    shows(reviewer, "23:00", "01:30 BST", "2 h 30 min")
    reviewer.use("zoom_in", "zoom_in")
    has_ticks(reviewer, "night-graph", "00:00", "01:00 BST", "01:30 BST", "01:00 GMT", "01:30 GMT", "02:00")
    tick = page.locator("#night-graph .local-tick", has_text="01:00 GMT").bounding_box()
    assert tick["x"] == pytest.approx(pixel(reviewer, "2024-10-27 02:00")[0], abs=1)
    drag_offset(reviewer, "2024-10-27 02:30")
    shows(reviewer, "23:00", "01:30 GMT", "3 h 30 min")

    reviewer.open("Spring", "2024-03-30")
    shows(reviewer, "23:00", "08:00", "8 h")
    reviewer.sees("night-graph", "Clocks go forward 1 h")
    drag_offset(reviewer, "2024-03-31 06:00")
    shows(reviewer, "23:00", "07:00", "7 h")
    reviewer.use("next_night")
    reviewer.wait_for_plot()
    shows(reviewer, "00:00", "08:00", "8 h")
    reviewer.use("zoom_in", "zoom_fit")
    page.wait_for_function(f"{SHOWN_MS}[0] === {1000 * device('2024-03-31 11:00')}")
    row = page.locator("[data-night='2024-03-31']")
    expect(row).to_have_attribute("title", "Sun 31 Mar, Not reviewed, 00:00 to 08:00")
    expect(row.locator(".band").nth(1)).to_have_attribute("style", f"left: 50%; right: {100 - 100 * 20 / 24}%")

    reviewer.open("Delhi", "2024-06-06")
    shows(reviewer, "03:30", "11:30", "8 h")
    assert page.evaluate(SHOWN_MS)[0] / 1000 == device("2024-06-06 12:00") - 4.5 * HOUR
    has_ticks(reviewer, "night-graph", "12:00", "14:00", "00:00")
    reviewer.use("rhythm_tab")
    reviewer.sees("rhythm-graph", "Arrives in Asia/Kolkata")
    page.get_by_text("Each worn stretch").click()
    reviewer.sees("rhythm-panel", "Mon 3 Jun 12:00 – Mon 10 Jun 16:30")
    reviewer.use("wasserstein_tab")
    has_ticks(reviewer, "wasserstein-series", "18:00", "00:00", "06:00")
    click_opens(reviewer, "double-plot", "2024-06-08", 13, "2024-06-08")  # 08:35 by the watch

    reviewer.open_study()
    edited = [row for row in reviewer.download("Nights") if row["status"] == "edited"]
    assert [(row["onset"], row["offset"], row["duration_min"]) for row in edited] == [
        ("2024-10-26T23:00:00+01:00", "2024-10-27T01:30:00+00:00", "210"),
        ("2024-03-30T23:00:00+00:00", "2024-03-31T07:00:00+01:00", "420"),
    ]


def test_a_bare_time_typed_for_a_mark_means_the_pass_of_the_repeated_hour_that_is_nearer_its_edge(reviewer):
    reviewer.open("Autumn", "2024-10-26")
    reviewer.use("split")
    for typed, shown in (("03:00", "03:00"), ("01:30", "01:30 GMT"), ("midnight", "00:00"), ("01:30", "01:30 BST")):
        reviewer.use("pick_onset", "type")
        reviewer.page.keyboard.type(typed)
        reviewer.press("Enter")
        expect(reviewer.page.get_by_role("slider", name="Awake start")).to_have_attribute("aria-valuetext", shown)
