import pytest
from playwright.sync_api import expect

from tests.browser.pointer import PLOT, hover_until
from tests.builders import WEEK, recording
from tests.servers import wait_until

FOUR_WEEKS = [(f"{day} 23:00", f"{day + 1} 0{6 + day % 3}:00") for day in range(3, 31)]


def test_trends_follow_edits_and_open_nights_and_the_phone_has_lanes(open_new, small_study):
    tables = {
        "T1_mood.csv": ["date,mood,<b>cups", *(f"2024-03-{day + 1:02},{day % 3},{day % 2}" for day in range(4, 18))],
        "T1_phone.csv": ["time,event", "2024-03-05 22:00,unlock", "2024-03-05 22:10,lock", "2024-03-06 08:00,unlock"],
        "T1_places.csv": ["start,end,place", "2024-03-05 18:00,2024-03-06 09:00,<b>Hotel"],
    }
    for name, lines in tables.items():
        (small_study.folder / name).write_text("\n".join([*lines, ""]))
    reviewer = open_new(recording(FOUR_WEEKS, "3 12:00", "31 12:00"), name="T1")
    page = reviewer.page
    expect(page.get_by_title("Phone, 22:00 to 22:11")).to_be_visible()
    expect(page.get_by_title("<b>Hotel, 18:00 to 09:00")).to_have_text("<b>Hotel")

    reviewer.use("trends_tab")
    reviewer.sees("trends-finding", "min longer for each unit by which mood")
    reviewer.sees("trends-finding", "Tue 5 Mar’s value goes with the sleep from Mon 4 Mar")
    page.get_by_text("with the night after").click()
    reviewer.sees("trends-finding", "Tue 5 Mar’s value goes with the sleep from Tue 5 Mar")
    page.get_by_label("with the night after").press("Shift+Tab")
    expect(page.locator("#trends-column")).to_be_focused()
    reviewer.press("Enter")
    page.get_by_role("dialog").get_by_text("<b>cups").click()
    reviewer.sees("trends-series", "<b>cups")

    def third_night():
        box = page.locator("#trends-series .subplot.xy2 .point").nth(3).bounding_box()
        return box and (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    page.locator("#trends-series").scroll_into_view_if_needed()
    page.mouse.click(*hover_until(page, third_night, "#trends-series .hovertext", "Night of Wed 6 Mar"))
    reviewer.wait_for_plot()
    assert page.url.endswith("night=2024-03-06")
    reviewer.use("no_sleep", "trends_tab")
    reviewer.sees("trends-count", "27 of 28 nights valid")
    reviewer.sees("trends-finding", "<b>cups")
    reviewer.sees("trends-weekdays", "Sat")
    reviewer.sees("trends-table", "Nights 1 to 7 of 28")

    zoom_and_pan(page, third_night)

    for plot in ("clock", "scatter"):
        reviewer.use("nights_tab", "next_night", "trends_tab")

        page.locator(f"#trends-{plot}").scroll_into_view_if_needed()

        def first_point(plot=plot):
            box = page.locator(f"#trends-{plot} .point").first.bounding_box()
            return box and (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

        place = hover_until(page, first_point, f"#trends-{plot} .hovertext", " Mar")
        named = page.locator(f"#trends-{plot} .hovertext").first.text_content()
        page.mouse.click(*place)
        reviewer.wait_for_plot()
        assert page.locator("#night-title").inner_text().removesuffix(" 2024") in named

    reviewer.use("maps_tab")
    reviewer.sees("double-keys", "Phone in use")
    page.locator("#map-layer").get_by_text("Place").click()
    expect(page.locator("#double-keys span").first).to_have_text("<b>Hotel")


def test_a_week_leads_with_its_table_and_has_no_panel_that_needs_months(open_new):
    reviewer = open_new(recording([*WEEK[:2], ("7 01:00", "7 07:00"), *WEEK[3:]], off=[("8 21:00", "9 09:00")]))
    page = reviewer.page
    reviewer.use("trends_tab")
    rows = page.locator("#trends-table tbody tr")
    expect(rows.first.locator("> *")).to_contain_text(["Mean of 6 valid nights", "23:19", "07:00", "7 h 40"])
    expect(rows.nth(5)).to_contain_text("No. No sleep was found")
    expect(page.locator("#trends-table [aria-current=true]")).to_contain_text("Tue 5 Mar")
    expect(page.locator("#trends-panel h2:visible")).to_have_text(["Tue 5 Mar", "Night by night"])
    reviewer.press("Enter", "ArrowDown")
    reviewer.sees("tab-finding", "5 h 59 is far below the mean of the other valid nights, 8 h 00")
    box = rows.nth(7).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    reviewer.sees("night-title", "Sun 10 Mar")
    reviewer.sees("recording-progress", "0 of 7")  # this tab does not show a night well enough to accept it


def test_a_tab_that_is_opened_again_never_shows_plots_that_are_about_to_be_replaced(open_new):
    reviewer, held = open_new(), []
    page = reviewer.page
    reviewer.use("trends_tab")
    reviewer.sees("trends-count", "7 of 7 nights valid")
    reviewer.use("nights_tab", "no_sleep")
    reviewer.saved()

    def hold_the_tab(route):
        held.append(route) if "tab-panel.children" in route.request.post_data else route.continue_()

    page.route("**/_dash-update-component*", hold_the_tab)
    with page.expect_request(lambda request: "tab-panel.children" in (request.post_data or "")):
        reviewer.use("trends_tab")
    expect(page.locator("#tab-panel")).to_be_empty()
    wait_until(lambda: page.evaluate("true") and held)
    held.pop().continue_()
    reviewer.sees("trends-count", "6 of 7 nights valid")


def zoom_and_pan(page, place):
    series = PLOT.format("trends-series")
    shown = f"{series}._fullLayout.xaxis._rl"
    first, last = page.evaluate(shown)
    x, y = hover_until(page, place, "#trends-series .hovertext", "Night of")
    page.mouse.wheel(0, -300)
    page.wait_for_function(f"'xaxis.range[0]' in {series}._fullLayout._preGUI")
    start, end = page.evaluate(shown)
    assert first < start < end < last

    page.mouse.down()
    page.evaluate(f"Plotly.Plots.resize({series}), null")  # as Dash does just after a plot appears
    page.wait_for_timeout(200)  # plotly's own resize would come after 100 ms
    page.mouse.move(x - 20, y, steps=2)
    page.mouse.up()
    moved_ms = 20 / page.evaluate(f"{series}._fullLayout.xaxis._length") * (end - start)
    kept = page.evaluate(f"{series}.layout.xaxis.range.map((time) => {series}._fullLayout.xaxis.r2l(time))")
    assert kept[0] - start == pytest.approx(moved_ms, rel=0.1)
    assert "tab=trends" in page.url  # a pan that begins on a point does not open its night
