"""`sleepqc user`, and the check of accounts before `serve`. It imports late, so that `--help` answers at once."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from sleepqc.commands.declaring import RefusingCommand, say, state_option, study_argument
from sleepqc.errors import SleepQCError

if TYPE_CHECKING:
    from sleepqc.store.accounts import Accounts


@click.group()
def user() -> None:
    """Manage a study's accounts. Once it has one, everyone must sign in."""


user.command_class = RefusingCommand


@user.command("add")
@study_argument
@click.argument("name")
@state_option
def add_user(folder: Path, name: str, state: Path | None) -> None:
    """Add an account. Its password is asked for, or read from stdin."""
    accounts = _accounts(folder, state)
    name, first = accounts.free_name(name), not accounts.required
    accounts.add(name, _new_password(name))
    say(f"Added {name}." + (" From now on, this study asks everyone to sign in." if first else ""))


@user.command("password")
@study_argument
@click.argument("name")
@state_option
def set_password(folder: Path, name: str, state: Path | None) -> None:
    """Give an account a new password, and end its sessions."""
    accounts = _accounts(folder, state)
    name = accounts.named(name).name
    accounts.set_password(name, _new_password(name))
    say(f"{name} has a new password, and is signed out everywhere.")


@user.command("remove")
@study_argument
@click.argument("name")
@state_option
def remove_user(folder: Path, name: str, state: Path | None) -> None:
    """Remove an account, and end its sessions."""
    accounts = _accounts(folder, state)
    name = accounts.named(name).name
    accounts.remove(name)
    say(f"Removed {name}, whose decisions stay in the log.")
    if not accounts.all():
        say(_none_left(accounts, folder, state))


@user.command("list")
@study_argument
@state_option
def list_users(folder: Path, state: Path | None) -> None:
    """Print the accounts' names."""
    names = _accounts(folder, state).names()
    click.echo("\n".join(names) or f"The study has no accounts. {_how_to_add(folder, state)}", err=not names)


def check_servable(folder: Path, state: Path | None, shared: bool) -> None:
    accounts = _accounts(folder, state)
    if accounts.all():
        return
    if shared:
        raise SleepQCError(f"Other computers are served only once the study has accounts. {_how_to_add(folder, state)}")
    if accounts.required:
        raise SleepQCError(_none_left(accounts, folder, state))


def _accounts(folder: Path, state: Path | None) -> "Accounts":
    from sleepqc.store.accounts import Accounts
    from sleepqc.study.inventory import state_folder

    return Accounts(state_folder(folder, state))


def _new_password(name: str) -> str:
    from sleepqc.store.accounts import SHORTEST_PASSWORD

    if sys.stdin.isatty():
        prompt = f"New password for {name} ({SHORTEST_PASSWORD} characters or more)"
        return str(click.prompt(prompt, hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.buffer.readline().decode("utf-8-sig", "surrogateescape").rstrip("\r\n")


def _none_left(accounts: "Accounts", folder: Path, state: Path | None) -> str:
    return (
        "The study has no account left, so nobody can sign in. To work without sign-in on this computer alone, "
        f"stop sleepqc and delete {accounts.path}. {_how_to_add(folder, state)}"
    )


def _how_to_add(folder: Path, state: Path | None) -> str:
    import shlex
    import subprocess

    words = ["sleepqc", "user", "add", str(folder), "NAME", *(("--state", str(state)) if state else ())]
    return f"Add one with: {subprocess.list2cmdline(words) if os.name == 'nt' else shlex.join(words)}"
