"""`sleepqc user`, declared without the imports that its work in accounts.py needs."""

from pathlib import Path

import click

from sleepqc.commands.declaring import Command, state_option, study_argument


@click.group()
def user() -> None:
    """Manage a study's accounts. Once it has one, everyone must sign in."""


user.command_class = Command


@user.command("add")
@study_argument
@click.argument("name")
@state_option
def add_user(folder: Path, name: str, state: Path | None) -> None:
    """Add an account. Its password is asked for, or read from stdin."""
    from sleepqc.commands.accounts import add

    add(folder, state, name)


@user.command("password")
@study_argument
@click.argument("name")
@state_option
def set_password(folder: Path, name: str, state: Path | None) -> None:
    """Give an account a new password, and end its sessions."""
    from sleepqc.commands.accounts import change_password

    change_password(folder, state, name)


@user.command("remove")
@study_argument
@click.argument("name")
@state_option
def remove_user(folder: Path, name: str, state: Path | None) -> None:
    """Remove an account, and end its sessions."""
    from sleepqc.commands.accounts import remove

    remove(folder, state, name)


@user.command("list")
@study_argument
@state_option
def list_users(folder: Path, state: Path | None) -> None:
    """Print the accounts' names."""
    from sleepqc.commands.accounts import show

    show(folder, state)
