"""Telling a text that someone changed from one that a spreadsheet respelled."""

import re

from sleepqc.tables.ids import composed

EMPTY = ("NA", "NaN", "nan", "#N/A", "<NA>")  # as R, pandas and Excel write an empty cell
CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac_roman", "cp932", "gbk", "ascii")

_GUARD = re.compile(r"^'(?=[-=+@])")  # which exports put before what a spreadsheet would take for a formula
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d{1,2})?", re.ASCII)
_DAMAGE = re.compile(r"\ufffd|^#(NAME\?|VALUE!|REF!|DIV/0!)$")
_SPACE = re.compile(r"[\s\x00-\x1f\ufffd]+")  # a workbook cannot hold control characters


def typed_text(cell: str) -> str:
    return "" if cell in EMPTY else _GUARD.sub("", cell)


def is_damaged(cell: str) -> bool:
    return bool(_DAMAGE.search(cell))


def as_number(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def same_text(cell: str, exported: str) -> bool:
    """Whether the cell is what may become of the exported text when nobody touches it."""
    if cell == exported or _plain(cell) == _plain(typed_text(exported)):
        return True
    if as_number(cell) is not None:
        return as_number(cell) == as_number(exported)
    return not exported.isascii() and _plain(cell) in map(_plain, _misread(exported))


def _plain(text: str) -> str:
    return _SPACE.sub(" ", composed(text)).strip().removeprefix("'")


def _misread(text: str) -> list[str]:
    """What the text becomes if it is saved in a code page that lacks its letters, or opened in the wrong one."""
    saved = [text.encode(page, "replace").decode("cp1252", "replace") for page in CODE_PAGES]
    return saved + [text.encode(errors="replace").decode(page, "replace") for page in CODE_PAGES]
