"""The `sleepqc` command. Each command imports what it needs, so that `--help` answers at once."""

from pathlib import Path
from typing import Any

import click

from sleepqc import __version__
from sleepqc.commands import files, importing, report, second_review, user
from sleepqc.commands.declaring import PATH, RefusingCommand, say, state_option, study_argument


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="sleepqc")
def main() -> None:
    """Quality control of actigraphy sleep data. Start with `sleepqc serve`."""


main.command_class = RefusingCommand
main.add_command(files.inspect)
main.add_command(files.detect)
main.add_command(files.score)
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
    from sleepqc.dashboard.server.serve import listen, run
    from sleepqc.dashboard.server.site import Site, origin_of
    from sleepqc.demo import ensure_demo
    from sleepqc.study.study import Study

    site, folder = Site(host, origin_of(public_url) if public_url else ""), folder or ensure_demo()
    user.check_servable(folder, state, site.shared)
    with listen(host, port) as socket:
        run(Study(folder, state), site, socket, open_browser=not no_browser)


@main.command()
@study_argument
@click.option("--jobs", type=click.IntRange(min=1), metavar="N", help="Recordings at a time; 1 by default.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, which must share the study's folder.")
@click.option(
    "--cache-gb",
    type=click.FloatRange(0, 10**6, min_open=True),
    metavar="N",
    help="Let the cache grow to this size from now on; 8 at first.",
)
@state_option
def analyze(folder: Path, jobs: int | None, scheduler: str | None, cache_gb: float | None, state: Path | None) -> None:
    """Analyse every recording now, so that each opens at once. If stopped, it goes on where it left off."""
    from sleepqc.commands.analyze import run
    from sleepqc.study.study import Study

    if jobs and scheduler:
        say("--jobs is ignored: a cluster runs as many at a time as it has threads.")
    study = Study(folder, state)
    if cache_gb:
        study.analyser.series.set_limit(cache_gb)
    run(study, jobs or 1, scheduler)


@main.command()
@study_argument
@click.option(
    "--format",
    "layout",
    default="nights",
    metavar="NAME",
    help="nights (the default), episodes, recordings, epochs, detections, history, xlsx, ggir-sleeplog, "
    "ggir-cleaning, pyactigraphy-diary, pyactigraphy-mask, dpsleep, bids, methods, provenance or key.",
)
@click.option("--out", type=PATH, help="Write here, not to stdout. A file for each recording needs a folder or a .zip.")
@click.option("--reviewed-only", is_flag=True, help="Only nights that a person has decided.")
@click.option("--deidentify", is_flag=True, help="Codes and study days in place of names and dates, and no notes.")
@click.option("--keep-ids", is_flag=True, help="With --deidentify, keep the participants' IDs.")
@state_option
def export(folder: Path, layout: str, out: Path | None, state: Path | None, **flags: bool) -> None:
    """Write the study's tables, or files for other tools, with its reviewers' corrections."""
    from sleepqc.commands.export import run
    from sleepqc.exports.source import ExportOptions

    run(folder, state, layout, out, ExportOptions(flags["reviewed_only"], flags["deidentify"], flags["keep_ids"]))


@main.command()
@study_argument
@click.option(
    "--reference",
    metavar="markers|diary|reviewed|vendor|PATH",
    required=True,
    help="PATH is a table of nights, a hypnogram, or a folder of hypnograms.",
)
@click.option("--detector", "detectors", metavar="NAME", multiple=True, help="Repeat for several. By default, all.")
@click.option(
    "--scorer",
    "scorers",
    metavar="NAME",
    multiple=True,
    help="Repeat for several. By default, the usual ones. panesar gives the seven of Panesar et al. (2025).",
)
@click.option("--collapse", is_flag=True, help="Collapse 30 s epochs to minutes, as Panesar et al. do.")
@click.option("--out", type=PATH, metavar="DIR", help="Write the tables and the plots to this folder.")
@click.option("--json", "as_json", is_flag=True, help="Print the summaries as one JSON object.")
@state_option
def validate(folder: Path, state: Path | None, **options: Any) -> None:
    """Compare detectors and scorers with a reference that is hidden from them."""
    from sleepqc.commands.validate import run
    from sleepqc.study.study import Study

    run(Study(folder, state), **options)


@main.command()
@study_argument
@click.argument("names", metavar="RECORDING...", nargs=-1, required=True)
@state_option
def join(folder: Path, names: tuple[str, ...], state: Path | None) -> None:
    """Make one recording of the files of a split visit. The files stay as they are."""
    from sleepqc.review.reviewers import login_name
    from sleepqc.study.study import Study

    study = Study(folder, state)
    entries = [study.entry_called(name) for name in names]
    study.prepare_log()
    joined = study.join(entries, login_name())
    say(f"{joined.name} now holds {len(joined.parts)} files.")


@main.command()
@study_argument
@click.argument("name", metavar="RECORDING")
@state_option
def separate(folder: Path, name: str, state: Path | None) -> None:
    """Undo a join. Each file takes the decisions on its own nights."""
    from sleepqc.review.reviewers import login_name
    from sleepqc.study.study import Study

    study = Study(folder, state)
    entry = study.entry_called(name)
    study.separate(entry, login_name())
    say(f"Separate again: {', '.join(part.name for part in entry.parts)}.")
