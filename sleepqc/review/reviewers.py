"""Reviewers' names."""

import getpass
import unicodedata


def login_name() -> str:
    """The name under which decisions are logged until someone gives their own."""
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):
        return "reviewer"


def reviewer_key(name: str) -> str:
    """A key that is the same for names that differ only in case, spacing, or how their accents are encoded."""
    return unicodedata.normalize("NFKC", " ".join(name.split())).casefold()


def same_person(name: str, other: str) -> bool:
    return reviewer_key(name) == reviewer_key(other)
