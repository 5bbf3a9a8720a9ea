"""`sleepqc report`. It imports what it needs when it runs, so that `--help` answers at once."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sleepqc.commands.declaring import PATH, RefusingCommand, say, state_option, study_argument
from sleepqc.errors import FileError, SleepQCError
from sleepqc.reports import names
from sleepqc.text import counted

if TYPE_CHECKING:
    from sleepqc.exports.source import ExportSource
    from sleepqc.study.study import Study

ALL_FOLDER = Path("sleepqc_reports")


@click.command(cls=RefusingCommand)
@study_argument
@click.argument("name", metavar="[RECORDING]", required=False)
@click.option("--out", type=PATH, help="A .pdf file, or a folder for it. By default, the current folder.")
@click.option("--all", "everything", is_flag=True, help="The study's and every recording's, in a new folder or .zip.")
@state_option
def report(folder: Path, name: str | None, out: Path | None, everything: bool, state: Path | None) -> None:
    """Write a PDF report on the study, or on one of its recordings."""
    from sleepqc.study.study import Study

    if everything and name is not None:
        raise SleepQCError("Give either a recording or --all.")
    study = Study(folder, state)
    if everything:
        _write_all(study, out or ALL_FOLDER)
    else:
        _write_one(study, name, out or Path())


def _write_one(study: "Study", name: str | None, out: Path) -> None:
    from sleepqc.disk.atomic import write_atomically
    from sleepqc.reports.recording import recording_pdf
    from sleepqc.reports.study import study_pdf

    entry = None if name is None else study.entry_called(name)
    if out.is_dir():
        out /= names.recording_file(entry.name) if entry else names.study_file(study.title)
    if out.suffix.lower() != ".pdf":
        raise FileError(out, "A report is a PDF. Give --out a name that ends in .pdf, or a folder that exists.")
    _check_place(study, out)
    if entry:
        review = study.review(entry, analyse=True)
        if review.problem:
            say(review.problem)
        write_atomically(out, recording_pdf(study, review))
    else:
        write_atomically(out, study_pdf(_analysed(study)))
    say(f"Wrote {out}")


def _write_all(study: "Study", out: Path) -> None:
    from sleepqc.disk.atomic import write_atomically
    from sleepqc.exports.saving import write_folder, zipped

    if out.suffix.lower() == ".pdf":
        raise FileError(out, "--all writes a file for each recording. Name a folder, or a .zip file.")
    _check_place(study, out)
    if out.suffix.lower() == ".zip":
        write_atomically(out, zipped(_all_reports(study)))
    else:
        write_folder(out, _all_reports(study))
    say(f"Wrote {counted(len(study.entries) + 1, 'report')} to {out}")


def _all_reports(study: "Study") -> Iterator[tuple[str, bytes]]:
    from tqdm import tqdm

    from sleepqc.reports.recording import recording_pdf
    from sleepqc.reports.study import study_pdf

    source = _analysed(study)
    yield names.study_file(study.title), study_pdf(source)
    files = names.recording_files(review.name for review in source.reviews)
    for file, review in zip(files, tqdm(source.reviews, "Reports", unit=" files", disable=None), strict=True):
        yield f"recordings/{file}", recording_pdf(study, review)


def _analysed(study: "Study") -> "ExportSource":
    from sleepqc.exports.source import ExportSource

    if pending := len(study.pending()):
        say(f"Analysing {counted(pending, 'recording')} first.")
    source = ExportSource(study)
    say(*source.study_warnings())
    return source


def _check_place(study: "Study", out: Path) -> None:
    """Refuses a place to which the report cannot be written, before the work, which may take minutes."""
    if study.depends_on(out):
        raise FileError(out, "This file is part of the study, so it is not overwritten. Choose another name.")
    if not out.parent.is_dir():
        raise FileError(out, f"There is no folder {out.parent}. Make it, or choose another.")
