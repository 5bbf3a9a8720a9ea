"""The mouse on a plotly plot, which may redraw at any moment."""

import pytest

PLOT = "document.querySelector('#{} .js-plotly-plot')"


def hover_until(page, place, label, text):
    """Plotly ignores the pointer while it redraws, and a hand would not keep still either. `place` may find nothing."""
    for _ in range(300):
        if found := place():
            page.mouse.move(*found)
            if text in "".join(page.locator(f"{label}:visible").all_text_contents()):
                return found
        page.wait_for_timeout(60)
    pytest.fail(f"{label} never shows {text}")


def click_during_redraw(page, plot):
    """A plot redraws by itself just after it appears, and that makes plotly forget what the pointer is on."""
    page.mouse.down()
    page.evaluate(f"Plotly.redraw({PLOT.format(plot)}).then(() => null)")
    page.mouse.up()
