"""`sleepqc analyze` on this computer: workers that die, interruptions, and a cache that is too small."""

import multiprocessing
import os
import signal
import subprocess
import sys

import psutil
import pytest
from click.testing import CliRunner

from sleepqc.analysis.workers import in_processes
from sleepqc.cli import main
from sleepqc.commands import analyze
from sleepqc.disk import outages
from sleepqc.study.study import Study
from tests.analysis.dying import compute_unless_fatal, length_of
from tests.builders import export_bytes, recording, write
from tests.servers import wait_until


def run(folder, *options):
    result = CliRunner().invoke(main, ["analyze", str(folder), *map(str, options)], catch_exceptions=False)
    assert result.stdout == ""
    return result.exit_code, [line for line in result.stderr.splitlines() if line.strip() and line[:9] != "Analysing"]


def cohort(folder, size):
    for number in range(size):
        write(folder / f"P{number:02}.csv", recording(start=f"4 12:{number:02}", end="7 12:00"))
    return folder


@pytest.fixture
def in_this_process(monkeypatch):
    """Where workers are not the point. Gives the files that were worked on."""
    done = []

    def one_by_one(work, tasks, _):
        for task in tasks:
            done.append(task.files[0].path)
            yield task, work(task)

    monkeypatch.setattr(analyze, "in_processes", one_by_one)
    return done


def test_a_dying_worker_costs_only_the_item_that_kills_it_twice(tmp_path):
    for name, text in {"a": "1", "b": "always", "c": "once", "d": "1234", "e": "12"}.items():
        (tmp_path / name).write_text(text)
    results = [(path.name, result) for path, result in in_processes(length_of, tmp_path.iterdir(), 2)]
    assert sorted(results) == [("a", 1), ("b", None), ("c", len("died once")), ("d", 4), ("e", 2)]
    assert not multiprocessing.active_children()


@pytest.mark.slow
def test_the_summary_names_what_failed_and_why_and_the_next_run_tries_only_those(tmp_path, monkeypatch, request):
    cohort(tmp_path, 2)
    write(tmp_path / "P02_fatal.csv", recording(end="7 13:00"))
    write(tmp_path / "P03.csv", recording(end="7 12:00", zeros=[("4 12:00", "7 12:00")]))
    (tmp_path / "P04.csv").write_text("")
    with monkeypatch.context() as patch:
        patch.setattr(analyze, "compute", compute_unless_fatal)
        status, (unworn, died, empty, totals) = run(tmp_path, "--jobs", 2)
    assert (status, died) == (1, f"P02_fatal.csv: {analyze.DIED}")
    assert unworn.startswith("P03.csv: No night was found.")
    assert empty.startswith("P04.csv: The file is empty.")
    assert totals.startswith("Recordings: 3 analysed, 2 failed. Nights: 9,")
    assert Study(tmp_path).pending() == []

    done = request.getfixturevalue("in_this_process")
    _, (before, *_, totals) = run(tmp_path)
    assert (done, before) == (["P02_fatal.csv", "P04.csv"], "Done before: 3 of 5 recordings.")
    assert totals.startswith("Recordings: 4 analysed, 1 failed. Nights: 12,")


@pytest.fixture
def ctrl_c_is_heard():
    """A shell starts its background jobs with SIGINT ignored, and their children inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c_is_heard")
@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group, as a terminal does")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
@pytest.mark.slow
def test_a_run_that_is_stopped_leaves_no_worker_and_goes_on_where_it_was(
    tmp_path, monkeypatch, in_this_process, ending
):
    study = Study(cohort(tmp_path / "study", 12))
    command = [sys.executable, "-m", "sleepqc", "analyze", study.root]
    with psutil.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        wait_until(lambda: len(study.pending()) < 12)
        workers = process.children()
        os.killpg(process.pid, signal.SIGINT) if ending == "SIGINT" else process.kill()
        printed = process.stderr.read()  # which ends only when the workers have
    left = [task.files[0].path for task in study.pending()]
    assert workers
    assert left
    assert "Traceback" not in printed
    if ending == "SIGINT":
        assert (process.returncode, f"Stopped with {len(left)} to go." in printed) == (130, True)
    assert (run(study.root)[0], in_this_process) == (0, left)

    resumed = export_bytes(study)
    monkeypatch.setenv("SLEEPQC_CACHE", str(tmp_path / "another cache"))
    assert resumed == export_bytes(Study(study.root))


def test_a_cache_too_small_for_the_cohort_keeps_its_nights_says_so_and_can_be_enlarged(tmp_path, in_this_process):
    status, (early, summary, totals) = run(cohort(tmp_path, 8), "--cache-gb", 0.0008)
    assert (status, early) == (0, analyze.CROWDED)
    assert summary.startswith("The cache, which is limited to 0.0008 GB, has dropped the series of ")
    assert summary.endswith("with --cache-gb 1.")
    study = Study(tmp_path)
    assert (study.pending(), study.warnings()) == ([], [summary])
    table = export_bytes(study)

    assert run(tmp_path, "--cache-gb", 1)[1][-1] == totals
    in_this_process.clear()
    assert (run(tmp_path), in_this_process, export_bytes(study)) == ((0, [totals]), [], table)
    assert run(tmp_path, "--cache-gb", 0.0008)[1][-2].startswith("The cache, which is limited to 0.0008 GB")


def test_a_full_disk_stops_the_run_at_once(tmp_path, monkeypatch, in_this_process):
    monkeypatch.setattr(outages, "SPARE_BYTES", 2**60)
    status, lines = run(cohort(tmp_path, 3))
    assert (status, in_this_process) == (1, ["P00.csv"])
    assert lines[-1].startswith("Analyses cannot be kept: the disk is full")
