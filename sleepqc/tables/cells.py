"""Lines split into cells, and cells read as names, numbers and flags, however a spreadsheet spelled them."""

import csv
import math
import re
import unicodedata

import numpy as np

from sleepqc.recording import FloatArray

DELIMITERS = "\t;,|"  # the first wins a tie, because a comma may also be a decimal sign

_MISSING = {"", "nan", "na", "n/a", "#n/a", "<na>", "n.a.", "kz", "null", "none", "missing", "-", "--", ".", "?"}
_FLAG_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "x", "m", "wahr", "ja", "vrai", "oui", "waar"), "1"),
    **dict.fromkeys(("false", "f", "no", "n", "falsch", "nein", "faux", "non", "onwaar", "nee"), "0"),
}
_QUOTED = re.compile(r'"[^"]*"')
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_PUNCTUATION = bytes(code for code in range(128) if not chr(code).isalnum())
_LAST_MARK = re.compile(r"([.,])\d*(?:[eE][-+]?\d+)?$")
_MAYBE_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")
_SPACED_GROUP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")


def delimiter_of(line: str) -> str:
    return max(DELIMITERS, key=unquoted(line).count)


def unquoted(line: str) -> str:
    """What lies outside quotation marks."""
    return _QUOTED.sub("", line)


def split(line: str, delimiter: str | None = None) -> list[str]:
    """The trimmed cells of one line, without the empty ones that pad its end."""
    try:
        row = next(csv.reader([line], delimiter=delimiter or delimiter_of(line), skipinitialspace=True))
    except csv.Error:
        return []
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def key(name: str) -> str:
    """A column name without case, accents, punctuation or a unit in brackets: `Activité (n)` is `activite`."""
    bare = _BRACKETED.sub("", unicodedata.normalize("NFKD", name).casefold())
    return bare.encode("ascii", errors="ignore").translate(None, _PUNCTUATION).decode()


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def flag_as_number(cell: str) -> str:
    return _FLAG_WORDS.get(cell.strip().lower(), cell)


def thousands_mark(cells: list[str], delimiter: str) -> tuple[str | None, bool]:
    """The sign that groups thousands in a column, if any, and whether other cells prove it."""
    joined = "".join(cells)
    if "," not in joined and (delimiter == "," or "." not in joined):
        return None, True
    grouping, decimal = set(), set()
    for cell in map(str.strip, cells):
        if match := _MAYBE_GROUPED.fullmatch(cell):
            grouping.add(match[1])
        elif match := _LAST_MARK.search(cell):
            decimal.add(match[1])
    if len(decimal) == 1:
        return ("," if "." in decimal else "."), True
    whole = [float(cell) for cell in map(str.strip, cells) if cell.isdecimal()]
    if not decimal and len(grouping) == 1 and 0 < max(whole, default=0) < 1000:
        return grouping.pop(), False
    return None, True


def numbers(cells: list[str], thousands: str | None = None) -> FloatArray:
    """The number in each cell, or NaN if it holds none."""
    if thousands and thousands in "".join(cells):
        group = re.compile(rf"(?<=\d)\{thousands}(?=\d{{3}}(?!\d))")
        cells = [group.sub("", cell) for cell in cells]
    try:
        return np.array([float(cell or "nan") for cell in cells], dtype=np.float64)
    except ValueError:
        return np.array([_number(cell) for cell in cells], dtype=np.float64)


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        tidy = _SPACED_GROUP.sub("", unicodedata.normalize("NFKC", cell)).strip().removeprefix("'").replace("−", "-")
        return math.nan if tidy == cell else _number(tidy)
