"""The commands on single files. Each imports what it needs when it runs, so that `--help` answers at once."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeVar

import click

from sleepqc.commands.declaring import PATH, RefusingCommand, say
from sleepqc.errors import FileError, NotApplicableError, SleepQCError

T = TypeVar("T")

files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)


@click.command(cls=RefusingCommand)
@files_argument
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each file.")
def inspect(files: tuple[Path, ...], as_json: bool) -> None:
    """Say what each file holds."""
    from sleepqc.exports.inspection import describe, facts
    from sleepqc.folder.settings import read_lone_file

    refused: list[Path] = []
    for path, recording in _each(files, read_lone_file, refused):
        click.echo(json.dumps(facts(path, recording)) if as_json else describe(path, recording))
        say(*(f"{path.name}: {notice}" for notice in recording.notices))
    sys.exit(1 if refused else 0)


@click.command(cls=RefusingCommand)
@files_argument
@click.option(
    "--detector",
    metavar="NAME",
    help="consensus (the default), circacp, stc, dpsleep, wacsaw, tudor-locke or hierarchy.",
)
@click.option("--set", "changes", metavar="SETTING=VALUE", multiple=True, help="Change a setting of the detector.")
@click.option("--no-markers", is_flag=True, help="Hide button presses from detection and flags.")
@click.option("--timezone", metavar="ZONE", help="Give local times in this zone, such as Europe/London.")
def detect(
    files: tuple[Path, ...], detector: str | None, changes: tuple[str, ...], no_markers: bool, timezone: str | None
) -> None:
    """Print the automatic nights of each file as CSV."""
    from sleepqc.analysis.analyser import faults_blamed_on
    from sleepqc.exports.tables.nights import nights_csv
    from sleepqc.folder.names import recording_names
    from sleepqc.folder.settings import read_lone_file
    from sleepqc.variables import Measured
    from sleepqc.variables.lone_file import LoneFiles

    lone = LoneFiles.checked(detector, dict(change.partition("=")[::2] for change in changes), not no_markers, timezone)
    names = dict(zip(dict.fromkeys(files), recording_names(list(dict.fromkeys(files))), strict=True))

    def measured(path: Path) -> Measured:
        with faults_blamed_on(path):
            found = lone.measure(path, names[path], read_lone_file(path))
        if analysis := found.review.analysis:
            say(*(f"{path.name}: {remark}" for remark in (*analysis.notices, analysis.reason) if remark))
        return found

    refused: list[Path] = []
    table = nights_csv(each for _, each in _each(names, measured, refused))
    if len(refused) < len(names):
        click.echo(table, nl=False)  # as bytes: on Windows, text would change its encoding and its line ends
    sys.exit(1 if refused else 0)


@click.command(cls=RefusingCommand)
@click.argument("file", type=PATH)
@click.option(
    "--scorer",
    metavar="NAME",
    required=True,
    help="cole-kripke, sadeh, ucsd, kripke2010, actiware, vanhees or tudor-locke; for non-wear, choi or troiano. "
    "As in Panesar et al.: cole-kripke-30, sadeh-30, ucsd-30, kripke2010-printed, or philips-20, -40 or -80.",
)
@click.option("--rescore", is_flag=True, help="Apply Webster's rescoring rules.")
@click.option("--threshold", metavar="N", help="For actiware: 20, 40, 80 or auto. By default the file's own, else 40.")
@click.option("--divisor", type=float, metavar="N", help="Divide counts by this, not by the device's usual figure.")
def score(file: Path, scorer: str, rescore: bool, threshold: str | None, divisor: float | None) -> None:
    """Print sleep or wake for each epoch as CSV."""
    from sleepqc.exports.tables.scores import scores_csv
    from sleepqc.folder.settings import read_lone_file

    recording = read_lone_file(file)
    try:
        table, description = scores_csv(recording, scorer, rescore=rescore, threshold=threshold, divisor=divisor)
    except NotApplicableError as error:
        raise FileError(file, str(error)) from error
    say(*(f"{file.name}: {remark}" for remark in (*recording.notices, description)))
    click.echo(table, nl=False)


def _each(paths: Iterable[Path], work: Callable[[Path], T], refused: list[Path]) -> Iterator[tuple[Path, T]]:
    """Each file with its result. A refused file is reported and added to `refused`, and the others go on."""
    for path in paths:
        try:
            yield path, work(path)
        except SleepQCError as error:
            say(str(error))
            refused.append(path)
