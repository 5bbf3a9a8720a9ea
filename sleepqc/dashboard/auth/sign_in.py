"""The sign-in page. Once a study has accounts, nothing else answers without one."""

import logging
import re
from urllib.parse import quote, unquote, urlencode

from flask import Flask, g, redirect, render_template, request
from flask.typing import ResponseReturnValue

from sleepqc.dashboard.auth.sessions import Sessions
from sleepqc.dashboard.auth.throttle import Throttle
from sleepqc.dashboard.server.guard import TRY_AGAIN
from sleepqc.store.accounts import Accounts, AccountsError
from sleepqc.text import counted

SIGN_IN, SIGN_OUT = "/sign-in", "/sign-out"
PUBLIC = (SIGN_IN, "/assets/css/base.css", "/assets/favicon.ico")
ACCOUNT_HEADER = "Sleepqc-Account"  # whom a tab takes to be signed in: see assets/shared/workarounds/session.mjs
SIGNED_OUT = {"error": "You are signed out."}, 401
OWN_ADDRESS = re.compile(r"/(?![/\\])[!-~]*")  # to a browser, // and /\ begin another site's

WRONG = "The name or the password is wrong."
ENDED = "Your session has ended. Sign in to return to where you were."
CLOSED = "The study's accounts cannot be read, so nobody can sign in. Tell whoever runs sleepqc."

logger = logging.getLogger(__name__)


class Gate:
    def __init__(self, server: Flask, accounts: Accounts, study_id: str, secure: bool) -> None:
        self._accounts = accounts
        self._study_id = study_id
        self._sessions = Sessions(server, accounts, study_id, secure)
        self._cookie = server.config["SESSION_COOKIE_NAME"]
        self._throttle = Throttle()
        self._reported = ""
        server.add_url_rule(SIGN_IN, view_func=self._sign_in, methods=["GET", "POST"])
        server.add_url_rule(SIGN_OUT, view_func=self._sign_out, methods=["POST"])

    def check(self) -> ResponseReturnValue | None:
        """The refusal of a request without a session, or else None. The guard asks before every request."""
        if request.path in PUBLIC or not self._accounts.required:
            return None
        for_page = "text/html" in request.headers.get("Accept", "")
        try:
            name = self._sessions.name()
        except AccountsError as error:
            self._report(error)
            return self._page(CLOSED, TRY_AGAIN) if for_page else ({"error": CLOSED}, TRY_AGAIN)
        if name and unquote(request.headers.get(ACCOUNT_HEADER, quote(name))) == name:
            g.account = name
            return None
        return redirect(_sign_in_address(), 303) if for_page else SIGNED_OUT

    def _sign_in(self) -> ResponseReturnValue:
        if not self._accounts.required:
            return redirect(_asked_address(), 303)
        try:
            if request.method == "POST":
                return self._attempt(request.form.get("name", ""), request.form.get("password", ""))
            return self._page(notice=ENDED if self._cookie in request.cookies and not self._sessions.name() else "")
        except AccountsError as error:
            self._report(error)
            return self._page(CLOSED, TRY_AGAIN)

    def _attempt(self, name: str, password: str) -> ResponseReturnValue:
        address = request.remote_addr or ""
        if wait_s := self._throttle.wait_s(name, address):
            return self._page(f"Too many attempts. Try again in {counted(wait_s, 'second')}.", 429)
        if not (account := self._accounts.check(name, password)):
            return self._page(WRONG)
        self._throttle.forgive(name, address)
        self._sessions.begin(account)
        return redirect(_asked_address(), 303)

    def _sign_out(self) -> ResponseReturnValue:
        self._sessions.end()
        return redirect(SIGN_IN, 303)

    def _page(self, error: str = "", status: int = 200, notice: str = "") -> tuple[str, int]:
        """The sign-in page. It does not name the study, since anyone on the network can see it."""
        action = f"{SIGN_IN}?{urlencode({'study': self._study_id, 'next': _asked_address()})}"
        name = request.form.get("name", "")
        return render_template("sign_in.html", action=action, name=name, error=error, notice=notice), status

    def _report(self, error: AccountsError) -> None:
        """Logs an error once, though every open page asks again each second."""
        if str(error) != self._reported:
            self._reported = str(error)
            logger.error("%s", error)


def _sign_in_address() -> str:
    asked = f"{quote(request.path)}?{request.query_string.decode('latin-1')}".removesuffix("?")
    return f"{SIGN_IN}?{urlencode({'next': asked})}" if request.method == "GET" and asked != "/" else SIGN_IN


def _asked_address() -> str:
    asked = request.args.get("next", "")
    return asked if OWN_ADDRESS.fullmatch(asked) else "/"
