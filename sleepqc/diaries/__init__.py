"""Sleep diaries: reading them, and placing their entries on a recording's clock."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from sleepqc.clock import Days, Span
from sleepqc.readers import DateOrder
from sleepqc.zone import LocalClock


@dataclass(frozen=True)
class Diary:
    """What one file holds."""

    format: str


@dataclass(frozen=True)
class Wearer:
    """What matching needs to know of a recording."""

    recording: str
    participant: str
    only_recording: bool  # of this participant
    span: Span | None  # None if it is unreadable or has no dates
    clock: LocalClock
    days: Days


@dataclass(frozen=True)
class Reported:
    """A diary entry in device time. What the wearer left blank is None."""

    kind: Literal["night", "nap", "off_wrist"]
    in_bed: int | None
    onset: int | None  # or the start of a nap or removal
    offset: int | None
    out_of_bed: int | None
    source: str  # the file and line

    @property
    def middle(self) -> int:
        """The entry belongs to the day that holds this. For half an entry, it is a guess at the middle of sleep."""
        return 0


def is_diary(path: Path) -> bool:
    """Reads only the head, and never raises."""
    return False


def read_diary(path: Path) -> Diary:
    """Raises FileError."""
    return Diary("")


class DiaryBook:
    def __init__(
        self, diaries: Mapping[str, Diary], participant_of: Callable[[str], str], date_order: DateOrder | None
    ) -> None:
        """`diaries` by path in the study. `participant_of` a path serves for a diary that names nobody."""

    def placed(self, wearer: Wearer) -> tuple[Reported, ...]:
        return ()

    def problems(self, wearers: Sequence[Wearer]) -> list[str]:
        """A line for each entry that is unmatched or unusable, naming its file, line, ID, date and the cause."""
        return []
