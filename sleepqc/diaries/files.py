"""Which files are diaries, and reading them."""

import re
from pathlib import Path

from sleepqc.diaries import ggir_advanced, ggir_basic, plain, pyactigraphy
from sleepqc.diaries.dating import readings_of
from sleepqc.diaries.entry import Diary, Layout
from sleepqc.diaries.names import DIARY_WORD
from sleepqc.diaries.sheet import Sheet, sheets_in
from sleepqc.errors import FileError
from sleepqc.readers import formats, source
from sleepqc.readers.refusal import UnreadableError

LAYOUTS = (pyactigraphy.read, ggir_advanced.read, plain.read, ggir_basic.read)

_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".gz", ".zip"}
_PAPERWORK = re.compile(
    r"read_?me|instruction|codebook|dictionary|\.(pdf|png|jpe?g|docx?|json|toml|md)\.(gz|zip)$", re.IGNORECASE
)
# Columns that only software writes: sleepqc's exports, and what ActiLife, Actiware and GGIR found in a recording.
_COMPUTED = re.compile(
    r"auto(onset|offset)|detector|sleepalgorithm|totalcounts|.*fragmentationindex|intervaltype|sptduration|axis1"
)
_ABOUT_PEOPLE = {"age", "sex", "gender", "dob", "dateofbirth", "birthdate"}
_UNKNOWN = (
    "The diary's columns are not understood. Name them night (the evening's date), in_bed or onset, "
    "wake or out_of_bed, and id if it is about several people."
)


def is_diary(path: Path) -> bool:
    """Reads only the head, and never raises."""
    if path.name.startswith((".", "~$")) or path.suffix.lower() not in _SUFFIXES or _PAPERWORK.search(path.name):
        return False
    named = bool(DIARY_WORD.search(path.name))
    try:
        if not path.is_file():
            return False
        heads = source.load(path, head_only=True)
    except (UnreadableError, OSError):
        return named
    sheets = [sheet for head in heads for sheet in sheets_in(head, named)]
    if any(_is_computed(sheet) for sheet in sheets):
        return False
    return (named or any(map(_looks_like_diary, sheets))) and not any(formats.recognise(head) for head in heads)


def read_diary(path: Path) -> Diary:
    """Raises FileError."""
    try:
        return _read(path)
    except UnreadableError as refusal:
        raise FileError(path, str(refusal)) from None


def _read(path: Path) -> Diary:
    texts = source.load(path, head_only=False)
    named = bool(DIARY_WORD.search(path.name))
    layouts = {
        f"sheet {number}, " if texts[1:] else "": layout
        for number, text in enumerate(texts, 1)
        if (layout := next(filter(None, map(_layout, sheets_in(text, named))), None))
    }
    if not layouts:
        raise UnreadableError(_UNKNOWN if any(map(str.strip, texts)) else "The file is empty. Copy or export it again.")
    first = next(iter(layouts.values()))
    rows = [(f"{sheet}line {row.line}", row) for sheet, layout in layouts.items() for row in layout.rows]
    notices = tuple(dict.fromkeys(layout.notice for layout in layouts.values() if layout.notice))
    return Diary(first.format, readings_of(rows), first.assumed, notices, first.named_by_file)


def _layout(sheet: Sheet) -> Layout | None:
    return next(filter(None, (read(sheet) for read in LAYOUTS)), None)


def _is_computed(sheet: Sheet) -> bool:
    own_export = sheet.keys[:2] == ["recording", "participant"] and not sheet.named_as_diary
    return own_export or any(map(_COMPUTED.fullmatch, sheet.keys))


def _looks_like_diary(sheet: Sheet) -> bool:
    """For a file whose name does not say so. Sleep times listed by file are someone's scoring, not a diary."""
    try:
        layout = _layout(sheet)
    except UnreadableError:
        return True
    if not layout or {"file", "filename"} & set(sheet.keys):
        return False
    return not (_ABOUT_PEOPLE & set(sheet.keys) and len({row.id for row in layout.rows}) == len(layout.rows))
