"""The names of the reports' files."""

from collections.abc import Iterable

from sleepqc.text import distinct, safe_name


def study_file(title: str) -> str:
    return f"{_stem('study', title)}.pdf"


def recording_file(name: str) -> str:
    return f"{_stem('recording', name)}.pdf"


def recording_files(names: Iterable[str]) -> list[str]:
    """A file name for each recording. No two are alike, even to a system that ignores case."""
    return [f"{stem}.pdf" for stem in distinct([_stem("recording", name) for name in names], "_", first_come=True)]


def _stem(kind: str, name: str) -> str:
    return f"sleepqc_{kind}_{safe_name(name, 'report', after_prefix=True)}"
