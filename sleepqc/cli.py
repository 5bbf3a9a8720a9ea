"""The `sleepqc` command. Each command imports what it needs, so that `--help` answers at once."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from sleepqc import __version__
from sleepqc.commands import importing, report, second_review, user
from sleepqc.commands.declaring import PATH, Command, state_option, study_argument
from sleepqc.errors import FileError, NotApplicableError, SleepQCError

if TYPE_CHECKING:
    from sleepqc.recording import Recording

T = TypeVar("T")

files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True, type=PATH)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="sleepqc")
def main() -> None:
    """Quality control of actigraphy sleep data. Start with `sleepqc serve`."""


main.command_class = Command
main.add_command(second_review.second_review)
main.add_command(second_review.agreement)
main.add_command(importing.import_table)
main.add_command(report.report)
main.add_command(user.user)


@main.command()
@click.argument("folder", metavar="[STUDY]", type=PATH, required=False)
@click.option("--port", default=8050, show_default=True, type=click.IntRange(0, 65535), help="0 takes any free port.")
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 serves the network, given accounts.")
@click.option("--public-url", metavar="URL", help="The address that people open, through a proxy or by name.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@state_option
def serve(
    folder: Path | None, port: int, host: str, public_url: str | None, no_browser: bool, state: Path | None
) -> None:
    """Open the dashboard on a folder of recordings, or on a simulated demo study."""
    from sleepqc.commands.users import check_servable
    from sleepqc.dashboard.server import listen, run
    from sleepqc.dashboard.site import Site, origin_of
    from sleepqc.demo import ensure_demo
    from sleepqc.review.study import Study

    site, folder = Site(host, origin_of(public_url) if public_url else ""), folder or ensure_demo()
    check_servable(folder, state, site.shared)
    with listen(host, port) as socket:
        run(Study(folder, state), site, socket, open_browser=not no_browser)


@main.command()
@files_argument
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each file.")
def inspect(files: tuple[Path, ...], as_json: bool) -> None:
    """Say what each file holds."""
    from sleepqc.exports.inspection import describe, facts

    refused: list[Path] = []
    for path, recording in _each(files, _read, refused):
        click.echo(json.dumps(facts(path, recording)) if as_json else describe(path, recording))
        _warn(f"{path.name}: {notice}" for notice in recording.notices)
    sys.exit(1 if refused else 0)


@main.command()
@files_argument
@click.option(
    "--detector", metavar="NAME", help="consensus (the default), circacp, stc, dpsleep, wacsaw or tudor-locke."
)
@click.option("--set", "changes", metavar="SETTING=VALUE", multiple=True, help="Change a setting of the detector.")
@click.option("--no-markers", is_flag=True, help="Hide button presses from detection and flags.")
@click.option("--timezone", metavar="ZONE", help="Give local times in this zone, such as Europe/London.")
def detect(
    files: tuple[Path, ...], detector: str | None, changes: tuple[str, ...], no_markers: bool, timezone: str | None
) -> None:
    """Print the automatic nights of each file as CSV."""
    from sleepqc.detectors import DEFAULT_DETECTORS
    from sleepqc.exports.nights import nights_csv
    from sleepqc.measures.variables import Measured, Series
    from sleepqc.measures.variables.series import zeros_outside_sleep
    from sleepqc.review.review import Review
    from sleepqc.study.analyser import analyse_files
    from sleepqc.study.method import Method
    from sleepqc.study.names import recording_names
    from sleepqc.study.paperwork import paperwork_beside

    wanted = (detector,) if detector else DEFAULT_DETECTORS
    method = Method.checked(detector, {wanted[0]: dict(change.partition("=")[::2] for change in changes)})
    zone = _zone(timezone) if timezone else None
    names = dict(zip(dict.fromkeys(files), recording_names(list(dict.fromkeys(files))), strict=True))

    def measured(path: Path) -> Measured:
        paperwork = paperwork_beside(path, zone)
        reading = paperwork.settings.date_order, paperwork.settings.columns
        analysis, signals, workings = analyse_files([path], method, *reading, markers=not no_markers, detectors=wanted)
        if detector and analysis.detector != detector:  # a study would fall back on another
            raise FileError(path, analysis.results[detector].reason)
        _warn(f"{path.name}: {remark}" for remark in (*analysis.notices, analysis.reason) if remark)
        review = Review(names[path], paperwork.participants.of(path.name), path.name, "", analysis, paperwork=paperwork)
        return Measured(
            review, Series(signals, workings["epochs"], workings["dpsleep"], unworn=zeros_outside_sleep(review))
        )

    refused: list[Path] = []
    table = nights_csv(each for _, each in _each(names, measured, refused))
    if len(refused) < len(names):
        _print_bytes(table)
    sys.exit(1 if refused else 0)


@main.command()
@click.argument("file", type=PATH)
@click.option(
    "--scorer",
    metavar="NAME",
    required=True,
    help="cole-kripke, sadeh, ucsd, kripke2010, actiware, vanhees or tudor-locke; for non-wear, choi or troiano.",
)
@click.option("--rescore", is_flag=True, help="Apply Webster's rescoring rules.")
@click.option("--threshold", metavar="N", help="For actiware: 20, 40, 80 or auto. By default the file's own, else 40.")
@click.option("--divisor", type=float, metavar="N", help="Divide counts by this, not by the device's usual figure.")
def score(file: Path, scorer: str, rescore: bool, threshold: str | None, divisor: float | None) -> None:
    """Print sleep or wake for each epoch as CSV."""
    from sleepqc.exports.scores import scores_csv

    recording = _read(file)
    try:
        table, description = scores_csv(recording, scorer, rescore=rescore, threshold=threshold, divisor=divisor)
    except NotApplicableError as error:
        raise FileError(file, str(error)) from error
    _warn(f"{file.name}: {remark}" for remark in (*recording.notices, description))
    _print_bytes(table)


@main.command()
@study_argument
@click.option("--jobs", default=1, show_default=True, type=click.IntRange(min=1), help="Recordings at a time.")
@state_option
def analyze(folder: Path, jobs: int, state: Path | None) -> None:
    """Analyse every recording now, so that each opens at once in the dashboard."""
    from tqdm import tqdm

    from sleepqc.review.study import Study

    study = Study(folder, state)
    tasks = study.pending()
    for _ in tqdm(study.analyser.analyse_all(tasks, jobs), "Analysing", len(tasks), unit=" files", disable=not tasks):
        pass
    reviews = list(study.reviews(analyse=True))
    problems = [review.problem for review in reviews if review.problem]
    _warn([*problems, *study.warnings()])
    click.echo(
        f"Recordings: {len(reviews) - len(problems)} analysed, {len(problems)} unreadable. "
        f"Nights: {sum(len(review.nights) for review in reviews)}, "
        f"{sum(review.nights_needing_look for review in reviews)} flagged and undecided.",
        err=True,
    )
    sys.exit(1 if problems else 0)


@main.command()
@study_argument
@click.option(
    "--format",
    "layout",
    default="nights",
    metavar="NAME",
    help="nights (the default), episodes, recordings, epochs, history, xlsx, ggir-sleeplog, ggir-cleaning, "
    "pyactigraphy-diary, pyactigraphy-mask, dpsleep, bids, methods, provenance or key.",
)
@click.option("--out", type=PATH, help="Write here, not to stdout. A file for each recording needs a folder or a .zip.")
@click.option("--reviewed-only", is_flag=True, help="Only nights that a person has decided.")
@click.option("--deidentify", is_flag=True, help="Codes and study days in place of names and dates, and no notes.")
@click.option("--keep-ids", is_flag=True, help="With --deidentify, keep the participants' IDs.")
@state_option
def export(folder: Path, layout: str, out: Path | None, state: Path | None, **flags: bool) -> None:
    """Write the study's tables, or files for other tools, with its reviewers' corrections."""
    from sleepqc.commands.export import run
    from sleepqc.exports.source import Options

    run(folder, state, layout, out, Options(flags["reviewed_only"], flags["deidentify"], flags["keep_ids"]))


@main.command()
@study_argument
@click.option(
    "--reference",
    metavar="markers|diary|reviewed|PATH",
    required=True,
    help="PATH is a table of nights, a hypnogram, or a folder of hypnograms.",
)
@click.option("--detector", "detectors", metavar="NAME", multiple=True, help="Repeat for several. By default, all.")
@click.option("--scorer", "scorers", metavar="NAME", multiple=True, help="Repeat for several. By default, all.")
@click.option("--out", type=PATH, metavar="DIR", help="Write the tables and the plots to this folder.")
@click.option("--json", "as_json", is_flag=True, help="Print the summaries as one JSON object.")
@state_option
def validate(folder: Path, state: Path | None, **options: Any) -> None:
    """Compare detectors and scorers with a reference that is hidden from them."""
    from sleepqc.commands.validate import run
    from sleepqc.review.study import Study

    run(Study(folder, state), **options)


@main.command()
@study_argument
@click.argument("names", metavar="RECORDING...", nargs=-1, required=True)
@state_option
def join(folder: Path, names: tuple[str, ...], state: Path | None) -> None:
    """Make one recording of the files of a split visit. The files stay as they are."""
    from sleepqc.review.reviewer import login_name
    from sleepqc.review.study import Study

    study = Study(folder, state)
    entries = [study.entry_called(name) for name in names]
    study.prepare_log()
    joined = study.join(entries, login_name())
    click.echo(f"{joined.name} now holds {len(joined.parts)} files.", err=True)


@main.command()
@study_argument
@click.argument("name", metavar="RECORDING")
@state_option
def separate(folder: Path, name: str, state: Path | None) -> None:
    """Undo a join. Each file takes the decisions on its own nights."""
    from sleepqc.review.reviewer import login_name
    from sleepqc.review.study import Study

    study = Study(folder, state)
    entry = study.entry_called(name)
    study.separate(entry, login_name())
    click.echo(f"Separate again: {', '.join(part.name for part in entry.parts)}.", err=True)


def _read(path: Path) -> "Recording":
    from sleepqc.readers import read
    from sleepqc.study.settings import load_settings

    settings = load_settings(path.parent)
    return read(path, settings.date_order, settings.columns)


def _zone(name: str) -> str:
    from sleepqc.study.settings import checked_zone

    try:
        return checked_zone(name)
    except ValueError as error:
        raise SleepQCError(f"--timezone: {error}") from error


def _each(paths: Iterable[Path], work: Callable[[Path], T], refused: list[Path]) -> Iterator[tuple[Path, T]]:
    """A refused file is reported and added to `refused`, and the others go on."""
    for path in paths:
        try:
            yield path, work(path)
        except SleepQCError as error:
            _warn([str(error)])
            refused.append(path)


def _warn(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(line, err=True)


def _print_bytes(content: bytes) -> None:
    """Past the text layer, which on Windows would change the encoding and double the line ends."""
    click.echo(content, nl=False)
