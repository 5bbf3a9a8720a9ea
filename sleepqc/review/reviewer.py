"""Who a decision is logged under, until someone gives their name."""

import getpass


def login_name() -> str:
    try:
        return getpass.getuser()
    except (ImportError, KeyError, OSError):
        return "reviewer"
