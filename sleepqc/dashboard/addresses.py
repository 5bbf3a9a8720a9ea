"""The address of a recording's page, there and back."""

from urllib.parse import quote, unquote

from sleepqc.review.queue import first_night
from sleepqc.review.review import Review

RECORDING = "/recording/"


def recording_url(review: Review) -> str:
    """The address of a recording, at the night where its review should start."""
    night = f"?night={first_night(review)}" if review.analysis else ""
    return f"{RECORDING}{quote(review.name, safe='')}{night}"


def recording_name(pathname: str) -> str:
    """The name of the recording that an address shows; empty for any other page."""
    return unquote(pathname.removeprefix(RECORDING)) if pathname.startswith(RECORDING) else ""
