"""Who a diary is about."""

import re
from pathlib import PurePath

from sleepqc.tables.ids import EXTENSION

_DIARY_WORDS = (
    "(sleep ?)?(?<!subsi)diar(ies|y)",
    "(sleep|mask) ?log(?!ger)s?",
    "schlaf ?protokolle?|(schlaf ?)?tageb(uch|(ü|ue|u\u0308)cher)",
    "(agenda|journal|carnet|calendrier)s? ?(d[eu] ?)?sommeil",
    "slaap ?log(boek(en)?)?|(slaap ?)?dagboek(en)?",
    "(diario|registro|agenda)s? ?(del? ?)?sue(ñ|n\u0303?)o",
)
DIARY_WORD = re.compile("|".join(_DIARY_WORDS).replace(" ", r"[\s_-]"), re.IGNORECASE)


def name_in_path(path: str) -> str:
    """The ID in a diary's path: `P01` for `diary_P01.csv`, `P01-sleeplog.csv` or `P01/diary.csv`."""
    file = PurePath(path)
    stem = file.name[: len(file.name) - len(match[0])] if (match := EXTENSION.search(file.name.lower())) else file.name
    before, *after = DIARY_WORD.sub("/", stem).split("/")
    names = (name.strip(" _-.") for name in (before, *after, DIARY_WORD.sub("", file.parent.name)))
    return next(filter(None, names), "")
