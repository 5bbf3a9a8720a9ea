"""`sleepqc export`."""

import sys
from pathlib import Path

import click

from sleepqc.commands.declaring import say
from sleepqc.disk.atomic import write_atomically
from sleepqc.errors import FileError, SleepQCError
from sleepqc.exports import FORMATS
from sleepqc.exports.export_format import ExportFormat
from sleepqc.exports.saving import write_folder
from sleepqc.exports.source import ExportOptions, ExportSource
from sleepqc.study.study import Study


def run(folder: Path, state: Path | None, name: str, out: Path | None, options: ExportOptions) -> None:
    if name not in FORMATS:
        raise SleepQCError(f"There is no format called {name}. Choose from: {', '.join(FORMATS)}.")
    study = Study(folder, state)
    layout, source = FORMATS[name], ExportSource(study, options)
    layout.check(options)
    if out:
        _check_name(study, layout, out)
    elif not layout.file_name.endswith((".csv", ".txt", ".json")) and sys.stdout.isatty():
        raise SleepQCError(f"{layout.label} is not text for a terminal. Give --out and where to save it.")
    say(*source.study_warnings(), *source.warnings(), *layout.warnings(source))
    if not out:
        for chunk in layout.content(source):
            click.echo(chunk, nl=False)  # as bytes: on Windows, text would change its encoding and its line ends
    elif layout.files and out.suffix.lower() != ".zip":
        write_folder(out, layout.files(source))
    else:
        write_atomically(out, layout.content(source))


def _check_name(study: Study, layout: ExportFormat, out: Path) -> None:
    if study.depends_on(out):
        raise FileError(out, "This file is part of the study, so it is not overwritten. Choose another name.")
    given, own = out.suffix.lower(), Path(layout.file_name).suffix
    if layout.files and given in (".csv", ".tsv", ".xlsx", ".ods"):
        raise FileError(out, "This format has a file for each recording. Name a folder, or a .zip file.")
    if given in (".xlsx", ".xls", ".csv") and own in (".xlsx", ".csv") and given != own:
        kind = "This table is CSV, which Excel opens" if own == ".csv" else "This is an Excel workbook"
        other = ", or ask for a workbook with --format xlsx" if own == ".csv" else ""
        raise FileError(out, f"{kind}. Give it a name that ends in {own}{other}.")
