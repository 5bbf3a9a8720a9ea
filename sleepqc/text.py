"""Words for messages and pages, and names for files: plurals, lists, and names that every system accepts."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain, count
from typing import SupportsInt

LONGEST_NAME_BYTES = 120  # Windows limits a whole path to 260 characters


def counted(number: SupportsInt, noun: str) -> str:
    """A number with its noun, as in `1 row` or `1,440 rows`."""
    return f"{int(number):,} {noun}{'' if int(number) == 1 else 's'}"


def listed(parts: Iterable[str]) -> str:
    """A list in words, as in `a`, `a and b` or `a, b and c`. It is empty without parts."""
    words = list(parts)
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 2 else words)


def safe_name(text: str, fallback: str = "recording", *, after_prefix: bool = False) -> str:
    """The text as part of a file's name on any system. It has no dot, and is `fallback` if nothing is left.

    It starts no formula in a spreadsheet. One that comes `after_prefix` cannot, so it only loses its outer underscores.
    """
    name = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", text))
    name = name.strip("_") if after_prefix else name.lstrip("-_")
    return name.encode()[:LONGEST_NAME_BYTES].decode(errors="ignore") or fallback


def distinct(names: Sequence[str], joint: str, *, first_come: bool = False) -> list[str]:
    """The names with a number on each repeat, so that no two are alike even where letter case is ignored.

    A numbered name never takes a later one's own name, unless it is `first_come`, first served.
    """
    reserved, given = {name.casefold() for name in names if not first_come}, dict[str, str]()
    for name in names:
        numbered = (other for n in count(2) if (other := f"{name}{joint}{n}").casefold() not in reserved)
        free = next(other for other in chain([name], numbered) if other.casefold() not in given)
        given[free.casefold()] = free
    return list(given.values())
