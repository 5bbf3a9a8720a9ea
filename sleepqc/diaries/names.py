"""Who a diary is about."""

import re
import unicodedata
from pathlib import PurePath

_DIARY_WORDS = (
    "(sleep ?)?(?<!subsi)diar(ies|y)",
    "(sleep|mask) ?log(?!ger)s?",
    "schlaf ?protokolle?|(schlaf ?)?tageb(uch|(ü|ue|u\u0308)cher)",
    "(agenda|journal|carnet|calendrier)s? ?(d[eu] ?)?sommeil",
    "slaap ?log(boek(en)?)?|(slaap ?)?dagboek(en)?",
    "(diario|registro|agenda)s? ?(del? ?)?sue(ñ|n\u0303?)o",
)
DIARY_WORD = re.compile("|".join(_DIARY_WORDS).replace(" ", r"[\s_-]"), re.IGNORECASE)

_EXTENSION = re.compile(r"(\.(csv|tsv|txt|xlsx?|ods|awd|agd|bin|cwa|gt3x|mtn|rdata|gz|zip))+$")


def id_key(name: str) -> str:
    """IDs match as text, whatever their letter case. GGIR's are often a file's name, with its extension."""
    return _EXTENSION.sub("", unicodedata.normalize("NFC", name).strip().casefold())


def lookalike_key(name: str) -> str:
    """The same for `007`, `7` and `7.0`, and for `P_01` and `P1`. For hints, never for matching."""
    return re.sub(r"\.0$|(?<!\d)0+(?=\d)|[\W_]", "", id_key(name))


def name_in_path(path: str) -> str:
    """`P01` for `diary_P01.csv`, `P01-sleeplog.csv` or `P01/diary.csv`."""
    file = PurePath(path)
    stem = file.name[: len(file.name) - len(match[0])] if (match := _EXTENSION.search(file.name.lower())) else file.name
    before, *after = DIARY_WORD.sub("/", stem).split("/")
    names = (name.strip(" _-.") for name in (before, *after, DIARY_WORD.sub("", file.parent.name)))
    return next(filter(None, names), "")
