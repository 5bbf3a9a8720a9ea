"""What a reviewer can decide. These classes are the stored format: docs/storage.md lists their fields.

Decisions name spans of device time, never night numbers or dates, so no detector or setting can move them.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, TypeVar

from sleepqc.analysis.method import Method
from sleepqc.analysis.wear_edits import WearEdits
from sleepqc.clock import Days, Span
from sleepqc.detectors.interface import Flag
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
    naps: tuple[Span, ...] = ()  # the detector's, at the time


@dataclass(frozen=True)
class Naps:
    """All those of a day, once a reviewer has changed any."""

    day: Span
    spans: tuple[Span, ...]
    auto: tuple[Span, ...]


@dataclass(frozen=True)
class Bed:
    day: Span
    span: Span  # from going to bed until rising


@dataclass(frozen=True)
class WearMark:
    """Marks never overlap."""

    span: Span
    worn: bool


@dataclass(frozen=True)
class Trim:
    """Its key is `start` or `end`."""

    time: int
    reviewer: str


@dataclass(frozen=True)
class SecondReview:
    reviewer: str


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


MarkKey = Literal["ch_flag", "flagged", "excluded", "signed_off"]
NightScoring = Episode | Verdict | Naps | Bed  # of one night
Decision = NightScoring | Note | WearMark | Trim | Mark | Days | Method | Join | Origin | SecondReview
Standing = dict[tuple[str, str], Decision]  # by subject and key
SUBJECTS: dict[str, type[Decision]] = {
    "episode": Episode,
    "verdict": Verdict,
    "naps": Naps,
    "bed": Bed,
    "note": Note,
    "wear": WearMark,
    "trim": Trim,
    "mark": Mark,
    "days": Days,
    "method": Method,
    "join": Join,
    "origin": Origin,
    "second_review": SecondReview,
}
SHARED = ("days", "method", "join", "origin", "second_review")  # these subjects hold for every layer

D = TypeVar("D", bound=Decision)


@dataclass(frozen=True)
class Change:
    subject: str
    key: str
    old: Decision | None
    new: Decision | None

    def reversed(self) -> "Change":
        return Change(self.subject, self.key, self.new, self.old)

    def nights(self, days: Days) -> set[date]:
        """Those whose own decisions it changes."""
        return {night for decision in (self.old, self.new) if (night := night_of(decision, days))}


def night_of(decision: Decision | None, days: Days) -> date | None:
    if isinstance(decision, Episode):
        return days.name(decision.span.midpoint)
    return days.name(decision.day.start) if isinstance(decision, Verdict | Naps | Bed | Note) else None


@dataclass(frozen=True)
class Decisions:
    """The decisions that stand for one recording, by subject and key."""

    standing: Mapping[tuple[str, str], Decision] = field(default_factory=dict)

    def of(self, kind: type[D]) -> dict[str, D]:
        return {key: value for (_, key), value in self.standing.items() if isinstance(value, kind)}

    def scored(self, night: date, days: Days) -> Standing:
        standing = self.standing.items()
        return {
            place: each for place, each in standing if isinstance(each, NightScoring) and night_of(each, days) == night
        }

    @property
    def wear_edits(self) -> WearEdits:
        marks, trims = self.of(WearMark).values(), {key: trim.time for key, trim in self.of(Trim).items()}
        off, worn = (tuple(sorted(mark.span for mark in marks if mark.worn == state)) for state in (False, True))
        return WearEdits(off, worn, trims.get("start"), trims.get("end"))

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

    def replacing(self, present: Iterable[tuple[str, str]], wanted: Standing) -> list[Change]:
        """What it takes to make `wanted` stand, and nothing else in the `present` places."""
        places = dict.fromkeys([*present, *wanted])
        return [change for place in places for change in self.change(*place, wanted.get(place))]
