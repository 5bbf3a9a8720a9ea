"""What tells that a file, or the code that analyses it, has changed."""

import hashlib
import os
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# Everything that an analysis imports. A test fails if a part is missing, since stale analyses would then be reused.
ANALYSING_PARTS = (
    *("disk", "tables", "readers", "diaries", "ancillary"),
    *("scorers", "detectors", "quality", "folder", "analysis"),
)


def stamp_of(path: Path | str) -> str:
    """A text that changes whenever the file does, and costs no reading."""
    try:
        stat = os.stat(path)  # noqa: PTH116
    except OSError:
        return ""
    return f"{stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns}"


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def analysing_code() -> list[Path]:
    """The source files on which an analysis depends, with the fitted weights."""
    patterns = ("*.py", "detectors/*/*.toml", *(f"{part}/**/*.py" for part in ANALYSING_PARTS))
    return [path for pattern in patterns for path in sorted(PACKAGE.glob(pattern))]


@cache
def code_version() -> str:
    """A hash of the code that analyses, for cache keys. Unlike a number, nobody can forget to raise it."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in analysing_code())).hexdigest()[:16]
