"""`sleepqc analyze --scheduler`, against a real Dask cluster on this computer."""

import shutil
import socket
import sys

import psutil
import pytest
from click.testing import CliRunner
from distributed import LocalCluster

from sleepqc.analysis import cluster
from sleepqc.analysis.analyser import Analyser
from sleepqc.cli import main
from sleepqc.study.study import Study
from tests.builders import export_bytes, write

pytestmark = pytest.mark.slow

TABLES = ("nights", "recordings", "episodes")


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("cluster")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options, local_directory=scratch, env={"SLEEPQC_CACHE": str(scratch / "cache")}) as running:
        running.workers_cache = scratch / "cache"
        yield running


def run(folder, address):
    result = CliRunner().invoke(main, ["analyze", str(folder), "--scheduler", address], catch_exceptions=False)
    return result.exit_code, result.stderr.splitlines()


def test_with_a_worker_killed_midway_the_tables_equal_a_local_runs(shared, local, tmp_path, monkeypatch):
    folder = shutil.copytree(shared / "studies/daily_life_acttrust", tmp_path / "study", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    (folder / "P99.csv").write_text("")
    files, kept, held, keep = sorted(folder.rglob("*")), [], [], Analyser.keep

    def keep_and_kill(analyser, task, computed):
        keep(analyser, task, computed)
        kept.append(task.key)
        if len(kept) == 2:
            busiest = max(local.scheduler.workers.values(), key=lambda worker: len(worker.processing))
            held.extend(busiest.processing)
            psutil.Process(local.workers[busiest.name].pid).kill()

    with monkeypatch.context() as patch:
        patch.setattr(Analyser, "keep", keep_and_kill)
        status, lines = run(folder, local.scheduler_address)
    assert held, "the worker was killed with work in hand"
    assert (status, len(kept), len(set(kept))) == (1, 14, 14)
    assert lines[-2].startswith("P99.csv: The file is empty.")
    assert lines[-1].startswith("Recordings: 13 analysed, 1 failed.")
    assert (local.workers_cache.exists(), sorted(folder.rglob("*"))) == (False, files), "only the client writes"

    with monkeypatch.context() as patch:
        patch.delattr("sleepqc.analysis.analyser.compute")
        from_cluster = [export_bytes(Study(folder), table) for table in TABLES]
    monkeypatch.setenv("SLEEPQC_CACHE", str(tmp_path / "another cache"))
    assert from_cluster == [export_bytes(Study(folder), table) for table in TABLES]


def test_workers_with_other_code_are_refused_and_nothing_is_kept(local, tmp_path, monkeypatch):
    write(tmp_path / "P01.csv")
    monkeypatch.setattr(cluster, "code_version", lambda: "next")
    status, lines = run(tmp_path, local.scheduler_address)
    assert (status, lines[-1]) == (1, "The cluster's workers run another version of sleepqc. Install this one there.")
    assert len(Study(tmp_path).pending()) == 1


def test_a_worker_that_sees_another_file_or_no_folder_says_so(local, tmp_path):
    write(tmp_path / "P01.csv")
    tasks = Study(tmp_path).pending()
    (tmp_path / "P01.csv").write_text("another")
    [(_, computed)] = cluster.on_cluster(tmp_path, tasks, local.scheduler_address)
    assert b"see other content" in computed.outcome
    with pytest.raises(cluster.SleepQCError, match="cannot see this folder"):
        list(cluster.on_cluster(tmp_path / "unshared", tasks, local.scheduler_address))


def test_no_scheduler_or_no_dask_is_one_line(tmp_path, monkeypatch):
    write(tmp_path / "P01.csv")
    monkeypatch.setattr(cluster, "CONNECT_S", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        status, lines = run(tmp_path, address)
        assert (status, lines[-1].startswith(f"{address}: No Dask scheduler answers there")) == (1, True)
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert run(tmp_path, address)[1][-1].startswith('--scheduler needs Dask. Run pip install ".[cluster]"')
