"""What a reviewer can decide. These classes are the stored format: docs/storage.md lists their fields.

Decisions name spans of device time, never night numbers or dates, so no detector or setting can move them.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from sleepqc.clock import Days, Span
from sleepqc.detectors.interface import Flag
from sleepqc.study.method import Method
from sleepqc.zone import FileStart

Ruling = Literal["accepted", "bulk_accepted", "no_sleep", "excluded"]


@dataclass(frozen=True)
class Episode:
    kind: Literal["sleep"]
    span: Span
    auto: Span | None  # the detector's proposal when this was first decided


@dataclass(frozen=True)
class Verdict:
    day: Span
    status: Ruling
    reviewer: str
    auto: Span | None
    detector: str
    reason: str
    flags: tuple[Flag, ...]  # on the automatic result
    confidence: float | None = None  # in it
    batch: str = ""  # shared by the nights of one bulk acceptance of the whole study: its time, in UTC


@dataclass(frozen=True)
class Note:
    day: Span
    text: str


@dataclass(frozen=True)
class Mark:
    """On a whole recording. Its key is a `MarkKey`."""

    text: str  # `confirmed` or `dismissed` for the CH flag; otherwise the reviewer's reason
    reviewer: str


@dataclass(frozen=True)
class Join:
    others: tuple[str, ...]  # the IDs of the recordings that are joined to this one


@dataclass(frozen=True)
class Origin:
    """Kept with the decisions, so that they can still be put in local time when their file has gone."""

    files: tuple[FileStart, ...]


MarkKey = Literal["ch_flag", "flagged", "excluded"]
Decision = Episode | Verdict | Note | Mark | Days | Method | Join | Origin
SUBJECTS: dict[str, type[Decision]] = {
    "episode": Episode,
    "verdict": Verdict,
    "note": Note,
    "mark": Mark,
    "days": Days,
    "method": Method,
    "join": Join,
    "origin": Origin,
}

D = TypeVar("D", bound=Decision)


@dataclass(frozen=True)
class Change:
    subject: str
    key: str
    old: Decision | None
    new: Decision | None

    def reversed(self) -> "Change":
        return Change(self.subject, self.key, self.new, self.old)


@dataclass(frozen=True)
class Decisions:
    """The decisions that stand for one recording, by subject and key."""

    standing: Mapping[tuple[str, str], Decision] = field(default_factory=dict)

    def of(self, kind: type[D]) -> dict[str, D]:
        return {key: value for (_, key), value in self.standing.items() if isinstance(value, kind)}

    def after(self, changes: Iterable[Change]) -> "Decisions":
        standing = dict(self.standing)
        for change in changes:
            if change.new is None:
                standing.pop((change.subject, change.key), None)
            else:
                standing[change.subject, change.key] = change.new
        return Decisions(standing)

    def change(self, subject: str, key: str, new: Decision | None) -> list[Change]:
        """What it takes to make `new` stand; nothing if it already does."""
        old = self.standing.get((subject, key))
        return [] if old == new else [Change(subject, key, old, new)]
