"""A text as a header with rows under it, for the tables that people write. `table` reads recordings, by column."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from sleepqc.errors import UnreadableError
from sleepqc.tables import cells
from sleepqc.tables.table import records

MAX_TITLE_LINES = 30
MAX_ROWS = 200_000
MAX_COLUMNS = 5_000

UNCLOSED = "A quotation mark is never closed, which hides the rest of the file. Remove it."
_SHIFTED = "The line has more values than the header has names. Name every column."
_CUT = "The last line is cut off. Copy the file again."
_REMARKS = re.compile(r"comment|remark|note")


@dataclass(slots=True)
class Line:
    """A row of cells, which takes several lines of the text if a quoted cell holds line breaks."""

    number: int  # of its first line, counted from 1
    cells: list[str]  # as written, without outer spaces
    fault: str = ""

    def __getitem__(self, column: int | None) -> str:
        """The value in a cell: empty for `NA` and its like, and without the apostrophe that marks text in Excel."""
        value = self.text(column).removeprefix("'")
        return "" if cells.is_missing(value) else value

    def text(self, column: int | None) -> str:
        """The cell as written, for a column in which `none` or `?` may be meant."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """A text, with one of its lines taken for the header."""

    text: str
    body_at: int  # where the line under the header begins
    names: list[str]
    delimiter: str

    @cached_property
    def keys(self) -> list[str]:
        return [cells.key(name) for name in self.names]

    @property
    def top(self) -> list[str]:
        """The lines of any title, and those of the header."""
        return self.text[: self.body_at].removesuffix("\n").split("\n")

    def lines(self) -> Iterator[Line]:
        """The rows one by one, without the repeated headers of files that were pasted together."""
        width, last_name = len(self.names), self.names[-1].split()
        for line in read_lines(self.text[self.body_at :], self.delimiter, len(self.top) + 1):
            # Comparing one cell first is much faster.
            if line.text(width - 1).split() != last_name or list(map(cells.key, line.cells[:width])) != self.keys:
                yield line

    @cached_property
    def body(self) -> list[Line]:
        """All rows, without the empty cells that pad them. One that is shifted, cut off or unclosed has a fault."""
        found: list[Line] = []
        for line in self.lines():
            if len(found) == MAX_ROWS:
                raise UnreadableError(f"The table has more than {MAX_ROWS:,} rows. Split it.")
            if line.fault:
                return [*found, Line(line.number, [], line.fault)]
            while not line.cells[-1]:
                line.cells.pop()
            if len(line.cells) > len(self.names) and not _REMARKS.search(self.keys[-1]):
                line.fault = _SHIFTED
            found.append(line)
        if found[1:] and not self.text.endswith("\n") and _is_cut(found[-1], found[-2]):
            found[-1].fault = _CUT
        return found


def sheets_in(text: str) -> Iterator[Sheet]:
    """The text under each line near its top that might be the header. The caller knows its own by the names."""
    for record in islice(records(text), MAX_TITLE_LINES):
        delimiter = cells.delimiter_of(record.text)
        names = [" ".join(name.split()) for name in cells.split(record.text, delimiter)]
        if 2 <= len(names) <= MAX_COLUMNS:
            yield Sheet(text, record.end, names, delimiter)


def read_lines(text: str, delimiter: str, first_number: int = 1) -> Iterator[Line]:
    """The rows that are not empty. From a quotation mark that is never closed, each line is a row with that fault."""
    done, lines = 0, io.StringIO(f"{text}\n\n").readlines()  # so that even the last line's quotation runs on
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):
        for row in reader:
            if reader.line_num > done + 1 and (reader.line_num == len(lines) or _holds_rows(row, delimiter)):
                _check_quotation(lines[done : reader.line_num], delimiter)
            if any(trimmed := list(map(str.strip, row))):
                yield Line(first_number + done, trimmed)
            done = reader.line_num
    for number, line in enumerate(lines[done:], first_number + done):
        if line.strip():
            yield Line(number, cells.split(line.rstrip("\n"), delimiter), UNCLOSED)


def _holds_rows(row: list[str], delimiter: str) -> bool:
    return any(delimiter in cell.partition("\n")[2] for cell in row)


def _check_quotation(lines: list[str], delimiter: str) -> None:
    """Raises csv.Error if a quotation runs to the end of the text, or into a later row's own quotation."""
    unpadded = (re.sub('" +', '"', line) for line in lines)
    next(csv.reader(unpadded, delimiter=delimiter, skipinitialspace=True, strict=True))


def _is_cut(last: Line, before: Line) -> bool:
    """Whether the last cell is the stump of a time, as `07` is under `07:35`. It would pass for a whole one."""
    stump, whole = (re.sub(r"\d+", "0", line[len(last.cells) - 1]) for line in (last, before))
    return bool(stump) and ":" in whole and ":" not in stump and whole.startswith(stump)
