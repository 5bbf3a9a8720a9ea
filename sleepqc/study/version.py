"""The version of the algorithms, for cache keys."""

import hashlib
from functools import cache
from pathlib import Path

ANALYSING_CODE = (
    "*.py",
    "detectors/*/*.toml",
    *(f"{part}/**/*.py" for part in ("readers", "diaries", "ancillary", "scorers", "detectors", "quality", "study")),
)


@cache
def code_version() -> str:
    """A hash of the code that analyses, settings included. Unlike a number, nobody can forget to raise it."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for pattern in ANALYSING_CODE:
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
