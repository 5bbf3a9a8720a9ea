"""What the declarations of all commands share. It imports little, so that `--help` answers at once."""

from pathlib import Path
from typing import Any

import click

from sleepqc.errors import SleepQCError

PATH = click.Path(path_type=Path, readable=False)

study_argument = click.argument("folder", metavar="STUDY", type=PATH)
state_option = click.option("--state", type=PATH, metavar="DIR", help="Keep decisions here, not in STUDY/.sleepqc.")


class Command(click.Command):
    """A refusal is one line on stderr and exit status 1."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except SleepQCError as error:
            click.echo(error, err=True)
            ctx.exit(1)
