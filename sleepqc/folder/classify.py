"""What kind of file this is. The order of the questions and the rules on names are here, and nowhere else."""

import re
from pathlib import Path
from typing import Literal

from sleepqc.ancillary import headings
from sleepqc.diaries.files import holds_diary
from sleepqc.diaries.names import DIARY_WORD
from sleepqc.errors import UnreadableError
from sleepqc.readers import candidates, formats
from sleepqc.readers.plain.choice import tables_in
from sleepqc.tables import source
from sleepqc.tables.own_exports import is_own_export, packs_own_exports

# A table is a recording whose columns may be picked.
FileKind = Literal["recording", "table", "diary", "ancillary", "other"]
RECORDING_KINDS = ("recording", "table")
HIDDEN = (".", "~$")  # how the names of hidden files and of Office's lock files begin

_DEVICE_SUFFIXES = {".awd", ".agd", ".bin", ".cwa", ".gt3x", ".mtn", ".aw5", ".awf"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".gz", ".zip"}
_RECORDING_SUFFIXES = _DEVICE_SUFFIXES | (_TABLE_SUFFIXES - {".xlsm"})
_NOTE_SUFFIXES = {".txt", ".xlsx", ".xls", ".ods"}  # may hold prose

_PACKED_DOCUMENT = r"\.(pdf|png|jpe?g|docx?|json|toml|md)\.(gz|zip)$"
_NO_ANCILLARY = re.compile(r"read_?me|codebook|dictionary|hypno|staging|^participants\.", re.IGNORECASE)
_NO_DIARY = re.compile(rf"read_?me|instruction|codebook|dictionary|{_PACKED_DOCUMENT}", re.IGNORECASE)
_NO_RECORDING = re.compile(
    r"read_?me|licen[cs]e|(?<![a-z])notes?(?![a-z])|diar(y|ies)|sleep.?log|participants|codebook|demographic"
    rf"|{_PACKED_DOCUMENT}",
    re.IGNORECASE,
)


def classify(path: Path) -> FileKind:
    """The kind of a file, by its name and its head. A damaged one keeps its kind, so that its fault is reported."""
    if path.name.startswith(HIDDEN) or not path.is_file() or packs_own_exports(path):
        return "other"
    try:
        heads = source.load(path, head_only=True)
    except UnreadableError:
        return "diary" if _is_diary(path, []) else "recording" if _named_as_recording(path) else "other"
    if any(map(is_own_export, heads)):
        return "other"
    known = any(map(formats.recognise, heads))
    if not known:
        diary = _is_diary(path, heads)
        if _is_ancillary(path, heads, diary):
            return "ancillary"
        if diary:
            return "diary"
    if any(map(candidates.is_report, heads)) or not (known or _is_meant_as_recording(path, heads)):
        return "other"
    if _named_as_table(path) and any(map(headings.names_coordinates, heads)):  # picking its columns would show them
        return "recording" if known else "other"
    return "table" if tables_in(heads) else "recording"


def _is_diary(path: Path, heads: list[str]) -> bool:
    named = bool(DIARY_WORD.search(path.name))
    return _named_as_table(path) and not _NO_DIARY.search(path.name) and holds_diary(heads, named)


def _is_ancillary(path: Path, heads: list[str], also_diary: bool) -> bool:
    if not _named_as_table(path) or _NO_ANCILLARY.search(path.name) or not headings.holds_ancillary(heads):
        return False
    # `caffeine_diary.csv` is a diary by its name alone.
    return not also_diary or ("sleep" not in path.name.lower() and not any(map(headings.has_times, heads)))


def _is_meant_as_recording(path: Path, heads: list[str]) -> bool:
    suffix = path.suffix.lower()
    if suffix in _DEVICE_SUFFIXES:
        return True
    return _named_as_recording(path) and candidates.may_hold_recording(heads, may_be_prose=suffix in _NOTE_SUFFIXES)


def _named_as_table(path: Path) -> bool:
    return path.suffix.lower() in _TABLE_SUFFIXES


def _named_as_recording(path: Path) -> bool:
    return path.suffix.lower() in _RECORDING_SUFFIXES and not _NO_RECORDING.search(path.name)
