"""Reference files as rows under a header: tables of nights, and hypnograms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan
from pathlib import Path

from sleepqc.diaries.entry import Moment
from sleepqc.errors import UnreadableError
from sleepqc.tables import source
from sleepqc.tables.sheet import Sheet, sheets_in
from sleepqc.tables.table import Vocabulary, columns_named
from sleepqc.tables.timestamps import Timestamps

SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".gz", ".zip"}


@dataclass(frozen=True)
class ReferenceLayout:
    vocabulary: Vocabulary
    required: tuple[str, ...]

    def sheets(self, path: Path, head_only: bool = False) -> Iterator[tuple[Sheet, dict[str, int]]]:
        """Each sheet that has this layout, with its columns by role. Raises UnreadableError."""
        for text in source.load(path, head_only=head_only):
            for sheet in sheets_in(text):
                columns = columns_named(sheet.keys, self.vocabulary)
                if columns.keys() >= set(self.required):
                    if twice := [sheet.names[i] for i in columns.values() if sheet.keys.count(sheet.keys[i]) > 1]:
                        raise UnreadableError(f"Two columns are called {twice[0]}. Rename or delete one of them.")
                    yield sheet, columns
                    break

    def fits(self, path: Path) -> bool:
        """Whether the file has this layout. Reads only the head, and never raises."""
        try:
            return path.suffix.lower() in SUFFIXES and any(self.sheets(path, head_only=True))
        except UnreadableError:
            return False


NIGHTS = ReferenceLayout(
    {
        "id": ("recording(name|id)?", "file(name|path)?", "(participant|subject)(id)?", "id"),
        "onset": ("(sleep)?onset(time)?", "sleepstart(time)?", "start(time)?"),
        "offset": ("(sleep)?offset(time)?", "sleepend(time)?", "wake(up)?(time)?", "end(time)?"),
        "status": ("status",),
    },
    required=("id", "onset", "offset"),
)
HYPNOGRAM = ReferenceLayout(
    {
        "time": ("timestamp", "datetime", "(clock|start)?time", "(epoch)?start"),
        "date": ("(start)?date",),
        "stage": ("(sleep|psg)?stages?", "hypnogram", "staging", "sleepstate", "a?sleep", "a?wake"),
    },
    required=("time", "stage"),
)
HYPNOGRAM_WORD = re.compile(r"hypno(gram+e?)?|(sleep.?)?stag(es?|ing)", re.IGNORECASE)


def moments(stamps: Timestamps) -> list[Moment | None]:
    return [
        None if isnan(seconds) else Moment(int(seconds), None if isnan(offset) else int(offset))
        for seconds, offset in zip(stamps.seconds.tolist(), stamps.utc_offsets.tolist(), strict=True)
    ]
