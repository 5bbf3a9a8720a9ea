"""Statistics as text for a terminal, and as a folder of files."""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

from sleepqc.disk.atomic import write_atomically
from sleepqc.errors import FileError
from sleepqc.study.study import Study
from sleepqc.validation.display import EMPTY, DisplayTable

WIDTH = 118


def paragraphs(blocks: Iterable[str]) -> str:
    """The blocks as one text, with plain hyphens, since a Windows console may not have the dash."""
    return "\n\n".join(filter(None, blocks)).replace(EMPTY, "-")


def table_text(shown: DisplayTable) -> str:
    rows = [shown.header, *shown.rows]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    sides = ["<" if i < shown.text_columns else ">" for i in range(len(widths))]
    lines = ["  ".join(f"{x:{side}{width}}" for x, side, width in zip(row, sides, widths, strict=True)) for row in rows]
    return "\n".join([*textwrap.wrap(f"{shown.title}. {shown.note}", WIDTH), *map(str.rstrip, lines), *shown.reasons])


def list_text(heading: str, items: list[str]) -> str:
    lines = [textwrap.fill(item, WIDTH, initial_indent="- ", subsequent_indent="  ") for item in items if item]
    return "\n".join([f"{heading}:", *lines]) if lines else ""


def check_folder(study: Study, out: Path, names: Iterable[str], reference: Path | None = None) -> None:
    """Refuses a folder to which the results cannot be written, before the work, which may take minutes."""
    if out.exists() and not out.is_dir():
        raise FileError(out, "This is a file. Give --out a folder.")
    for path in (out / name for name in names):
        if study.depends_on(path) or (reference and path.resolve() == reference.resolve()):
            raise FileError(path, "This file is an input, so it is not overwritten. Choose another folder.")


def write_folder(out: Path, files: Mapping[str, bytes], possible: Iterable[str]) -> None:
    """Writes the files, and deletes the other `possible` ones, since an earlier run's would pass for this one's."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        for name in {*possible} - {*files}:
            (out / name).unlink(missing_ok=True)
    except OSError as error:
        raise FileError(out, f"The folder cannot be written ({error.strerror}).") from error
    for name, content in files.items():
        write_atomically(out / name, content)
