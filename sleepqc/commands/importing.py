"""`sleepqc import`. It imports what it needs late, so that `--help` answers at once."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sleepqc.commands.declaring import PATH, RefusingCommand, say, state_option, study_argument
from sleepqc.text import counted

if TYPE_CHECKING:
    from sleepqc.importing.preview import Finding

HEADS = {"refused": "Refused: ", "conflict": "Conflict, skipped: ", "overruled": "Conflict, overruled: ", "change": ""}


@click.command("import", cls=RefusingCommand)
@study_argument
@click.argument("file", type=PATH)
@click.option("--apply", "applying", is_flag=True, help="Log the changes. Without this, they are only shown.")
@click.option("--overrule", is_flag=True, help="In every conflict, let the table win.")
@click.option("--reviewer", metavar="NAME", help="Log them under this name. By default, your login name.")
@state_option
def import_table(
    folder: Path, file: Path, applying: bool, overrule: bool, reviewer: str | None, state: Path | None
) -> None:
    """Import the corrections made to an exported nights table."""
    from sleepqc.importing.preview import apply, preview
    from sleepqc.review.reviewers import login_name
    from sleepqc.study.second_review import reviewer_called
    from sleepqc.study.study import Study

    study = Study(folder, state)
    if applying:
        study.prepare_log()
    name = reviewer_called(study, reviewer) if reviewer and reviewer.strip() else login_name()
    found = preview(study, file, name, range(sys.maxsize if overrule else 0))
    if applying:
        apply(study, found)
    for finding in found.findings:
        click.echo(_text(finding))
    conflicts, refused = found.count("conflict"), found.count("refused")
    click.echo(
        f"{counted(found.changes, 'night')} {'changed' if applying else 'to change'}, "
        f"{counted(conflicts, 'conflict')} skipped, {counted(refused, 'row')} refused, {found.unchanged:,} unchanged."
    )
    say(*found.notices)
    if conflicts:
        say("To let the table win its conflicts, add --overrule.")
    if found.changes and not applying:
        say(f"Nothing was changed yet. To log these changes under the name {name}, add --apply.")
    sys.exit(1 if conflicts or refused else 0)


def _text(finding: "Finding") -> str:
    head = f"Line {finding.line}, {finding.recording}, {finding.night}. {HEADS[finding.kind]}{finding.why}"
    lines = [head, *(f"{each.item}: {each.old} -> {each.new}" for each in finding.differences)]
    return "\n    ".join("".join(c if c.isprintable() else " " for c in line).strip() for line in lines)
