"""The forms in which IDs and names are compared. What is shown and exported stays as it was written."""

import re
import unicodedata

EXTENSION = re.compile(r"(\.(csv|tsv|txt|xlsx?|ods|awd|agd|bin|cwa|gt3x|mtn|rdata|gz|zip))+$")


def composed(text: str) -> str:
    """The text with each letter and its accent as one character, as people type them. macOS stores them apart."""
    return unicodedata.normalize("NFC", text)


def name_key(text: str) -> str:
    """A key that two names share if they differ only in Unicode form, letter case or outer spaces."""
    return composed(text).strip().casefold()


def path_key(text: str) -> str:
    """The `name_key` of what may be a path, with either kind of slash."""
    return name_key(text.replace("\\", "/"))


def id_key(text: str) -> str:
    """The `name_key` of an ID without any extension, since GGIR's IDs are often the names of files."""
    return EXTENSION.sub("", name_key(text))


def lookalike_key(text: str) -> str:
    """A key that `007`, `7` and `7.0` share, as do `P_01` and `P1`. It serves hints, never matching."""
    return re.sub(r"\.0$|(?<!\d)0+(?=\d)|[\W_]", "", id_key(text))
