"""Knowing sleepqc's exports by their content, whatever they are called.

One that is saved in the study must not be taken for input: as a diary, it would feed decisions back into detection.
"""

import re
from pathlib import Path

from sleepqc.errors import UnreadableError
from sleepqc.tables import archive, source

MARK = "sleepqc_export"  # in the first line of a layout that people also write by hand

_HEAD_BYTES = 4096
# Of a text without quotation marks and with commas for its delimiters, since a spreadsheet may have saved it again.
_OWN = re.compile(
    "|".join(
        (
            rf"(\{{\s*|.*,){MARK}\b",
            r"recording,participant,(.*,)?(auto_onset|tst_min|wear_percent|worn,scored|coded_recording)\b",
            r"ID,day_part5,relyonguider_part4,night_part4\b",
            r"reftime,day,timeofday,weekday,bed_start\b",
            r"onset,duration,trial_type,source,status\b",
            r"Wrist actigraphy from .* processed with sleepqc |No recording of this study has been analysed",
        )
    )
)


def is_own_export(head: str) -> bool:
    """Whether sleepqc wrote the file or sheet whose text starts like this."""
    return bool(_OWN.match(re.sub(r"[;\t]", ",", head[:_HEAD_BYTES].replace('"', "").removeprefix("\ufeff"))))


def packs_own_exports(path: Path) -> bool:
    """Whether it is a .zip that holds nothing but sleepqc's exports. Never raises."""
    try:
        with source.explained_faults():
            if path.suffix.lower() != ".zip" or not path.is_file():
                return False
            with path.open("rb") as file, archive.open_zip(file) as zipped:
                names = archive.members(zipped)
                heads = (archive.start_of(zipped, name, _HEAD_BYTES).decode(errors="ignore") for name in names)
                return all(map(is_own_export, heads))
    except UnreadableError:
        return False
