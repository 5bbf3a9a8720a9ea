"""What the declarations of all commands share. It imports little, so that `--help` answers at once."""

import os
from pathlib import Path
from typing import Any

import click

from sleepqc.errors import SleepQCError

INTERRUPTED_STATUS = 130  # as shells report Ctrl+C
PATH = click.Path(path_type=Path, readable=False)

study_argument = click.argument("folder", metavar="STUDY", type=PATH)
state_option = click.option("--state", type=PATH, metavar="DIR", help="Keep decisions here, not in STUDY/.sleepqc.")


class RefusingCommand(click.Command):
    """A command whose refusal is one line on stderr and exit status 1."""

    def invoke(self, ctx: click.Context) -> Any:
        # The matrices are small, so BLAS's threads would only spin, and take a core from a worker or the browser.
        for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
            os.environ.setdefault(name, "1")
        try:
            return super().invoke(ctx)
        except SleepQCError as error:
            say(str(error))
            ctx.exit(1)
        except KeyboardInterrupt:
            say("Stopped.")
            ctx.exit(INTERRUPTED_STATUS)


def say(*lines: str) -> None:
    """Prints on stderr, since stdout is for tables."""
    for line in lines:
        click.echo(line, err=True)
