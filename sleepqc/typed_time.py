"""Clock times as people type them."""

import re

from sleepqc.clock import DAY, HOUR, MINUTE

_CLOCK = re.compile(r"(\d{1,2}?)(?:[:.,h ]?(\d\d))?\s*(?:([ap])\.?(?:m\.?)?|h|uhr)?", re.ASCII)
_WORDS = {"midnight": "0", "noon": "12", "midday": "12"}


def parse_clock(text: str) -> int | None:
    """Seconds after midnight for `23:15`, `2315`, `23.15`, `11:15 pm`, `7`, `24:00` or `noon`; otherwise None."""
    text = text.strip().lower()
    match = _CLOCK.fullmatch(_WORDS.get(text, text))
    if not match:
        return None
    hour, minute, half = int(match[1]), int(match[2] or 0), match[3]
    if minute > 59 or hour > 24 or (half and not 1 <= hour <= 12):
        return None
    if half:
        hour = hour % 12 + (12 if half == "p" else 0)
    return (hour * HOUR + minute * MINUTE) % DAY
