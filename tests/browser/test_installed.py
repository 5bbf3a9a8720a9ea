"""sleepqc as a user gets it: built, installed into an empty environment, and run far from the checkout.

By default the wheel is tried on this Python. With interpreters named in SLEEPQC_PYTHONS, each tries the wheel and an
install from the last commit's git URL.
"""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

CHECKOUT = Path(__file__).resolve().parents[2]
NAMED = os.environ.get("SLEEPQC_PYTHONS", "").split()
INSTALLS = [(python, source) for python in NAMED for source in ("wheel", "git")] or [("", "wheel")]
# As on Windows. Every process in the environment runs this first.
ONLY_SPAWN = "import multiprocess; multiprocess.get_all_start_methods = lambda: ['spawn']"


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(params=INSTALLS, ids=" ".join)
def scripts(request, tmp_path, monkeypatch, unavailable):
    """The folder of the installed commands. The working folder is then an empty one."""
    (python, source), uv, environment = request.param, (sys.executable, "-m", "uv", "--quiet"), tmp_path / "environment"
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    monkeypatch.chdir(tmp_path)
    run(*uv, "venv", "--no-python-downloads", "--python", python or sys.executable, environment)
    install = (*uv, "pip", "install", "--python", environment)
    if subprocess.run([*install, "--dry-run", "hatchling"], capture_output=True).returncode:
        unavailable("no package index can be reached")
    if source == "wheel":
        run(*uv, "build", "--no-sources", "--out-dir", "dist", CHECKOUT)  # by way of the source archive
    run(*install, *(Path("dist").glob("*.whl") if source == "wheel" else [f"git+{CHECKOUT.as_uri()}"]))
    (next(environment.rglob("site-packages")) / "only_spawn.pth").write_text(ONLY_SPAWN)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    return environment / ("Scripts" if sys.platform == "win32" else "bin")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the demo would go to your own data folder")
def test_an_installed_copy_runs_the_demo_and_a_real_study_with_spawn(scripts, shared, tmp_path, serve, reviewer_at):
    reviewer = reviewer_at(server := serve(None, installed=scripts / "sleepqc"))
    assert str(tmp_path / "data" / "sleepqc" / "demo") in server.printed
    reviewer.open_study()
    reviewer.sees("job-text", "Analysed")
    assert any("spawn_main" in " ".join(child.cmdline()) for child in server.process.children())
    expect(reviewer.page.locator("#job-active")).to_be_hidden(timeout=120_000)
    reviewer.open("sim07_raw_acceleration")
    reviewer.drag("onset", 30)
    reviewer.saved()
    assert server.printed.count("This happens once after installing") == 1
    server.stop()
    code = "import sleepqc; print(*sleepqc.open_study('data/sleepqc/demo').nights(reviewed_only=True)['status'])"
    assert run(scripts / "python", "-c", code).split() == ["edited"]

    (tmp_path / "real").mkdir()
    for path in sorted((shared / "studies" / "insomnia_actiwatch").iterdir())[:2]:
        shutil.copyfile(path, tmp_path / "real" / path.name)
    run(scripts / "sleepqc", "analyze", "real", "--jobs", 2)
    nights = csv.DictReader(run(scripts / "sleepqc", "export", "real").splitlines())
    assert {night["participant"] for night in nights if night["onset"]} == {"C1014", "C1022"}
    run(scripts / "sleepqc", "report", "real", "--out", "study.pdf")
    assert (tmp_path / "study.pdf").read_bytes().startswith(b"%PDF")
