"""The real server, in a process of its own."""

import atexit
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import psutil


def wait_until(condition, timeout_s=60):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return result


@cache
def _fork_server():
    command = [sys.executable, "-m", "tests.fork_server"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    process = subprocess.Popen(command, cwd=Path(__file__).parents[1], text=True, **pipes)
    atexit.register(process.communicate)
    return process


class Server:
    """Forked from a process that has done the imports, or, if `cold`, started by the command itself.

    `installed` is another copy's command. Without a folder, it shows the demo.
    """

    def __init__(self, folder, *options, cold=False, installed=None):
        self.command = [installed] if installed else [sys.executable, "-m", "sleepqc"]
        self.folder = folder
        self.options = options
        self.cold = cold or installed or sys.platform != "linux"
        self.port = 0
        self.process = None

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/"

    @property
    def printed(self):
        return self._stderr.read_text()

    def start(self):
        """On a free port the first time, and on the same one after that."""
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.temporary = Path(self._scratch.name)  # a server that is killed cannot clear up
        self._stderr = self.temporary / "stderr"
        self._stderr.touch()
        arguments = [*map(str, ("serve", *filter(None, [self.folder]), "--no-browser", "--port", self.port))]
        arguments += map(str, self.options)
        environment = {**os.environ, "TMPDIR": str(self.temporary)}
        if self.cold:
            with self._stderr.open("a") as stderr:
                self.process = psutil.Popen([*self.command, *arguments], stderr=stderr, env=environment)
        else:
            print(json.dumps([arguments, environment, str(self._stderr)]), file=_fork_server().stdin, flush=True)
            self.process = psutil.Process(int(_fork_server().stdout.readline()))
        self.port = int(wait_until(self._address)[1])

    def _address(self):
        assert self.process.poll() is None if self.cold else self.process.is_running(), self.printed
        return re.search(r"http://127.0.0.1:(\d+)/", self.printed)

    def stop(self, kill=False):
        if not self.process:
            return
        process, self.process = self.process, None
        process.kill() if kill else process.terminate()
        process.wait(30)
        printed = self.printed
        self._scratch.cleanup()
        assert "Traceback" not in printed, printed
