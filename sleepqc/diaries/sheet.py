"""A text as a header with rows under it. Unlike a recording's, a diary's cells may hold line breaks."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice

from sleepqc.diaries.vocabulary import columns_of
from sleepqc.errors import UnreadableError
from sleepqc.tables import cells
from sleepqc.tables.table import lines

MAX_TITLE_LINES = 30
MAX_ROWS = 200_000
MAX_COLUMNS = 5_000

_HEADER_WORD = re.compile(r"bed|sleep|wake|onset|start|type|date|\b.?id\b|subject|participant", re.IGNORECASE)
_CLOCK_CELL = re.compile(r"[\d\s./T-]*\d:\d\d")
_REMARKS = re.compile(r"comment|remark|note")
_END = "end"  # an added line, swallowed by a quotation that is never closed


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[str]
    fault: str = ""

    def __getitem__(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    text: str
    title: list[str]  # the lines above the header
    names: list[str]
    delimiter: str
    named_as_diary: bool

    @cached_property
    def keys(self) -> list[str]:
        return [cells.key(name) for name in self.names]

    @cached_property
    def columns(self) -> dict[str, int]:
        return columns_of(self.names)

    @cached_property
    def body(self) -> list[Line]:
        """Without empty lines, and without the repeated headers of files that were pasted together."""
        filled = (line for line in self._lines() if line.fault or (line.cells and line.cells != self.names))
        found = list(islice(filled, MAX_ROWS + 1))
        if len(found) > MAX_ROWS:
            raise UnreadableError(f"The diary has more than {MAX_ROWS:,} rows. Split it.")
        if found[1:] and not self.text.endswith("\n") and _is_cut(found[-1], found[-2]):
            found[-1] = Line(found[-1].number, found[-1].cells, "The last line is cut off. Copy the file again.")
        return found

    def _lines(self) -> Iterator[Line]:
        above = len(self.title) + 1
        rest = (f"{line}\n" for line in islice(lines(self.text), above, None))
        reader = csv.reader(chain(rest, [_END]), delimiter=self.delimiter, skipinitialspace=True)
        number, last = above + 1, self.text.count("\n") + 1
        try:
            for row in reader:
                if number > last:
                    return
                if above + reader.line_num > last:
                    break
                yield self._line(number, row)
                number = above + reader.line_num + 1
        except csv.Error:
            pass
        yield Line(number, [], "A quotation mark is never closed, which hides the rest of the file. Remove it.")

    def _line(self, number: int, row: list[str]) -> Line:
        tidy = [cell.strip().removeprefix("'") for cell in row]
        while tidy and not tidy[-1]:
            tidy.pop()
        shifted = len(tidy) > len(self.names) and not _REMARKS.search(self.keys[-1])
        fault = "The line has more values than the header has names. Name every column." if shifted else ""
        return Line(number, ["" if cells.is_missing(cell) else cell for cell in tidy], fault)


def sheets_in(text: str, named_as_diary: bool) -> Iterator[Sheet]:
    """The text under each line near its top that might be the header."""
    title: list[str] = []
    for line in islice(lines(text), MAX_TITLE_LINES):
        if _HEADER_WORD.search(line) or named_as_diary:
            delimiter = cells.delimiter_of(line)
            names = cells.split(line, delimiter)
            if 2 <= len(names) <= MAX_COLUMNS and not any(_CLOCK_CELL.match(name) for name in names):
                yield Sheet(text, title.copy(), names, delimiter, named_as_diary)
        title.append(line)


def _is_cut(last: Line, before: Line) -> bool:
    """`07` under `07:35` would pass for a time."""
    column = max(len(last.cells) - 1, 0)
    stump, whole = (re.sub(r"\d+", "0", line[column]) for line in (last, before))
    return bool(stump) and ":" in whole and ":" not in stump and whole.startswith(stump)
