"""`sleepqc second-review` and `sleepqc agreement`. Each imports what it needs, so that `--help` answers at once."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sleepqc.commands.declaring import PATH, RefusingCommand, say, state_option, study_argument
from sleepqc.errors import SleepQCError
from sleepqc.text import counted

if TYPE_CHECKING:
    from sleepqc.study.study import Study

USAGE = "Give --reviewer NAME with either --sample PERCENT or recordings; or --withdraw with recordings; or --list."


@click.command(cls=RefusingCommand)
@study_argument
@click.argument("names", metavar="[RECORDING]...", nargs=-1)
@click.option("--reviewer", metavar="NAME", help="The second reviewer.")
@click.option("--sample", type=float, metavar="PERCENT", help="Send this share of the recordings, drawn at random.")
@click.option("--seed", type=int, metavar="N", help="The same seed draws the same sample. By default, 1.")
@click.option("--withdraw", is_flag=True, help="Take these recordings back from their second reviewer.")
@click.option("--list", "listing", is_flag=True, help="Show the recordings that have a second reviewer.")
@state_option
def second_review(
    folder: Path,
    names: tuple[str, ...],
    reviewer: str | None,
    sample: float | None,
    seed: int | None,
    withdraw: bool,
    listing: bool,
    state: Path | None,
) -> None:
    """Send recordings to a second reviewer, who cannot see the first review."""
    from sleepqc.review.reviewers import login_name
    from sleepqc.study import second_review as second
    from sleepqc.study.study import Study

    sending, drawing = reviewer is not None, sample is not None
    if sending + withdraw + listing != 1 or drawing + bool(names) + listing != 1 or (drawing and not sending):
        raise SleepQCError(USAGE)
    if seed is not None and not drawing:
        raise SleepQCError("--seed goes with --sample.")
    study = Study(folder, state)
    if listing:
        _list(study)
        return
    study.prepare_log()
    if reviewer is None:
        second.withdraw(study, names, login_name())
        say(f"Withdrawn from second review: {', '.join(names)}.")
        return
    reviewer = second.reviewer_called(study, reviewer)
    _analyse(study)  # or a file that cannot be read might be drawn
    if sample is None:
        chosen = second.choose(study, names, reviewer)
    else:
        chosen = second.draw_sample(study.reviews(), sample, 1 if seed is None else seed, reviewer)
    second.assign(study, chosen.names, reviewer, login_name(), chosen.reason)
    click.echo("\n".join(chosen.names))
    say(f"Sent {counted(len(chosen.names), 'recording')} to {reviewer}. {chosen.reason}.")


@click.command(cls=RefusingCommand)
@study_argument
@click.option("--out", type=PATH, metavar="DIR", help="Write the tables to this folder.")
@click.option("--json", "as_json", is_flag=True, help="Print the summaries as one JSON object.")
@state_option
def agreement(folder: Path, out: Path | None, as_json: bool, state: Path | None) -> None:
    """Compare the two reviewers, and automatic nights with corrected ones."""
    from sleepqc.commands.results import check_folder, list_text, paragraphs, table_text, write_folder
    from sleepqc.exports.tables.agreement import PAIRED_FILES, paired_csv
    from sleepqc.study.study import Study
    from sleepqc.validation.reviewers.comparisons import COMPARISONS
    from sleepqc.validation.reviewers.wording import summarise

    study = Study(folder, state)
    if out:
        check_folder(study, out, PAIRED_FILES)
    _analyse(study)
    results = {name: compare(study) for name, compare in COMPARISONS.items()}
    if as_json:
        parts = ("summary", "measures", "bulk_accepted", "trimmed", "excluded")
        summaries = {name: {part: getattr(result, part) for part in parts} for name, result in results.items()}
        click.echo(json.dumps(summaries, allow_nan=False))
    for summary in () if as_json else map(summarise, results.values()):
        heading, caveats = "\n".join([summary.title, *summary.verdicts]), list_text("Bear in mind", summary.caveats)
        click.echo(paragraphs([heading, *map(table_text, summary.tables), caveats]) + "\n")
    if out:
        filled = {file: (results[name], table) for file, (name, table) in PAIRED_FILES.items() if results[name].nights}
        write_folder(out, {file: paired_csv(*source) for file, source in filled.items()}, PAIRED_FILES)
        say(f"The tables are in {out}." if filled else "No night is compared, so no table is written.")


def _analyse(study: "Study") -> None:
    from tqdm import tqdm

    for task in tqdm(study.pending(), "Analysing", leave=False, disable=None):
        study.analyser.outcome(task)


def _list(study: "Study") -> None:
    from sleepqc.commands.results import table_text
    from sleepqc.study.second_review import assigned
    from sleepqc.validation.display import DisplayTable
    from sleepqc.validation.reviewers.progress import Progress

    rows = []
    for review in assigned(study, analyse=True):
        each = Progress.of(review)
        rows.append([review.name, each.first, review.history.second_reviewer, each.second, each.differences, each.sent])
    header = ["Recording", "First review", "Second reviewer", "Second review", "Nights that differ", "Sent by"]
    note = f"The tolerance is {study.settings.tolerance_min} min."
    shown = DisplayTable(f"{counted(len(rows), 'recording')} in second review", note, header, rows, [], len(header))
    click.echo(table_text(shown) if rows else "No recording has a second reviewer.", err=not rows)
