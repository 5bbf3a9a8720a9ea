"""Runs `sleepqc` with these arguments, then prints the most bytes that it ever held, as the system recorded them."""

import re
import sys
from pathlib import Path

import psutil

from sleepqc.cli import main


def peak_bytes() -> int:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":  # where getrusage also counts the peak of the parent
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


if __name__ == "__main__":
    try:
        main()
    finally:
        print(peak_bytes())
