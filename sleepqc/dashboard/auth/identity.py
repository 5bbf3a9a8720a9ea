"""Who is asking. assets/shared/reviewer.mjs is the page's side of it."""

from typing import cast
from urllib.parse import unquote, urlsplit

from flask import g, has_request_context, request
from werkzeug.local import LocalProxy

from sleepqc.review.reviewers import login_name
from sleepqc.store.accounts import Accounts
from sleepqc.study.study import Study

NAME_COOKIE = "sleepqc-reviewer"  # and the port, if the address has one: browsers share cookies between ports


def signed_in_name() -> str:
    """The name of the request's account; empty in a study without accounts."""
    return str(g.get("account", "")) if has_request_context() else ""


def current_reviewer() -> str:
    """The signed-in user or, in a study without accounts, the name in the page's box. Empty outside a request."""
    if not has_request_context():
        return ""
    cookie = f"{NAME_COOKIE}{urlsplit(request.host_url).port or ''}"
    return signed_in_name() or unquote(request.cookies.get(cookie, "")).strip() or login_name()


def as_requests_see(study: Study) -> Study:
    """A stand-in for the study that is bound to whoever sent the request in hand.

    Every page and route is given this, so each is blind to a second reviewer without knowing of it.
    """
    return cast(Study, LocalProxy(lambda: study.seen_by(current_reviewer())))


def account_names(study: Study) -> list[str]:
    """The names of the study's accounts, if it has any, in alphabetical order."""
    return Accounts(study.state).names()
