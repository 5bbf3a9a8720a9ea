"""Work on which a worker dies. It has a module of its own, so that a spawned process can import it quickly."""

import os
from pathlib import Path


def length_of(path):
    """Dies at once on a file that says `always`, and the first time on one that says `once`."""
    text = Path(path).read_text()
    if text == "once":
        Path(path).write_text("died once")
    if text in ("once", "always"):
        os._exit(9)
    return len(text)


def compute_unless_fatal(root, task):
    from sleepqc.analysis.analyser import compute

    return os._exit(9) if "fatal" in task.files[0].path else compute(root, task)
