"""Reviewers' names."""

import getpass


def login_name() -> str:
    """The name under which decisions are logged until someone gives their own."""
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):
        return "reviewer"


def same_person(name: str, other: str) -> bool:
    return name.strip().casefold() == other.strip().casefold()
