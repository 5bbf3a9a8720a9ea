import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageColor

from sleepqc.detectors.interface import Flag
from sleepqc.figures import style
from sleepqc.figures.maps.common import AUTOMATIC, CORRECTED, UNRECORDED, Overlay
from sleepqc.figures.maps.double import BIN_MIN, GROUNDS, ROW_PX, double_plot
from sleepqc.figures.maps.score import score_map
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


def over(nights, selected=None, clock=NO_ZONE, presses=()):
    return Overlay(nights, np.array([at(press) for press in presses], int), selected or nights[0], clock)


def trace(figure, name):
    return next(each for each in figure["data"] if each.get("name") == name)


def points(figure, name):
    return [(x[:10], y[11:16]) for x, y in zip(trace(figure, name)["x"], trace(figure, name)["y"], strict=True)]


@pytest.mark.parametrize("start", ["4 12:00", "4 11:59:45"])
def test_the_score_map_has_a_column_a_day_with_18_00_at_the_bottom(nights, start):
    classes = np.full(2 * 1440, 3, dtype=np.uint8)
    classes[[359, 360, 1080]] = 5, 1, 0  # 17:59, 18:00 and 06:00
    figure = score_map(Minutes(at(start), classes), over([], nights[0]), PAPER)
    assert picture(figure).size == (3, 1440)
    assert figure["layout"]["xaxis"]["range"] == ["2024-03-03T00:00:00", "2024-03-06T00:00:00"]
    seen = [colour_at(figure, *pixel) for pixel in [(0, 0), (1, 1439), (1, 719), (0, 1439), (2, 0)]]
    assert seen == ["#ff0000", "#0000ff", "#ffffff", UNRECORDED, UNRECORDED]


def test_corrections_are_marked_in_the_column_of_each_edge(nights):
    figure = score_map(Minutes(at("4 12:00"), np.ones(7 * 1440)), over(nights), PAPER)
    assert points(figure, "Corrected") == [("2024-03-04", "17:00"), ("2024-03-05", "04:59")]
    assert points(figure, "no_sleep") == [("2024-03-06", "03:00")]
    columns = {each["fillcolor"]: sorted({x[8:10] for x in each["x"]}) for each in figure["data"] if "fill" in each}
    assert (columns[AUTOMATIC], columns[CORRECTED]) == (["04", "05"], ["04", "05"])


def test_a_long_map_has_the_automatic_edges_in_its_image(nights):
    figure = score_map(Minutes(at("4 12:00"), np.ones(100 * 1440)), over(nights), PAPER)
    seen = [colour_at(figure, 1, 1439 - minute) for minute in (300, 315, 540, 780)]  # 23:00, 23:15, 03:00, 07:00
    assert seen == [AUTOMATIC, "#ffffff", "#0000ff", AUTOMATIC]
    assert len(points(figure, "Corrected")) == 2


