"""How a browser stays signed in: Flask-Login, and a signed cookie that outlasts a restart of the server."""

import logging
import secrets
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from flask import Flask
from flask.sessions import SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user
from itsdangerous import URLSafeTimedSerializer

from sleepqc.disk.cache import Cache, cache_folder
from sleepqc.store.accounts import Account, Accounts

LIFETIME = timedelta(hours=12)
KEY_FILE = "session.key"
KEY_BYTES = 32
# Dash signs the IDs of jobs with it, so it must not outlast this process. It is the same for every study that the
# process opens, since a thread may still check a signature with the app of the study before.
JOB_KEY = secrets.token_bytes(KEY_BYTES)

logger = logging.getLogger(__name__)


@dataclass
class Visit(UserMixin):  # type: ignore[misc]
    account: Account
    token: str

    def get_id(self) -> str:
        return f"{self.account.stamp} {self.token}"


class Sessions(SecureCookieSessionInterface):
    def __init__(self, server: Flask, accounts: Accounts, study_id: str, secure: bool) -> None:
        self._accounts = accounts
        self._study_id = study_id
        self._cache = Cache()
        server.session_interface = self
        server.secret_key = JOB_KEY
        server.config.update(
            SESSION_COOKIE_NAME=f"sleepqc-session-{study_id}",
            SESSION_COOKIE_SAMESITE="Lax",
            SESSION_COOKIE_SECURE=secure,
            PERMANENT_SESSION_LIFETIME=LIFETIME,
            SESSION_PROTECTION=None,  # a laptop's address changes as it moves about
        )
        LoginManager(server, add_context_processor=False).user_loader(self._visit)

    def get_signing_serializer(self, app: Flask) -> URLSafeTimedSerializer | None:
        if not self._accounts.required:
            return None
        return URLSafeTimedSerializer(self._key, self._study_id, serializer=self.serializer)

    def name(self) -> str:
        """The name of the request's account; empty if it has none."""
        return str(current_user.account.name) if current_user.is_authenticated else ""

    def begin(self, account: Account) -> None:
        self.end()
        login_user(Visit(account, secrets.token_hex()))

    def end(self) -> None:
        """Ends the request's session, for any copy of the cookie too."""
        if current_user.is_authenticated:
            self._cache.set(f"signed out {current_user.token}", b"yes", LIFETIME.total_seconds())
            logout_user()

    def _visit(self, visit_id: str) -> Visit | None:
        stamp, _, token = visit_id.partition(" ")
        account = next((account for account in self._accounts.all() if account.stamp == stamp), None)
        return Visit(account, token) if account and not self._cache.get(f"signed out {token}") else None

    @cached_property
    def _key(self) -> bytes:
        """The key that signs cookies. It is kept outside the study, or whoever had a copy could make sessions."""
        path, key = cache_folder() / KEY_FILE, secrets.token_bytes(KEY_BYTES)
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.touch(0o600)
            if len(kept := path.read_bytes()) == KEY_BYTES:
                return kept
            path.write_bytes(key)
        except OSError as error:
            logger.warning("%s cannot be kept (%s), so a restart will sign everyone out.", path, error.strerror)
        return key
