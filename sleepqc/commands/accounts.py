"""`sleepqc user`, and what `sleepqc serve` needs to know of a study's accounts."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import click

from sleepqc.commands.declaring import say
from sleepqc.errors import SleepQCError
from sleepqc.store.accounts import SHORTEST_PASSWORD, Accounts
from sleepqc.study.inventory import state_folder


def add(folder: Path, state: Path | None, name: str) -> None:
    accounts = Accounts(state_folder(folder, state))
    name, first = accounts.free_name(name), not accounts.required
    accounts.add(name, _new_password(name))
    say(f"Added {name}." + (" From now on, this study asks everyone to sign in." if first else ""))


def change_password(folder: Path, state: Path | None, name: str) -> None:
    accounts = Accounts(state_folder(folder, state))
    name = accounts.named(name).name
    accounts.set_password(name, _new_password(name))
    say(f"{name} has a new password, and is signed out everywhere.")


def remove(folder: Path, state: Path | None, name: str) -> None:
    accounts = Accounts(state_folder(folder, state))
    name = accounts.named(name).name
    accounts.remove(name)
    say(f"Removed {name}, whose decisions stay in the log.")
    if not accounts.all():
        say(_none_left(accounts, folder, state))


def show(folder: Path, state: Path | None) -> None:
    names = Accounts(state_folder(folder, state)).names()
    click.echo("\n".join(names) or f"The study has no accounts. {_how_to_add(folder, state)}", err=not names)


def check_servable(folder: Path, state: Path | None, shared: bool) -> None:
    accounts = Accounts(state_folder(folder, state))
    if accounts.all():
        return
    if shared:
        raise SleepQCError(f"Other computers are served only once the study has accounts. {_how_to_add(folder, state)}")
    if accounts.required:
        raise SleepQCError(_none_left(accounts, folder, state))


def _new_password(name: str) -> str:
    if sys.stdin.isatty():
        prompt = f"New password for {name} ({SHORTEST_PASSWORD} characters or more)"
        return str(click.prompt(prompt, hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.buffer.readline().decode("utf-8-sig", "surrogateescape").rstrip("\r\n")


def _none_left(accounts: Accounts, folder: Path, state: Path | None) -> str:
    return (
        "The study has no account left, so nobody can sign in. To work without sign-in on this computer alone, "
        f"stop sleepqc and delete {accounts.path}. {_how_to_add(folder, state)}"
    )


def _how_to_add(folder: Path, state: Path | None) -> str:
    words = ["sleepqc", "user", "add", str(folder), "NAME", *(("--state", str(state)) if state else ())]
    return f"Add one with: {subprocess.list2cmdline(words) if os.name == 'nt' else shlex.join(words)}"
