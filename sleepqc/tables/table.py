"""A delimited table somewhere in a text: its header found by name, its columns parsed once per distinct cell."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from sleepqc.errors import UnreadableError
from sleepqc.recording import BoolArray, FloatArray, IntArray
from sleepqc.tables import cells, delimited, source
from sleepqc.text import counted

# For each role, the patterns that its column's `cells.key` may match, the preferred one first.
Vocabulary = Mapping[str, tuple[str, ...]]

_LONGEST_HEADER = 10_000
_RECORD = re.compile(r'^(?:[^"\n]++|(?<![^,;\t|\n])"(?:[^"]|""){0,300}+"(?![^,;\t|\n])|")*+', re.MULTILINE)


class Record(NamedTuple):
    """A line, or several if a quoted cell holds line breaks."""

    line: int  # its last, counted from 1
    end: int  # where the next begins in the text
    text: str


@dataclass(frozen=True)
class Header:
    line: int  # counted from 1
    body_at: int  # where the next line begins in the text
    delimiter: str
    keys: list[str]
    columns: dict[str, int]  # by role
    names: tuple[str, ...] = ()  # as written


@dataclass(frozen=True)
class Column:
    """A column with each distinct cell stored once: row i holds `distinct[codes[i]]`."""

    codes: IntArray
    distinct: list[str]

    @classmethod
    def of(cls, values: "list[str] | pd.Series[str]") -> "Column":
        codes, distinct = pd.factorize(np.asarray(values, dtype=object))
        return cls(codes.astype(np.int64), distinct.tolist())

    @classmethod
    def joined(cls, parts: "Iterable[Column]") -> "Column":
        known: dict[str, int] = {}
        codes = [np.empty(0, np.int64)]
        for part in parts:
            codes.append(np.array([known.setdefault(cell, len(known)) for cell in part.distinct], np.int64)[part.codes])
        return cls(np.concatenate(codes), list(known))

    def cells(self) -> list[str]:
        values: list[str] = np.array(self.distinct, dtype=object)[self.codes].tolist()
        return values

    def filled(self) -> BoolArray:
        return np.fromiter(map(bool, map(str.strip, self.distinct)), bool)[self.codes]


class _Packed:
    """A column in a fifth of the memory, which matters where no two cells are alike."""

    def __init__(self, column: Column) -> None:
        self._codes = column.codes.astype(np.min_scalar_type(len(column.distinct)))
        self._distinct = "\0".join(column.distinct)

    def column(self) -> Column:
        return Column(self._codes.astype(np.int64), self._distinct.split("\0"))


def lines(text: str) -> Iterator[str]:
    """The lines of a text one by one, for callers that stop near the top of a long one."""
    return (match[0] for match in re.finditer(r"^.*", text, re.MULTILINE))


def records(text: str) -> Iterator[Record]:
    line = 0
    for match in _RECORD.finditer(text):
        line += 1 + match[0].count("\n")
        yield Record(line, match.end() + 1, match[0])


def places_named(keys: list[str], patterns: tuple[str, ...]) -> list[int]:
    """The places of the keys that match any of the patterns, the preferred one first."""
    places = (i for pattern in patterns for i, key in enumerate(keys) if key and _matches(pattern, key))
    return list(dict.fromkeys(places))


@lru_cache(maxsize=4096)  # the files of a study have the same headers
def _matches(pattern: str, key: str) -> bool:
    return bool(re.fullmatch(pattern, key))


def columns_named(keys: list[str], vocabulary: Vocabulary) -> dict[str, int]:
    # Most lines that are tried are no header, and one pattern tells that sooner.
    if not any(map(re.compile("|".join(map("|".join, vocabulary.values()))).fullmatch, keys)):
        return {}
    return {role: places[0] for role, patterns in vocabulary.items() if (places := places_named(keys, patterns))}


def header_of(line: str, number: int, body_at: int, vocabulary: Vocabulary) -> Header:
    delimiter = cells.delimiter_of(line)
    names = tuple(" ".join(cell.split()) for cell in cells.split(line, delimiter))
    keys = list(map(cells.key, names))
    return Header(number, body_at, delimiter, keys, columns_named(keys, vocabulary), names)


def find_header(text: str, vocabulary: Vocabulary, max_lines: int) -> Header | None:
    """The first line that names a column of activity and one of dates or times."""
    # Splitting every line of a long preamble would cost more than parsing the table.
    hints = re.compile("|".join(vocabulary["time"] + vocabulary["date"])), re.compile("|".join(vocabulary["activity"]))
    for number, body_at, line in islice(records(text), max_lines):
        letters = cells.key(line[:_LONGEST_HEADER])
        if all(hint.search(letters) for hint in hints):
            header = header_of(line, number, body_at, vocabulary)
            if "activity" in header.columns and header.columns.keys() & {"time", "date"}:
                return header
    return None


class Table:
    """The rows under a header. Repairs are added to `notices`."""

    def __init__(self, text: str, header: Header, notices: list[str]) -> None:
        if header.keys.count(header.keys[header.columns["activity"]]) > 1:
            raise UnreadableError("Two activity columns have the same name. Rename or delete one of them.")
        self.header = header
        self.notices = notices
        self._runs: dict[str, list[_Packed]] = {role: [] for role in header.columns}
        self._length, width = 0, len(header.keys)
        for run in _runs_of_lines(text, header.body_at, self._end_of_whole_lines(text)):
            for frame in delimited.frames(run, header.delimiter, width, header.columns.values()):
                beyond = Column.of(frame[width])
                if (shifted := np.isfinite(cells.numbers(beyond.distinct))[beyond.codes]).any():
                    raise delimited.shifted_error(self.line_of(self._length + shifted.argmax()))
                for role, index in header.columns.items():
                    self._runs[role].append(_Packed(Column.of(frame[index])))
                self._length += len(beyond.codes)

    def __contains__(self, role: str) -> bool:
        return role in self._runs

    def __getitem__(self, role: str) -> Column:
        runs = self._runs[role]
        return runs[0].column() if len(runs) == 1 else Column.joined(run.column() for run in runs)

    def runs(self, role: str) -> Iterator[list[str]]:
        """A column's cells, some thousands at a time."""
        return (run.column().cells() for run in self._runs[role])

    def not_blank(self, rows: IntArray) -> list[int]:
        if not len(rows):
            return []
        filled = np.zeros(self._length, dtype=bool)
        for runs in self._runs.values():
            filled |= np.concatenate([run.column().filled() for run in runs])
        found: list[int] = rows[filled[rows]].tolist()
        return found

    def line_of(self, row: int | np.integer) -> int:
        return self.header.line + 1 + int(row)

    def numbers(self, role: str, rows: IntArray, *, flag: bool = False) -> FloatArray:
        """The given rows of a column, with NaN for missing values and for text."""
        column = self[role]
        distinct = [cells.flag_as_number(cell) for cell in column.distinct] if flag else column.distinct
        thousands, proven = cells.thousands_mark(distinct, self.header.delimiter)
        if not proven:
            self.notices.append(f"In the {role} column, numbers like 1{thousands}234 were read as 1234.")
        values = cells.numbers(distinct, thousands)
        codes = column.codes[rows]
        words = np.isin(codes, [i for i in np.flatnonzero(np.isnan(values)) if not cells.is_missing(distinct[i])])
        if words.any():
            where = f"{counted(words.sum(), 'row')}, first on line {self.line_of(rows[words.argmax()])}"
            if role == "activity" and words.mean() > 0.5:
                raise UnreadableError(f"The activity column holds text ({where}). Export counts as numbers.")
            self.notices.append(f"Text in the {role} column was read as missing ({where}).")
        return values[codes]

    def _end_of_whole_lines(self, text: str) -> int:
        *before, last = text[max(self.header.body_at, len(text) - 4000) :].split("\n")
        if not last.strip():
            return len(text)
        delimiter = self.header.delimiter
        widths = [width for line in before[1:] or before if (width := len(cells.split(line, delimiter)))]
        whole = min([*widths, len(self.header.keys)])
        if last.count('"') % 2 or last.count(delimiter) + 1 < whole:
            self.notices.append(delimited.CUT_LINE)
            return len(text) - len(last)
        return len(text)


def _runs_of_lines(text: str, start: int, stop: int) -> Iterator[str]:
    while start < stop:
        end = text.find("\n", start + source.CHUNK_BYTES, stop) + 1 or stop
        # A run must not end inside a quoted cell.
        if (closing := text.find('"', end, min(stop, end + _LONGEST_HEADER))) >= 0 and text.count('"', start, end) % 2:
            end = text.find("\n", closing, stop) + 1 or stop
        yield text[start:end]
        start = end
