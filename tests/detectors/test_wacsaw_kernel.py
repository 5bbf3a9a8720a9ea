"""Compiling the kernel, as new processes meet it."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from sleepqc.detectors.wacsaw import kernel

pytestmark = pytest.mark.slow

SCRIPT = """
import numpy, {module} as kernel
assert kernel.sliding_distances(numpy.arange(8.0), 4, 1).tolist() == [4]
print("compiled" if kernel._kernel.stats.cache_misses else "loaded")
"""
FIRST, LATER = ("compiled\n", f"{kernel.FIRST_RUN}\n"), ("loaded\n", "")

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only there can the user's cache folder be moved")


def run(module, folder=None, **variables):
    environment = {**os.environ, "NUMBA_CACHE_DIR": "", **{name: str(value) for name, value in variables.items()}}
    command = [sys.executable, "-c", SCRIPT.format(module=module)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=True)
    return done.stdout, done.stderr


@pytest.fixture
def read_only(tmp_path):
    """A copy of the kernel with a file where its cache would go, which stops even an administrator."""
    shutil.copy(kernel.__file__, tmp_path)
    Path(tmp_path, "__pycache__").touch()
    return tmp_path


def test_the_first_runs_say_that_they_compile_even_two_at_once_and_the_next_is_silent(tmp_path):
    with ThreadPoolExecutor() as pool:
        firsts = set(pool.map(lambda _: run(kernel.__name__, NUMBA_CACHE_DIR=tmp_path), range(2)))
    assert firsts - {LATER} == {FIRST}
    assert run(kernel.__name__, NUMBA_CACHE_DIR=tmp_path) == LATER


@on_linux
def test_a_read_only_install_keeps_the_kernel_in_the_users_cache_folder(read_only):
    assert [run("kernel", read_only, XDG_CACHE_HOME=read_only / "user") for _ in range(2)] == [FIRST, LATER]


@on_linux
def test_without_any_folder_to_write_to_it_still_runs_and_says_what_to_do(read_only):
    assert run("kernel", read_only, XDG_CACHE_HOME=read_only / "__pycache__") == ("compiled\n", f"{kernel.EVERY_RUN}\n")
