"""The study that was reviewed with release 0.1.0, and what that release made of it."""

import shutil
import stat

import pytest


@pytest.fixture(scope="session")
def release(shared):
    return shared.parent / "release_0.1.0"


@pytest.fixture(scope="session")
def release_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture
def folder(release, release_cache, tmp_path, monkeypatch):
    """A copy of the study. The copies share a cache, so that each recording is analysed once."""
    monkeypatch.setenv("SLEEPQC_CACHE", str(release_cache))
    copy = shutil.copytree(release / "study", tmp_path / "study")
    for path in (copy, *copy.rglob("*")):
        path.chmod(path.stat().st_mode | stat.S_IWUSR)
    return copy
