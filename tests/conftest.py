import os
from pathlib import Path

import pytest
from hypothesis import settings

from sleepqc.store import backups

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test is marked by what it uses, so that nobody can forget to."""
    for item in items:
        for fixture, marker in {"browser": pytest.mark.browser, "shared": pytest.mark.realdata}.items():
            if fixture in item.fixturenames:
                item.add_marker(marker)


@pytest.fixture(scope="session")
def unavailable():
    """Ends a test that lacks something: a visible skip for a user, a failure in CI."""
    return pytest.fail if os.environ.get("CI") else pytest.skip


@pytest.fixture(scope="session")
def shared(unavailable):
    """The folder of real recordings and reference values. Never write into it."""
    if not SHARED_DATA.is_dir():
        unavailable("the real recordings are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory, monkeypatch):
    """Every test starts with an empty cache of its own."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("SLEEPQC_CACHE", str(folder))
    return folder


@pytest.fixture(autouse=True)
def no_backups_afterwards():
    """Or they would be made minutes later, in the middle of some other test."""
    yield
    backups.cancel_waiting()
