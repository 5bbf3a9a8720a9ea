"""The mouse on a plotly plot, which may redraw at any moment."""

from contextlib import suppress

import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeoutError

PLOT = "document.querySelector('#{} .js-plotly-plot')"


def hover_until(page, place, label, text):
    """Hovers until a label shows, since plotly ignores the pointer while it redraws. `place` may find nothing."""
    for _ in range(300):
        if found := place():
            page.mouse.move(*found)
            if text in "".join(page.locator(f"{label}:visible").all_text_contents()):
                return found
        page.wait_for_timeout(60)
    pytest.fail(f"{label} never shows {text}")


def click_during_redraw(page, plot):
    """Clicks across a redraw, as comes just after a plot appears. That makes plotly forget what the pointer is on."""
    page.mouse.down()
    page.evaluate(f"Plotly.redraw({PLOT.format(plot)}).then(() => null)")
    page.mouse.up()


def repeat_until(page, gesture, condition):
    """Repeats a gesture until it works: plotly drops a turn of the wheel while it draws the last one's answer."""
    for _ in range(5):
        gesture()
        with suppress(PlaywrightTimeoutError):
            page.wait_for_function(condition, timeout=6000)
            return
    pytest.fail(f"the gesture never made this true: {condition}")


def pan(page, x, y, dx):
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y, steps=4)
    page.mouse.up()
