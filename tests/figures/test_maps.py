import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageColor

from sleepqc.figures import maps
from sleepqc.figures.scores import PALETTES
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import Wear
from sleepqc.zone import ClockStep, LocalClock
from tests.builders import at, recording, review_of, span

PAPER = PALETTES["dpsleep"]
NO_ZONE = LocalClock()


@pytest.fixture(scope="module")
def nights():
    """The first is as detected, the second corrected, and the third removed."""
    first, second, third, *_ = review_of(recording()).nights
    corrected = replace(second, status="edited", sleep=span("5 17:00", "6 05:00"))
    return [first, corrected, replace(third, status="no_sleep", sleep=None)]


def picture(figure):
    return Image.open(io.BytesIO(base64.b64decode(figure["layout"]["images"][0]["source"].split(",")[1])))


def colour_at(figure, x, y):
    return "#" + bytes(picture(figure).convert("RGB").getpixel((x, y))).hex()


def points(figure, symbol):
    [trace] = [each for each in figure["data"] if each.get("marker", {}).get("symbol") == symbol]
    return [(x[:10], y[11:16]) for x, y in zip(trace["x"], trace["y"], strict=True)]


@pytest.mark.parametrize("start", ["4 12:00", "4 11:59:45"])
def test_the_score_map_has_a_column_a_day_with_18_00_at_the_bottom(start):
    classes = np.full(2 * 1440, 3, dtype=np.uint8)
    classes[[359, 360, 1080]] = 5, 1, 0  # 17:59, 18:00 and 06:00
    figure = maps.score_map(Minutes(at(start), classes), [], PAPER, NO_ZONE)
    assert picture(figure).size == (3, 1440)
    assert figure["layout"]["xaxis"]["range"] == ["2024-03-03T00:00:00", "2024-03-06T00:00:00"]
    seen = [colour_at(figure, *pixel) for pixel in [(0, 0), (1, 1439), (1, 719), (0, 1439), (2, 0)]]
    assert seen == ["#ff0000", "#0000ff", "#ffffff", maps.UNRECORDED, maps.UNRECORDED]


def test_corrections_are_marked_in_the_column_of_each_edge(nights):
    figure = maps.score_map(Minutes(at("4 12:00"), np.ones(7 * 1440)), nights, PAPER, NO_ZONE)
    assert points(figure, "diamond") == [("2024-03-04", "17:00"), ("2024-03-05", "04:59")]
    assert points(figure, "x") == [("2024-03-06", "03:00")]
    columns = {each["fillcolor"]: sorted({x[8:10] for x in each["x"]}) for each in figure["data"] if "fill" in each}
    assert (columns[maps.AUTOMATIC], columns[maps.CORRECTED]) == (["04", "05", "06"], ["04", "05"])


def test_a_long_map_has_the_automatic_edges_in_its_image(nights):
    figure = maps.score_map(Minutes(at("4 12:00"), np.ones(100 * 1440)), nights, PAPER, NO_ZONE)
    seen = [colour_at(figure, 1, 1439 - minute) for minute in (300, 315, 540, 780)]  # 23:00, 23:15, 03:00, 07:00
    assert seen == [maps.AUTOMATIC, "#ffffff", "#0000ff", maps.AUTOMATIC]
    assert len(points(figure, "diamond")) == 2


def test_the_double_plot_shows_each_day_twice_with_its_sleep(nights):
    wear = Wear((span("5 13:00", "5 15:00"),), (), ())
    figure = maps.double_plot(Minutes(at("4 12:00"), np.zeros(7 * 1440)), wear, nights, NO_ZONE)

    def ground(row, hour):
        return colour_at(figure, hour * 60 // maps.BIN_MIN, row * maps.ROW_PX + maps.ROW_PX // 2)

    assert ground(0, 3) == maps.UNRECORDED
    assert ground(0, 27) == ground(1, 3) == maps.GROUNDS["automatic"]
    assert ground(0, 38) == ground(1, 14) == maps.GROUNDS["off"]
    assert ground(1, 27) == ground(2, 3) == maps.GROUNDS["corrected"]
    assert ground(1, 30) == ground(2, 27) == maps.GROUNDS["awake"]


@pytest.mark.parametrize(("minutes", "rows_px"), [(0, 40), (1, 40), (500 * 1440, 501)])
def test_any_length_is_one_image_and_a_few_traces(nights, minutes, rows_px):
    values = Minutes(at("4 12:00"), np.ones(minutes))
    score, double = (
        maps.score_map(values, nights, PAPER, NO_ZONE),
        maps.double_plot(values, Wear((), (), ()), nights, NO_ZONE),
    )
    assert picture(double).size == (480, rows_px)
    assert picture(score).mode == picture(double).mode == "P"
    assert len(score["data"]) + len(double["data"]) <= 8


def test_both_plots_follow_a_journey_east_and_leave_its_skipped_hours_empty(nights):
    clock = LocalClock((ClockStep(0, 0, 0, "", ""), ClockStep(at("5 10:00"), 19800, 19800, "", "")))
    values = Minutes(at("4 12:00"), np.ones(7 * 1440, dtype=np.uint8))
    score = maps.score_map(values, nights, PAPER, clock)
    assert points(score, "diamond") == [("2024-03-05", "22:30"), ("2024-03-05", "10:29")]
    seen = [colour_at(score, 1, 1439 - minute) for minute in (959, 960, 1289, 1290)]  # around 10:00 and 15:30
    assert seen == ["#0000ff", maps.UNRECORDED, maps.UNRECORDED, "#0000ff"]
    double = maps.double_plot(Minutes(values.start, np.zeros(7 * 1440)), Wear((), (), ()), nights, clock)
    grounds = [colour_at(double, hour * 60 // maps.BIN_MIN, 3 * maps.ROW_PX // 2) for hour in (12, 22, 34)]
    assert grounds == [maps.UNRECORDED, maps.GROUNDS["awake"], maps.GROUNDS["corrected"]]


def test_the_safe_palette_grows_lighter_with_activity_and_both_leave_off_wrist_white():
    greys = [ImageColor.getcolor(colour, "L") for colour in PALETTES["colour-blind"][1:]]
    assert min(np.diff(greys)) > 25
    assert [palette[0] for palette in PALETTES.values()] == ["#ffffff"] * 2


def test_the_double_plot_tells_corrected_sleep_and_off_wrist_without_colour(nights):
    wear = Wear((span("5 13:00", "5 15:00"),), (), ())
    figure = maps.double_plot(Minutes(at("4 12:00"), np.zeros(7 * 1440)), wear, nights, NO_ZONE)
    diamonds = figure["data"][-1]
    assert diamonds["x"] == ["1970-01-02T23:00:00", "1970-01-01T23:00:00"]
    assert [row[:10] for row in diamonds["y"]] == ["2024-03-04", "2024-03-05"]
    off_wrist, asleep = ({colour_at(figure, x + step, 60) for step in range(10)} for x in (135, 30))
    assert (len(off_wrist), len(asleep)) == (2, 1)
