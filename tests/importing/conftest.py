import pytest


@pytest.fixture(scope="module")
def common_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(autouse=True)
def analysed_once(cache_folder, common_cache, monkeypatch):
    """These tests are about decisions, so they share their analyses."""
    monkeypatch.setenv("SLEEPQC_CACHE", str(common_cache))
