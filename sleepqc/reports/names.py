"""Names for the reports' files that every system accepts, whatever the study and its recordings are called."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST_BYTES = 120  # Windows limits a whole path to 260 characters


def study_file(title: str) -> str:
    return f"sleepqc_study_{_safe(title)}.pdf"


def recording_file(name: str) -> str:
    return f"sleepqc_recording_{_safe(name)}.pdf"


def recording_files(names: Iterable[str]) -> list[str]:
    """No two alike, even to a system that ignores case."""
    files: dict[str, str] = {}
    for name in names:
        file, number = recording_file(name), 1
        while file.casefold() in files:
            number += 1
            file = f"{recording_file(name).removesuffix('.pdf')}_{number}.pdf"
        files[file.casefold()] = file
    return list(files.values())


def _safe(name: str) -> str:
    plain = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", name)).strip("_")
    return plain.encode()[:LONGEST_BYTES].decode(errors="ignore") or "report"
