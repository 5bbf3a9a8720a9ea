"""Refusals whose message is written for the user and shown without a traceback."""

from pathlib import Path


class SleepQCError(Exception):
    """Something the user can put right. The message is one line that says what and how."""


class NotApplicableError(SleepQCError):
    """A method cannot run on this recording. The message says why, in words for the reviewer."""


class FileError(SleepQCError):
    """A file that cannot be used. The cause is kept apart from the name, so that it can be cached by content."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path.name or self.path}: {self.cause}"


class UnreadableError(Exception):
    """Content that cannot be used. Whoever opened the file adds its name, by raising FileError.

    The message never quotes free text from the file.
    """
