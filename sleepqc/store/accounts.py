"""Who may sign in to a study: a file beside its log. docs/serving.md describes it."""

import hashlib
import os
import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from pydantic import BaseModel, ValidationError
from werkzeug.security import check_password_hash, generate_password_hash

from sleepqc.errors import SleepQCError
from sleepqc.review.reviewers import reviewer_key, same_person

FILE_NAME = "accounts.json"
VERSION = 1
LONGEST_NAME = 60
SHORTEST_PASSWORD = 12


class AccountsError(SleepQCError):
    """A fault in the file of accounts, because of which nobody is let in."""


class Account(BaseModel, frozen=True):
    name: str
    password_hash: str

    @property
    def stamp(self) -> str:
        """What a session knows its account by. Each password has a new salt, so no stamp ever returns."""
        return hashlib.sha256(f"{self.name} {self.password_hash}".encode()).hexdigest()


class Versioned(BaseModel):
    version: int


class Contents(Versioned):
    accounts: list[Account]


class Accounts:
    """A study's accounts, read anew whenever they are asked for, so that a running server follows `sleepqc user`."""

    def __init__(self, state: Path, required: bool = False) -> None:
        self.path = state / FILE_NAME
        self._seen = required

    @property
    def required(self) -> bool:
        """Whether people must sign in. Once the file has been seen, losing it or its drive does not open the study."""
        try:
            self._seen = self._seen or bool(self.path.lstat())
        except (FileNotFoundError, NotADirectoryError):
            pass
        except OSError:
            return True
        return self._seen

    def all(self) -> list[Account]:
        if not self.required:
            return []
        try:
            text = self.path.read_bytes()
            if Versioned.model_validate_json(text).version > VERSION:
                raise AccountsError(f"{self.path}: The accounts were written by a newer sleepqc. Upgrade sleepqc.")
            return Contents.model_validate_json(text).accounts
        except OSError as error:
            raise AccountsError(
                f"{self.path}: The accounts cannot be read ({error.strerror}). Run sleepqc as the user who added them."
            ) from error
        except ValidationError as error:
            raise self._damaged() from error

    def names(self) -> list[str]:
        return sorted((account.name for account in self.all()), key=reviewer_key)

    def named(self, name: str) -> Account:
        if not (account := self._find(name)):
            raise SleepQCError(f"The study has no account called {name}. `sleepqc user list` shows those it has.")
        return account

    def check(self, name: str, password: str) -> Account | None:
        """The account with this name and password, if any. An unknown name takes as long as a wrong password."""
        account, decoy = self._find(name), _decoy()
        try:
            right = check_password_hash(account.password_hash if account else decoy, _normal(password))
        except ValueError as error:
            raise self._damaged() from error
        return account if right else None

    def free_name(self, name: str) -> str:
        """The name as it would be kept, if a new account may have it."""
        name = " ".join(name.split())
        if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
            raise SleepQCError(f"Give a name of 1 to {LONGEST_NAME} printable characters.")
        if taken := self._find(name):
            raise SleepQCError(f"{taken.name} already has an account. `sleepqc user password` changes its password.")
        return name

    def add(self, name: str, password: str) -> None:
        hashed = _hashed(password)
        with self._changing() as accounts:
            accounts.append(Account(name=self.free_name(name), password_hash=hashed))

    def set_password(self, name: str, password: str) -> None:
        hashed = _hashed(password)
        with self._changing() as accounts:
            old = self.named(name)
            accounts[accounts.index(old)] = Account(name=old.name, password_hash=hashed)

    def remove(self, name: str) -> None:
        """Removes an account. The file outlives its last account, and keeps the study closed."""
        with self._changing() as accounts:
            accounts.remove(self.named(name))

    def _find(self, name: str) -> Account | None:
        return next((account for account in self.all() if same_person(account.name, name)), None)

    def _damaged(self) -> AccountsError:
        return AccountsError(
            f"{self.path}: The accounts are damaged. Restore the file from a backup, or delete it and add them again."
        )

    @contextmanager
    def _changing(self) -> Iterator[list[Account]]:
        """Gives the accounts to change, and saves them.

        The draft of the new file is also the lock, so that two commands at once cannot undo each other.
        """
        draft = self.path.with_suffix(".lock")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if draft.exists():
                raise AccountsError(f"{draft}: The accounts are being changed. Try again; if it stays, delete it.")
            draft.touch(0o600, exist_ok=False)
            try:
                yield (accounts := self.all())
                with draft.open("wb") as file:
                    file.write(Contents(version=VERSION, accounts=accounts).model_dump_json(indent=2).encode())
                    file.flush()
                    os.fsync(file.fileno())
                draft.replace(self.path)
            except BaseException:
                draft.unlink(missing_ok=True)
                raise
        except OSError as error:
            raise AccountsError(
                f"{self.path}: The accounts cannot be written ({error.strerror}). Put that right, and try again."
            ) from error


def _hashed(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise SleepQCError(f"The password needs at least {SHORTEST_PASSWORD} characters. A few words make a good one.")
    if not password.isprintable():
        raise SleepQCError("The password has a character that cannot be typed on the sign-in page. Choose another.")
    return generate_password_hash(_normal(password), "scrypt")


def _normal(password: str) -> str:
    return unicodedata.normalize("NFKC", password)


@cache
def _decoy() -> str:
    return _hashed(secrets.token_hex())
