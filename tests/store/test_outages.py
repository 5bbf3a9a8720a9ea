"""A full disk, and jobs that die. tests/browser/test_jobs_and_outages.py has what the page then shows."""

import itertools

import diskcache
import psutil
import pytest
from dash import DiskcacheManager

from sleepqc.dashboard.jobs.bar import why_stopped
from sleepqc.dashboard.jobs.manager import JobManager, end_jobs
from sleepqc.dashboard.jobs.messages import CURRENT, FATAL
from sleepqc.store.backups import Backups
from tests.servers import Server
from tests.store.kit import full_disk, pending_edit, post, small_study, study_id, tokens


@pytest.mark.slow
@pytest.mark.skipif(not psutil.LINUX, reason="limits another process")
def test_a_disk_that_fills_in_mid_commit_under_log_cache_and_backups_harms_none(tmp_path, cache_folder):
    study = small_study(tmp_path)
    entry = study.entries["P00"]
    with Server(tmp_path) as server:
        own_id = study_id(server)
        # With the first in it, the log is larger than a journal, so the second fails only when the log itself grows.
        first, long = (
            pending_edit(own_id, entry, night="2024-03-04", text=word * 10_000) for word in ("first ", "long ")
        )
        short = pending_edit(own_id, entry)
        assert post(server, first)["logged"]
        with full_disk(server, room=study.log.path.stat().st_size):
            assert post(server, long)["error"].startswith("The disk is full. Make room on the one that holds ")
            assert len(tokens(study.log.path)) == 1
            for path in cache_folder.rglob("*.val"):
                path.unlink()
            assert post(server, short)["logged"]
        assert post(server, long)["logged"]
        server.process.rlimit(psutil.RLIMIT_FSIZE, (8192, 8192))  # for the backup at the stop
    assert tokens(study.log.path) == [each["edit"]["token"] for each in (first, short, long)]
    kept = Backups(study.log.path)
    assert [tokens(path) for path in kept.folder.iterdir()] == [[]]
    assert study.signals(study.review(entry)).activity.values.size == 2 * 1440


@pytest.fixture
def manager(tmp_path, monkeypatch):
    """Its jobs are dead as soon as they start."""
    pids = itertools.count(2**30)
    monkeypatch.setattr(DiskcacheManager, "call_job_fn", lambda *_: next(pids))
    with diskcache.Cache(tmp_path / ".jobs") as messages:
        return JobManager(messages)


def test_a_job_that_dies_between_recordings_is_started_once_more_and_then_reported(manager, tmp_path):
    job = manager.call_job_fn("result")
    assert [manager.job_running(job) for _ in range(3)] == [True, False, False]
    assert why_stopped(small_study(tmp_path), manager.latest, 3) == "Analysis stopped unexpectedly, twice, with 3 to go"


def test_each_recording_gets_two_tries_and_no_job_is_started_for_ever(manager):
    job, seen = manager.call_job_fn("result"), []
    for task in "aabbb":
        manager.handle.set(CURRENT, task)
        seen.append((manager.job_running(job), "".join(manager.handle.get(FATAL))))
    assert seen == [(True, ""), (True, "a"), (True, "a"), (True, "ab"), (False, "ab")]


@pytest.mark.parametrize("ending", ["cancelled", "replaced", "study closed", "finished"])
def test_a_job_that_did_not_die_is_not_started_again(manager, ending):
    job, first = manager.call_job_fn("result"), manager.latest
    {
        "cancelled": lambda: manager.terminate_job(job),
        "replaced": lambda: manager.call_job_fn("other"),
        "study closed": end_jobs,
        "finished": lambda: manager.handle.set("result", 1.0),
    }[ending]()
    assert manager.job_running(job) == (ending == "finished"), "a result keeps the page asking until it has it"
    assert (first.pid, first.abandoned) == (job, False)
