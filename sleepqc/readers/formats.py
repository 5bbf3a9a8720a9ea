"""The table that recognises a file by its content."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from sleepqc.readers import plain
from sleepqc.readers.raw import actilife_csv, axivity, geneactiv_bin, geneactiv_csv, gt3x, plain_csv
from sleepqc.readers.raw.samples import Stream
from sleepqc.readers.vendors import (
    actical,
    actilife_epochs,
    actiware,
    agd,
    awd,
    biobank,
    condor,
    daqtometer,
    mesa,
    mtn,
    tempatilumi,
)
from sleepqc.recording import Recording
from sleepqc.tables.dates import DateOrder


@dataclass(frozen=True)
class Format:
    recognises: Callable[[str], bool]  # given the head of the text
    read: Callable[[str, DateOrder | None], Recording]


@dataclass(frozen=True)
class RawFormat:
    recognises: Callable[[str], bool]
    open_stream: Callable[[Path, str, DateOrder | None], Stream]  # given the file and its head


@dataclass(frozen=True)
class FileFormat:
    """A file that is not text, which its reader opens for itself."""

    recognises: Callable[[str], bool]
    read: Callable[[Path], Recording]


# The first match wins, so vendors come before the plain table, which many of them resemble.
FORMATS: tuple[Format | RawFormat | FileFormat, ...] = (
    RawFormat(gt3x.recognises, gt3x.open_stream),
    RawFormat(axivity.recognises, axivity.open_stream),
    FileFormat(agd.recognises, agd.read),
    RawFormat(geneactiv_bin.recognises, geneactiv_bin.open_stream),
    RawFormat(geneactiv_csv.recognises, geneactiv_csv.open_stream),
    RawFormat(actilife_csv.recognises, actilife_csv.open_stream),
    Format(actiware.recognises, actiware.read),
    Format(condor.recognises, condor.read),
    Format(actilife_epochs.recognises, actilife_epochs.read),
    Format(mtn.recognises, mtn.read),
    Format(actical.recognises, actical.read),
    Format(mesa.recognises, mesa.read),
    Format(biobank.recognises, biobank.read),
    Format(daqtometer.recognises, daqtometer.read),
    Format(tempatilumi.recognises, tempatilumi.read),
    Format(awd.recognises, awd.read),
    RawFormat(plain_csv.recognises, plain_csv.open_stream),
    Format(plain.recognises, plain.read),
)


@lru_cache(maxsize=1)  # callers ask about one head twice running
def recognise(head: str) -> Format | RawFormat | FileFormat | None:
    return next((known for known in FORMATS if known.recognises(head)), None)
