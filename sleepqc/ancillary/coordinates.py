"""What might be a position on the earth. It would identify a participant, so it is never read."""

import re
from collections.abc import Sequence

from sleepqc.tables.cells import key

# `x` and `y` only on their own: pandas names merged columns `mood_x`.
_WHOLE = re.compile(r"(pos|loc|location|position|point|centroid|home|map|grid)?[xy]|long|lat(lo?ng?)|position")
_PART = re.compile(
    r"latitud|longitud(?!inal)|[ck]oordina(?!tion)|coordonn|coordenad|geohash|pluscode|easting|northing"
    r"|breitengrad|la(e)?ngengrad|breedtegraad|lengtegraad"
)
_WORDS = {"lat", "lon", "lng", "latlon", "latlng", "latlong", "coord", "coords", "gps", "geo", "geom", "geometry"}
_WORDS |= {"utm", "wkt", "mgrs", "altitude"}
_LONGEST_NAME = 30  # a sentence above a table may speak of coordinates too
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_VALUE = re.compile(
    r"(?<![\d:.,])\d{1,3}[.,]\d{3,}(?![\d.:])|\d\s*°\s*\d|\d[.,]\d+\s*°?\s*[NS]\b|\d\.\d+[,; ]+-?\d+\.\d"
)


def coordinate_columns(names: Sequence[str]) -> set[int]:
    keys = list(map(key, names))
    found = {
        i
        for i, name in enumerate(names)
        if _WHOLE.fullmatch(keys[i]) or _PART.search(keys[i]) or _WORDS & set(map(str.lower, _WORD.findall(name)))
    }
    return found.union(*_pairs(keys))


def are_named(keys: Sequence[str]) -> bool:
    """Whether the columns name coordinates beyond doubt. `x` and `y` may also be acceleration."""
    return bool(_pairs(keys)) or any(_PART.search(name) for name in keys if len(name) <= _LONGEST_NAME)


def _pairs(keys: Sequence[str]) -> list[tuple[int, int]]:
    """The places of names that differ as `homelat` and `homelong` do, where neither alone would be proof."""
    return [
        (i, keys.index(twin))
        for i, name in enumerate(keys)
        if "lat" in name
        for twin in (name.replace("lat", other) for other in ("lon", "long", "lng"))
        if twin in keys
    ]


def looks_like_one(cell: str) -> bool:
    """Whether a cell looks like a coordinate, typed as a label or shifted under another column's name."""
    return bool(_VALUE.search(cell))
