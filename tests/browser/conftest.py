"""A real server in a process of its own, and a real Chromium."""

from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from sleepqc.study.study import Study
from tests.browser.chromium import chromium_path, launch
from tests.browser.driver import Reviewer
from tests.builders import write
from tests.servers import Server


@pytest.fixture(scope="session")
def browser(unavailable):
    if not (path := chromium_path()):
        unavailable("no Chromium on the PATH or in SLEEPQC_CHROMIUM")
    with sync_playwright() as playwright:
        yield launch(playwright, path)


@pytest.fixture(scope="session")
def profile(browser):
    """Shared, so that plotly's megabytes are fetched and compiled once."""
    # A zone with daylight saving and an odd offset shows up any use of the browser's own clock.
    return browser.new_context(viewport={"width": 1366, "height": 768}, timezone_id="America/St_Johns")


@pytest.fixture(scope="session")
def spare_tabs():
    """A new tab is a new process, which takes seconds to compile the page's scripts again."""
    return []


@pytest.fixture
def reviewer_at(profile, spare_tabs):
    """Gives a tab that remembers nothing. Afterwards it checks the console, and where requests went."""
    reviewers = []

    def visit(server):
        page = spare_tabs.pop() if spare_tabs else profile.new_page()
        devtools = profile.new_cdp_session(page)
        devtools.send("Storage.clearDataForOrigin", {"origin": server.url.rstrip("/"), "storageTypes": "local_storage"})
        devtools.send("Page.resetNavigationHistory")
        devtools.detach()
        reviewers.append(Reviewer(page, server))
        return reviewers[-1]

    yield visit
    for reviewer in reviewers:
        if not reviewer.page.is_closed():
            reviewer.leave()
            spare_tabs.append(reviewer.page)
    for reviewer in reviewers:
        assert reviewer.errors == []
        assert [url for url in reviewer.requests if not url.startswith((reviewer.server.url, "data:", "blob:"))] == []


@pytest.fixture
def serve():
    with ExitStack() as servers:
        yield lambda folder, *options, **how: servers.enter_context(Server(folder, *options, **how))


@pytest.fixture(scope="session")
def small_study(tmp_path_factory):
    """One server for many tests. Each test gets a recording of its own there, from `open_new`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLEEPQC_CACHE", str(cache := tmp_path_factory.mktemp("cache")))
        server = Server(tmp_path_factory.mktemp("study"))
        server.cache = cache
        server.start()
    yield server
    server.stop()


@pytest.fixture
def open_new(small_study, reviewer_at, monkeypatch):
    """Adds an analysed recording to the small study, and opens it on the night of 5 March."""
    monkeypatch.setenv("SLEEPQC_CACHE", str(small_study.cache))

    def opened(source=None, night="2024-03-05", name=None):
        reviewer = reviewer_at(small_study)
        reviewer.recording = name or f"P{len(list(small_study.folder.iterdir())):02}"
        write(small_study.folder / f"{reviewer.recording}.csv", source)
        study = Study(small_study.folder)
        study.review(study.entries[reviewer.recording], analyse=True)
        reviewer.open(reviewer.recording, night)
        return reviewer

    return opened
