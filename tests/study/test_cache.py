import os
import shutil
import sys
from dataclasses import replace

import diskcache
import numpy as np
import pytest

from sleepqc.detectors import DETECTORS
from sleepqc.review.study import Study
from sleepqc.study import analyser
from sleepqc.study.cache import Cache
from tests.builders import WEEK, recording, write


@pytest.fixture
def reads(monkeypatch):
    """The names of the files that were parsed."""
    names, real = [], analyser.read
    monkeypatch.setattr(analyser, "read", lambda path, *more: names.append(path.name) or real(path, *more))
    return names


def analysed(folder):
    return [review.outcome for review in Study(folder).reviews(analyse=True)]


def test_a_cached_analysis_equals_a_fresh_one_and_reads_nothing(tmp_path, reads):
    write(tmp_path / "P01.csv", recording(off=[("7 21:30", "8 08:00")], presses=["4 23:00"]))
    (tmp_path / "P02.csv").write_text("")
    assert analysed(tmp_path) == analysed(tmp_path)
    study = Study(tmp_path)
    signals = study.signals(study.review(study.entries["P01"]))
    assert (np.isnan(signals.activity.values).sum(), len(signals.presses)) == (630, 1)
    assert reads == ["P01.csv", "P02.csv"]


def test_a_detector_that_fails_stops_no_other(tmp_path, monkeypatch):
    write(tmp_path / "P01.csv")
    monkeypatch.setitem(DETECTORS, "circacp", replace(DETECTORS["circacp"], detect=lambda *_: 1 / 0))
    [analysis] = analysed(tmp_path)
    assert analysis.results["circacp"].reason.startswith("A fault in sleepqc stopped CircaCP (ZeroDivisionError")
    assert (analysis.detector, len(analysis.sleep)) == ("consensus", 7)


def test_other_content_settings_or_code_miss_the_cache_and_another_name_does_not(tmp_path, monkeypatch):
    path = write(tmp_path / "P01.csv")

    def is_pending_then_analysed():
        pending = bool(Study(tmp_path).pending())
        analysed(tmp_path)
        return pending

    assert is_pending_then_analysed()
    path = path.rename(tmp_path / "P02.csv")
    assert not is_pending_then_analysed()
    write(path, recording(WEEK[1:]))
    assert is_pending_then_analysed()
    (tmp_path / "sleepqc.toml").write_text('date_order = "dmy"')
    assert is_pending_then_analysed()
    monkeypatch.setattr(analyser, "code_version", lambda: "next")
    assert is_pending_then_analysed()


def test_a_file_that_changes_before_its_turn_is_not_cached_under_its_old_content(tmp_path):
    write(tmp_path / "P01.csv")
    study = Study(tmp_path)
    write(tmp_path / "P01.csv", recording(end="8 12:00"))
    list(study.reviews(analyse=True))
    write(tmp_path / "P01.csv")
    assert len(analysed(tmp_path)[0].sleep) == 7


def test_a_fault_in_one_analysis_stops_no_other(tmp_path, monkeypatch):
    write(tmp_path / "P01.csv", recording(end="8 12:00"))
    write(tmp_path / "P02.csv")
    real = analyser.analyse
    monkeypatch.setattr(analyser, "analyse", lambda source, *_, **__: real(source) if source.rows > 9000 else 1 / 0)
    first, second = Study(tmp_path).reviews(analyse=True)
    assert first.problem == "P01.csv: A fault in sleepqc stopped the analysis (ZeroDivisionError: division by zero)."
    assert len(second.nights) == 7


class Planted:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_a_pickle_in_the_cache_is_a_miss_and_is_never_run(cache_folder, tmp_path):
    with diskcache.Cache(str(cache_folder / "analyses")) as stock:
        stock["key"] = Planted(str(tmp_path / "ran"))
    assert Cache().get("key") is None
    assert not (tmp_path / "ran").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions, and deleting open files")
def test_the_cache_is_private_and_outlives_its_own_deletion(cache_folder):
    cache = Cache()
    cache.set("key", b"old")
    shutil.rmtree(cache_folder)
    assert cache.get("key") is None
    cache.set("key", b"new")
    assert Cache().get("key") == b"new"
    assert cache_folder.stat().st_mode & 0o777 == 0o700


def test_a_damaged_cache_is_started_afresh(cache_folder):
    (cache_folder / "analyses").mkdir()
    (cache_folder / "analyses" / "cache.db").write_bytes(b"not a database" * 100)
    cache = Cache()
    assert cache.get("key") is None
    cache.set("key", b"value")
    assert cache.get("key") == b"value"
