"""What a reviewer waits for, in Chromium: from a real mouse or key event to the frame that shows its result."""

import statistics
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.speed.figure import Figure, duration, run
from benchmarks.speed.simulated import COHORT, write_cohort, write_recording
from tests.browser.chromium import chromium_path, launch
from tests.browser.driver import Reviewer
from tests.servers import Server

PAUSE_MS = 700  # between gestures; a reviewer takes several times as long
# Each is an expression that has a value once the result is in the page.
SAVED = "document.querySelector('#save-status').textContent === 'Saved'"
DRAWN = "document.querySelector('#editor:not(.loading, .leaving) .bands') && location.href !== from"
LISTED = "document.querySelector('.ag-row')"
# A new ResizeObserver is called last thing before a frame is painted, and a message posted then arrives just after.
WAIT = """(began) => new Promise((done) => {
    const look = (_, observer) => {
        observer.disconnect();
        if (!(%s)) return wait();
        const channel = new MessageChannel();
        channel.port1.onmessage = () => done(performance.now() - began);
        channel.port2.postMessage(null);
    };
    const wait = () => requestAnimationFrame(() => new ResizeObserver(look).observe(document.documentElement));
    wait();
})"""


def measure(scratch: Path) -> Iterator[Figure]:
    small, large = write_cohort(scratch / "small", 10), write_cohort(scratch / "large", COHORT - 1)
    write_recording(large / "year.csv", COHORT, nights=365)
    run([sys.executable, "-m", "sleepqc", "analyze", large, "--jobs", 2])
    yield from figures(small, large)


def figures(small: Path, large: Path) -> Iterator[Figure]:
    with sync_playwright() as playwright:
        page = launch(playwright, chromium_path()).new_page(viewport={"width": 1366, "height": 768})
        page.add_init_script(f"window.listed = ({WAIT % LISTED})(0)")
        with _reviewing(page, small) as reviewer:
            few = "10 recordings", _median(lambda: _load_grid(reviewer), 7)
        with _reviewing(page, large) as reviewer:
            first = _load_grid(reviewer)
            yield _within(1.5, f"Loading the grid of {COHORT:,}", _median(lambda: _load_grid(reviewer), 7), *few)
            yield _within(1.5, "The same, straight after the server starts (once)", first, *few)
            week, year = (_median(lambda name=name: _open(reviewer, name), 7) for name in ("P0000", "year"))
            yield _within(0.5, "Opening a cached 365-day recording from the grid", year, "a week", week)
            bare = "a bare request", _median(lambda: _bare_request(page))
            reviewer.open("P0000")
            yield _within(0.1, "From dropping an edge to “Saved”", _median(lambda: _drop(reviewer)), *bare)
            reviewer.open("year")
            yield _within(0.1, "The same, in the 365-day recording", _median(lambda: _drop(reviewer)), *bare)
            yield _within(0.15, "The next night in that recording", _median(lambda: _press(page, "ArrowDown")), *bare)
            _press(page, "g")
            yield _within(
                0.15, "The next night in the queue, with Enter", _median(lambda: _press(page, "Enter")), *bare
            )


@contextmanager
def _reviewing(page: Page, folder: Path) -> Iterator[Reviewer]:
    with Server(folder, cold=True) as server:
        yield Reviewer(page, server)
        page.goto("about:blank")


def _within(target_s: float, work: str, seconds: float, baseline: str, baseline_s: float) -> Figure:
    beside, ratio = f"{baseline}: {duration(baseline_s)}", f"{seconds / baseline_s:.3g}× the time"
    return Figure(work, duration(seconds), beside, ratio, f"≤ {duration(target_s)}", seconds <= target_s)


def _median(timed: Callable[[], float], rounds: int = 15) -> float:
    return statistics.median(timed() for _ in range(rounds))


def _timed(page: Page, event: str, gesture: Callable[[], object], result: str) -> float:
    page.wait_for_timeout(PAUSE_MS)
    page.evaluate(
        f"""() => {{
            const from = location.href;
            window.timed = new Promise((done) => addEventListener(
                "{event}", (event) => done(({WAIT % result})(event.timeStamp)), {{ once: true, capture: true }}
            ));
        }}"""
    )
    gesture()
    return float(page.evaluate("window.timed")) / 1000


def _load_grid(reviewer: Reviewer) -> float:
    reviewer.page.goto(reviewer.server.url)
    seconds = float(reviewer.page.evaluate("window.listed")) / 1000
    reviewer.page.wait_for_timeout(PAUSE_MS)
    return seconds


def _open(reviewer: Reviewer, name: str) -> float:
    page = reviewer.page
    page.get_by_placeholder("Find a recording").fill(name)
    page.locator(".ag-row").nth(1).wait_for(state="detached")
    page.get_by_role("link", name=name).hover()
    page.mouse.down()
    seconds = _timed(page, "pointerup", page.mouse.up, DRAWN)
    _load_grid(reviewer)
    return seconds


def _drop(reviewer: Reviewer) -> float:
    page, before = reviewer.page, reviewer.minute("onset")
    x, y = reviewer.grab("onset")
    page.mouse.move(x + (9 if before % 60 < 30 else -9), y, steps=3)
    page.evaluate("document.querySelector('#save-status').textContent = ''")
    seconds = _timed(page, "pointerup", page.mouse.up, SAVED)
    assert reviewer.minute("onset") != before
    return seconds


def _press(page: Page, key: str) -> float:
    return _timed(page, "keydown", lambda: page.keyboard.press(key), DRAWN)


def _bare_request(page: Page) -> float:
    code = (
        "async () => { const began = performance.now(); await fetch('/api/watch'); return performance.now() - began }"
    )
    return float(page.evaluate(code)) / 1000
