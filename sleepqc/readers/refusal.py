"""How a reader says that it gives up, or that it made a repair."""

from typing import SupportsInt


class UnreadableError(Exception):
    """The content cannot be used. `read` adds the file's name. The message never quotes free text from the file."""


def counted(number: SupportsInt, noun: str) -> str:
    """`1 row` or `1,440 rows`."""
    return f"{int(number):,} {noun}{'' if int(number) == 1 else 's'}"
