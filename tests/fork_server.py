"""Imports sleepqc once, then runs `sleepqc ...` in a forked process for each line on stdin and prints its ID.

A start then takes a tenth of the time. The line is JSON: the arguments, the environment, and a file for stderr.
"""

import atexit
import gc
import inspect
import json
import os
import signal
import sys
import tempfile
import traceback
from pathlib import Path

import scipy.ndimage
import scipy.optimize  # noqa: F401 (an analysis imports them)

import sleepqc.dashboard.server.serve
import sleepqc.demo  # noqa: F401 (`serve` imports it)
from sleepqc.cli import main
from sleepqc.disk.hashes import code_version


def run(arguments, environment, stderr):
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    with Path(stderr).open("a") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    try:
        main(arguments, prog_name="sleepqc")
    except Exception:
        traceback.print_exc()
    finally:
        atexit._run_exitfuncs()
        os._exit(0)


if __name__ == "__main__":
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leaves no zombies
    inspect.stack()  # Dash asks for it, and the first time that looks up every module's file
    code_version()
    gc.freeze()
    for line in sys.stdin:
        if pid := os.fork():
            print(pid, flush=True)
        else:
            run(*json.loads(line))
