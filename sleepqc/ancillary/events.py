"""What logging apps call a phone's events."""

import re

from sleepqc.tables.cells import key

UNKNOWN, OTHER, LOCK, UNLOCK = range(4)  # another event shows only that the phone was logging

_NAMES = {
    UNLOCK: re.compile(r"(phone|screen|device)?unlock(ed)?|screen(turned)?on|keyguardhidden"),
    LOCK: re.compile(r"(phone|screen|device)?lock(ed)?|screen(turned)?off|keyguardshown"),
    OTHER: re.compile(r".*(charg|plug|battery|power|full|idle|boot|shutdown).*"),
}


def event_code(name: str) -> int:
    short = key(name)
    return next((code for code, names in _NAMES.items() if names.fullmatch(short)), UNKNOWN)
