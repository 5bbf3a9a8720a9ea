import os
import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace

import diskcache
import numpy as np
import pytest

from sleepqc.analysis import analyser
from sleepqc.analysis.signals import pack, unpack
from sleepqc.dashboard.jobs.bar import why_stopped
from sleepqc.detectors import DETECTORS
from sleepqc.disk import outages
from sleepqc.disk.cache import CHECKSUM_BYTES, Cache
from sleepqc.study.study import Study
from tests.builders import WEEK, decide, march, recording, write
from tests.store.kit import garble_index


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


def in_index(folder, statement):
    with closing(sqlite3.connect(folder / "cache.db")) as db, db:
        db.execute(statement)


def spoil_values(folder, change):
    for path in folder.rglob("*.val"):
        path.write_bytes(change(path.read_bytes()))


def with_other_activity(value):
    """A valid npz, of the right shape, behind the checksum of the real one."""
    arrays = unpack(value[CHECKSUM_BYTES:])
    return value[:CHECKSUM_BYTES] + pack({name: np.zeros_like(array) for name, array in arrays.items()})


def cut_index(folder):
    in_index(folder, "PRAGMA wal_checkpoint(TRUNCATE)")
    os.truncate(folder / "cache.db", 4096)


CACHE_DAMAGE = {
    "index garbled": garble_index,
    "index cut short": cut_index,
    "index lacks a column": lambda folder: in_index(folder, "ALTER TABLE Cache DROP COLUMN mode"),
    "index has a bad setting": lambda folder: in_index(folder, "INSERT INTO Settings VALUES ('disk_x', 1)"),
    "values altered in the index": lambda folder: in_index(
        folder, "UPDATE Cache SET value = CAST(REPLACE(value, '\"epoch_s\":60', '\"epoch_s\":30') AS BLOB)"
    ),
    "values cut short": lambda folder: spoil_values(folder, lambda value: value[:1000]),
    "values wrong": lambda folder: spoil_values(folder, with_other_activity),
    "values deleted": lambda folder: [path.unlink() for path in folder.rglob("*.val")],
}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="deletes open files")
@pytest.mark.parametrize("damage", CACHE_DAMAGE)
def test_what_a_damaged_cache_held_is_computed_again_once(tmp_path, cache_folder, reads, damage):
    def seen(study):
        review = study.review(study.entries["P01"], analyse=True)
        return review.analysis, study.signals(review).activity.values.tolist()

    write(tmp_path / "P01.csv", recording(end="8 12:00"))
    right = seen(running := Study(tmp_path))
    for store in ("analyses", "series"):
        CACHE_DAMAGE[damage](cache_folder / store)
    assert seen(Study(tmp_path)) == seen(running) == right
    assert len(reads) == 2


def test_a_value_under_another_key_is_a_miss(cache_folder):
    Cache().set("mine", b"value")
    in_index(cache_folder / "analyses", "UPDATE Cache SET key = 'yours'")
    assert Cache().get("yours") is None


def test_the_cache_leaves_the_last_of_a_disk_to_decisions_and_says_why_it_keeps_nothing(tmp_path, monkeypatch):
    write(tmp_path / "P01.csv", recording(end="8 12:00"))
    with monkeypatch.context() as full:
        full.setattr(outages, "SPARE_BYTES", 2**60)
        assert decide(study := Study(tmp_path), "P01", "accept", march(5)).nights_decided == 1
        assert len(study.pending()) == 1
        assert why_stopped(study, None, 1).startswith("Analyses cannot be kept: the disk is full")
    assert (len(analysed(tmp_path)), study.pending(), Cache().problem()) == (1, [], "")
