"""A sheet as the layouts see it: with its columns by their role in a diary."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from sleepqc.diaries.vocabulary import columns_of
from sleepqc.tables.sheet import Sheet, sheets_in

_HEADER_WORD = re.compile(r"bed|sleep|wake|onset|start|type|date|\b.?id\b|subject|participant", re.IGNORECASE)
_CLOCK_CELL = re.compile(r"[\d\s./T-]*\d:\d\d")


@dataclass(frozen=True)
class DiarySheet(Sheet):
    named_as_diary: bool  # by its file, so that less proof is asked of its columns

    @cached_property
    def columns(self) -> dict[str, int]:
        return columns_of(self.names)


def diary_sheets(text: str, named_as_diary: bool) -> Iterator[DiarySheet]:
    """The text under each line that might be a diary's header."""
    for sheet in sheets_in(text):
        hinted = named_as_diary or any(map(_HEADER_WORD.search, sheet.names))
        if hinted and not any(map(_CLOCK_CELL.match, sheet.names)):
            yield DiarySheet(text, sheet.body_at, sheet.names, sheet.delimiter, named_as_diary)
