"""The rows of a raw text file, a few megabytes at a time."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from sleepqc.errors import UnreadableError
from sleepqc.readers import clock_change, clock_columns
from sleepqc.readers.epochs import MAX_UNDATED_SHARE
from sleepqc.readers.raw import order, stamps
from sleepqc.readers.raw.samples import NO_SAMPLES, Samples
from sleepqc.recording import BoolArray, FloatArray
from sleepqc.tables import cells, delimited, source
from sleepqc.tables.dates import DateOrder
from sleepqc.tables.table import Column, Header
from sleepqc.text import counted

MAX_PARTIAL_SHARE = 0.1

_ENOUGH_SAMPLES = 10_000
_POSSIBLE = {"light": (0, 1e12), "temperature": (-40, 70), "marker": (-1e12, 1e12)}
_YEAR_FIRST = re.compile(r"\W*\d{4}")
_UNDATED = "Left out {rows} without a date and time, first on line {line}."
_NO_NUMBER = "Marked as missing: {rows} without a number for x, y or z, first on line {line}."


class RawRows:
    """The table under `header`, with the roles x, y, z and any of date, time, half-day, light, temperature, marker."""

    def __init__(
        self, path: Path, head: str, header: Header, date_order: DateOrder | None, *, true_offsets: bool = True
    ) -> None:
        self.notices: list[str] = []
        self.utc_offset_s: int | None = None  # known once the first samples are read
        self._path, self._head, self._header, self._date_order = path, head, header, date_order
        self._true_offsets = true_offsets
        self._jumps = clock_change.Jumps(self.notices)
        self._clock = [header.columns[role] for role in ("date", "time") if role in header.columns]
        self._landmarks: list[str] | None = None
        self._total = 0
        self._faults: Counter[str] = Counter()
        self._first_lines: dict[str, int] = {}

    def samples(self) -> Iterator[Samples]:
        """The samples, in the file's own unit. Without a column of times, the times are zero."""
        return order.in_order(self._as_written(), self.notices) if self._clock else self._as_written()

    def first_and_all(self) -> tuple[Samples, Iterator[Samples]]:
        """The first samples, which tell the rate and the unit, and all from the start."""
        chunks, taken = self.samples(), []
        for chunk in chunks:
            taken.append(chunk)
            if sum(map(len, taken)) >= _ENOUGH_SAMPLES:
                break
        if not taken:
            raise UnreadableError(NO_SAMPLES)
        return Samples.joined(taken), chain(taken, chunks)

    def _as_written(self) -> Iterator[Samples]:
        header = self._header
        line, width = header.line + 1, len(header.keys)
        for text in map(self._without_cut_line, self._bodies()):
            for frame in delimited.frames(text, header.delimiter, width, header.columns.values(), self._clock):
                if (shifted := np.isfinite(_numbers(frame[width]))).any():
                    raise delimited.shifted_error(line + int(shifted.argmax()))
                if len(chunk := self._samples_of(frame, line)):
                    yield chunk
                line += len(frame)
        for fault, first in self._first_lines.items():
            self.notices.append(fault.format(rows=counted(self._faults[fault], "row"), line=first))

    def _samples_of(self, frame: pd.DataFrame, line: int) -> Samples:
        columns = self._header.columns
        xyz = np.array([_numbers(frame[columns[axis]]) for axis in "xyz"])
        channels = {role: _channel(role, frame[columns[role]]) for role in _POSSIBLE if role in columns}
        times = self._times(frame) if self._clock else np.zeros(len(frame))
        dated, absent = ~np.isnan(times), np.isnan(xyz)
        filled = ~absent.all(axis=0)
        kept = dated if self._clock else filled
        self._total += int(kept.sum())
        self._note(_UNDATED, ~dated & filled, line)
        self._note(_NO_NUMBER, kept & absent.any(axis=0), line)
        if self._faults[_UNDATED] > min(self._total, max(3, MAX_UNDATED_SHARE * self._total)):
            raise UnreadableError(
                f"Line {self._first_lines[_UNDATED]} has no readable date and time. "
                "Write them like 2024-03-31 22:30:00.100."
            )
        # Leaving out every row with, say, a negative value spelled (0.5) would bias the rest.
        partial = filled & absent.any(axis=0)
        if partial.sum() > max(100, MAX_PARTIAL_SHARE * len(frame)):
            raise UnreadableError(
                f"Many rows lack a number for x, y or z, first line {line + partial.argmax()}. Write them like -0.25."
            )
        return Samples(times, xyz, channels)[slice(None) if kept.all() else kept]

    def _bodies(self) -> Iterator[str]:
        to_skip = self._header.line
        for text in source.stream_text(self._path, self._head):
            *skipped, body = text.split("\n", to_skip)
            to_skip -= len(skipped)
            if not to_skip:
                yield body

    def _without_cut_line(self, text: str) -> str:
        """The text without a last line that is cut off. Only the file's last line can lack its line end."""
        *before, last = text[-1000:].split("\n")
        delimiter = self._header.delimiter
        whole = before[-1].count(delimiter) if len(before) > 1 else max(self._header.columns.values())
        if last.strip() and (last.count('"') % 2 or last.count(delimiter) < whole):
            self.notices.append(delimited.CUT_LINE)
            return text.removesuffix(last)
        return text

    def _times(self, frame: pd.DataFrame) -> FloatArray:
        written = frame[self._clock[-1]].fillna("")
        if len(self._clock) == 2 and stamps.typical(written).find(":") < 8:
            written = frame[self._clock[0]].fillna("") + " " + written
        if self._landmarks is None:
            self._landmarks = [] if _YEAR_FIRST.match(stamps.typical(written)) else self._find_landmarks()
        parsed = stamps.parse(written, self._landmarks, self._date_order)
        seconds, utc_offsets = parsed.seconds, parsed.utc_offsets
        if (halves := self._header.columns.get("half-day")) is not None:
            seconds = clock_columns.in_half_days(seconds, Column.of(frame[halves].astype(str).fillna("")))
        if (stated_s := clock_columns.heading_offset_s(self._header)) is not None:
            utc_offsets = np.where(np.isnan(utc_offsets) & ~np.isnan(seconds), stated_s, utc_offsets)
        offsets = utc_offsets[~np.isnan(utc_offsets)]
        if not (len(offsets) and self._true_offsets):
            return self._jumps.unfolded(seconds)
        if self.utc_offset_s is None:
            self.utc_offset_s = int(offsets[0])
        notice = clock_change.offsets_notice(np.append(offsets, self.utc_offset_s))
        if notice and notice not in self.notices:
            self.notices.append(notice)
        return seconds - np.nan_to_num(utc_offsets - self.utc_offset_s)

    def _find_landmarks(self) -> list[str]:
        """One stamp for each date, from a quick pass over the file: a single chunk cannot tell days from months."""
        by_date = {}
        for text in self._bodies():
            for at in [*range(0, len(text), 50_000), max(len(text) - 1000, 0)]:
                for row in text[at : at + 1000].split("\n")[bool(at) : -1]:
                    values = cells.split(row, self._header.delimiter)
                    stamp = " ".join(values[column] for column in self._clock if column < len(values))
                    by_date[stamp.partition(":")[0][:-2]] = stamp
        return list(by_date.values())

    def _note(self, fault: str, rows: BoolArray, line: int) -> None:
        if rows.any():
            self._faults[fault] += int(rows.sum())
            self._first_lines.setdefault(fault, line + int(rows.argmax()))


def _numbers(column: pd.Series, *, flag: bool = False) -> FloatArray:
    if column.dtype.kind in "biuf":
        return column.to_numpy(dtype=np.float64)
    spelled = Column.of(column.astype(str).fillna(""))
    distinct = [cells.flag_as_number(cell) for cell in spelled.distinct] if flag else spelled.distinct
    thousands, proven = cells.thousands_mark(distinct, ",")
    return cells.numbers(distinct, thousands if proven else None)[spelled.codes]


def _channel(role: str, column: pd.Series) -> FloatArray:
    values = _numbers(column, flag=role == "marker")
    low, high = _POSSIBLE[role]
    return np.where((values >= low) & (values <= high), values, np.nan)