def test_the_double_plot_shows_each_day_twice_with_its_sleep(nights):
    wear = Wear((span("5 13:00", "5 15:00"),), (), ())
    figure = double_plot(Minutes(at("4 12:00"), np.zeros(7 * 1440)), wear, over(nights))

    def ground(row, hour):
        return colour_at(figure, hour * 60 // BIN_MIN, row * ROW_PX + ROW_PX // 2)

    assert ground(0, 3) == UNRECORDED
    assert ground(0, 27) == ground(1, 3) == GROUNDS["automatic"]
    assert ground(0, 38) == ground(1, 14) == GROUNDS["off"]
    assert ground(1, 27) == ground(2, 3) == GROUNDS["corrected"]
    assert ground(1, 30) == ground(2, 27) == GROUNDS["awake"]


@pytest.mark.parametrize(("minutes", "rows_px"), [(0, 40), (1, 40), (500 * 1440, 501)])
def test_any_length_is_one_image_and_a_few_traces(nights, minutes, rows_px):
    values = Minutes(at("4 12:00"), np.ones(minutes))
    score, double = (
        score_map(values, over(nights), PAPER),
        double_plot(values, Wear((), (), ()), over(nights)),
    )
    assert picture(double).size == (480, rows_px)
    assert picture(score).mode == picture(double).mode == "P"
    assert len(score["data"]) + len(double["data"]) <= 17


def test_both_plots_follow_a_journey_east_and_leave_its_skipped_hours_empty(nights):
    clock = LocalClock((ClockStep(0, 0, 0, "", ""), ClockStep(at("5 10:00"), 19800, 19800, "", "")))
    values = Minutes(at("4 12:00"), np.ones(7 * 1440, dtype=np.uint8))
    score = score_map(values, over(nights, clock=clock), PAPER)
    assert points(score, "Corrected") == [("2024-03-05", "22:30"), ("2024-03-05", "10:29")]
    seen = [colour_at(score, 1, 1439 - minute) for minute in (959, 960, 1289, 1290)]  # around 10:00 and 15:30
    assert seen == ["#0000ff", UNRECORDED, UNRECORDED, "#0000ff"]
    double = double_plot(Minutes(values.start, np.zeros(7 * 1440)), Wear((), (), ()), over(nights, clock=clock))
    grounds = [colour_at(double, hour * 60 // BIN_MIN, 3 * ROW_PX // 2) for hour in (12, 22, 34)]
    assert grounds == [UNRECORDED, GROUNDS["awake"], GROUNDS["corrected"]]


def test_the_safe_palette_grows_lighter_with_activity_and_both_leave_off_wrist_white():
    greys = [ImageColor.getcolor(colour, "L") for colour in PALETTES["colour-blind"][1:]]
    assert min(np.diff(greys)) > 25
    assert [palette[0] for palette in PALETTES.values()] == ["#ffffff"] * 2


def test_the_double_plot_tells_corrected_sleep_and_off_wrist_without_colour(nights):
    wear = Wear((span("5 13:00", "5 15:00"),), (), ())
    figure = double_plot(Minutes(at("4 12:00"), np.zeros(7 * 1440)), wear, over(nights))
    diamonds = trace(figure, "Corrected")
    assert diamonds["x"] == ["1970-01-02T23:00:00", "1970-01-01T23:00:00"]
    assert [row[:10] for row in diamonds["y"]] == ["2024-03-04", "2024-03-05"]
    off_wrist, asleep = ({colour_at(figure, x + step, 60) for step in range(10)} for x in (135, 30))
    assert (len(off_wrist), len(asleep)) == (2, 1)


def test_both_plots_show_naps_presses_flags_exclusions_and_the_selected_night(nights):
    first, second, third = nights
    flagged = replace(first, flags=(Flag("short", ""),), naps=(span("4 14:00", "4 15:00"),))
    shown = over([flagged, replace(second, status="excluded", sleep=None), third], third, presses=["4 22:55"])
    values = Minutes(at("4 12:00"), np.ones(7 * 1440, dtype=np.uint8))
    score = score_map(values, shown, PAPER)
    assert [points(score, name) for name in ("flagged", "excluded", "no_sleep", "Press")] == [
        *([(f"2024-03-0{day}", "03:00")] for day in (4, 5, 6)),
        [("2024-03-04", "22:55")],
    ]
    [nap] = [each for each in score["data"] if each.get("fillcolor") == style.NAP]
    assert {x[:10] for x in nap["x"]} == {"2024-03-03"}
    assert [colour_at(score, column, 900) for column in (1, 2, 3)] == ["#0000ff", "#bfbfff", "#0000ff"]
    assert score["layout"]["shapes"][-1]["x0"] == "2024-03-06T00:00:00"

    double = double_plot(Minutes(values.start, np.zeros(7 * 1440)), Wear((), (), ()), shown)
    for name, rows in {"flagged": "45", "excluded": "56", "no_sleep": "67", "Press": "4"}.items():
        assert "".join(y[9] for y in trace(double, name)["y"]) == rows
    grounds = [colour_at(double, minute // BIN_MIN, 20) for minute in (870, 960, 1440 + 780)]
    assert grounds == [GROUNDS[name] for name in ("nap", "awake", "excluded")]
    frame = double["layout"]["shapes"][-1]
    assert (frame["y0"], frame["x0"], frame["x1"]) == (
        "2024-03-06T00:00:00",
        "1970-01-01T23:00:00",
        "1970-01-02T07:00:00",
    )


def test_accepted_nights_are_ticked_unless_there_are_months_of_them(nights):
    shown = over([replace(nights[0], status="bulk_accepted"), *nights[1:]])
    week, months = (score_map(Minutes(at("4 12:00"), np.ones(days * 1440)), shown, PAPER) for days in (7, 70))
    assert points(week, "accepted") == [("2024-03-04", "03:00")]
    assert "accepted" not in [each.get("name") for each in months["data"]]


def test_a_zoom_is_kept_unless_it_hides_the_selected_night(nights):
    values = Minutes(at("4 12:00"), np.ones(7 * 1440, dtype=np.uint8))
    for selected, days in ((nights[2], ["06T00", "08T00"]), (nights[0], ["03T12", "05T12"])):
        figure = score_map(values, over(nights, selected), PAPER, span("6 00:00", "8 00:00"))
        assert [edge[8:13] for edge in figure["layout"]["xaxis"]["range"]] == days
