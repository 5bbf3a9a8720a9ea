"""The table that recognises a file by its content."""

from collections.abc import Callable
from dataclasses import dataclass

from sleepqc.readers import actiware, awd, condor, plain, unsupported
from sleepqc.readers.dates import DateOrder
from sleepqc.recording import Recording


@dataclass(frozen=True)
class Format:
    recognises: Callable[[str], bool]  # given the head of the text
    read: Callable[[str, DateOrder | None], Recording]
    head_is_enough: bool = False  # a refusal need not load a file of gigabytes


# The first match wins, so vendors come before the plain table, which many of them resemble.
FORMATS = (
    Format(actiware.recognises, actiware.read),
    Format(condor.recognises, condor.read),
    Format(awd.recognises, awd.read),
    Format(unsupported.recognises_device, unsupported.refuse_device, head_is_enough=True),
    Format(plain.recognises, plain.read),
    Format(unsupported.recognises_raw, unsupported.refuse_raw, head_is_enough=True),
)


def recognise(head: str) -> Format | None:
    return next((known for known in FORMATS if known.recognises(head)), None)
