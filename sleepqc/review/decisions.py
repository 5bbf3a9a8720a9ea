"""What a reviewer can decide. These classes are the stored format: docs/storage.md lists their fields.

Decisions name spans of device time, never night numbers or dates, so no detector or setting can move them.
A new kind is a class here and a line in `SUBJECTS`. Its base class says how it is undone, joined, adjudicated and shown
in the history.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal, TypeVar, cast

from sleepqc.analysis.method import Method
from sleepqc.analysis.wear_edits import WearEdits
from sleepqc.clock import Days, Span
from sleepqc.detectors.interface import Flag
from sleepqc.zone import FileStart

Ruling = Literal["accepted", "bulk_accepted", "no_sleep", "excluded"]
NightStatus = Literal["auto", "bulk_accepted", "accepted", "edited", "no_sleep", "excluded"]
AuditValue = str | int | tuple[Span, ...] | None  # a number is a device time
AuditFields = dict[str, AuditValue]  # by the name that the history gives each


class NightDecision:
    """A decision on one night, which goes with that night when recordings are joined or separated."""

    day: Span

    def night(self, days: Days) -> date:
        return days.name(self.day.start)

    def audit_fields(self) -> AuditFields:
        return {}

    def audit_fields_without(self) -> AuditFields:
        """The values of its audit fields while it does not stand."""
        return dict.fromkeys(self.audit_fields())


class NightScoring(NightDecision):
    """A decision that says how a night is scored. Reset removes it, and an adjudication takes its place."""


class RecordingDecision:
    """A decision on a recording as a whole, or on a stretch of it that may cross nights."""

    def audit_fields(self, key: str) -> AuditFields:
        return {}


@dataclass(frozen=True)
class Episode(NightScoring):
    """A night's main sleep. It counts only while the night's verdict accepts it."""

    kind: Literal["sleep"]
    span: Span
    auto: Span | None  # the detector's proposal when this was first decided

    def night(self, days: Days) -> date:
        return days.name(self.span.midpoint)


@dataclass(frozen=True)
class Verdict(NightScoring):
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

    def taken_over_by(self, reviewer: str) -> "Verdict":
        """The same verdict as this reviewer's own, and so of no bulk acceptance."""
        status = "accepted" if self.status == "bulk_accepted" else self.status
        return replace(self, reviewer=reviewer, status=status, batch="")


@dataclass(frozen=True)
class Naps(NightScoring):
    """All the naps of a day, once a reviewer has changed any."""

    day: Span
    spans: tuple[Span, ...]
    auto: tuple[Span, ...]

    def audit_fields(self) -> AuditFields:
        return {"naps": self.spans}

    def audit_fields_without(self) -> AuditFields:
        return {"naps": self.auto}


@dataclass(frozen=True)
class Bed(NightScoring):
    day: Span
    span: Span  # from going to bed until rising

    def audit_fields(self) -> AuditFields:
        return {"in_bed": self.span.start, "out_of_bed": self.span.end}


@dataclass(frozen=True)
class WearMark(RecordingDecision):
    """A span that a reviewer marked as worn or as off wrist. Marks never overlap."""

    span: Span
    worn: bool


@dataclass(frozen=True)
class Trim(RecordingDecision):
    """The time at which a reviewer cut off a recording's start or end. Its key is `start` or `end`."""

    time: int
    reviewer: str

    def audit_fields(self, key: str) -> AuditFields:
        return {f"trim_{key}": self.time}


@dataclass(frozen=True)
class SecondReview(RecordingDecision):
    reviewer: str

    def audit_fields(self, key: str) -> AuditFields:
        return {"second_reviewer": self.reviewer}


@dataclass(frozen=True)
class Note(NightDecision):
    day: Span
    text: str

    def audit_fields(self) -> AuditFields:
        return {"note": self.text}

    def audit_fields_without(self) -> AuditFields:
        return {"note": ""}


@dataclass(frozen=True)
class Mark(RecordingDecision):
    """A reviewer's mark on a whole recording. Its key is a `MarkKey`."""

    text: str  # the verdict on the CH flag; otherwise the reviewer's reason
    reviewer: str

    def audit_fields(self, key: str) -> AuditFields:
        return {key: self.text}


@dataclass(frozen=True)
class Join(RecordingDecision):
    others: tuple[str, ...]  # the IDs of the recordings that are joined to this one

    def audit_fields(self, key: str) -> AuditFields:
        return {"join": f"{len(self.others) + 1} files"}


@dataclass(frozen=True)
class Origin(RecordingDecision):
    """When each file starts, so that decisions can still be put in local time when their file has gone."""

    files: tuple[FileStart, ...]


MarkKey = Literal["ch_flag", "flagged", "excluded", "signed_off"]
Decision = NightDecision | RecordingDecision | Days | Method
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
N = TypeVar("N", bound=NightDecision)


@dataclass(frozen=True)
class Change:
    subject: str
    key: str
    old: Decision | None
    new: Decision | None

    def reversed(self) -> "Change":
        return Change(self.subject, self.key, self.new, self.old)

    def nights(self, days: Days) -> set[date]:
        """The nights whose own decisions it changes."""
        return {night for decision in (self.old, self.new) if (night := night_of(decision, days))}


def night_of(decision: Decision | None, days: Days) -> date | None:
    return decision.night(days) if isinstance(decision, NightDecision) else None


class NightDecisions:
    """The decisions that stand on one night, of which it has at most one of each kind."""

    def __init__(self, decisions: Iterable[Decision]) -> None:
        self.kinds: dict[type, NightDecision] = {
            type(each): each for each in decisions if isinstance(each, NightDecision)
        }

    def get(self, kind: type[N]) -> N | None:
        return cast(N | None, self.kinds.get(kind))

    @property
    def sleep(self) -> Span | None:
        """The sleep that a reviewer has accepted."""
        verdict, episode = self.get(Verdict), self.get(Episode)
        return episode.span if episode and verdict and verdict.status in ("accepted", "bulk_accepted") else None

    @property
    def status(self) -> NightStatus:
        if not (verdict := self.get(Verdict)):
            return "auto"
        return "edited" if self.sleep not in (None, verdict.auto) else verdict.status


@dataclass(frozen=True)
class Decisions:
    """The decisions that stand for one recording, by subject and key."""

    standing: Mapping[tuple[str, str], Decision] = field(default_factory=dict)

    def of(self, kind: type[D]) -> dict[str, D]:
        return {key: value for (_, key), value in self.standing.items() if isinstance(value, kind)}

    def by_night(self, days: Days) -> dict[date, NightDecisions]:
        grouped = defaultdict(list)
        for decision in self.standing.values():
            if night := night_of(decision, days):
                grouped[night].append(decision)
        return {night: NightDecisions(own) for night, own in grouped.items()}

    def scored(self, night: date, days: Days) -> Standing:
        standing = self.standing.items()
        return {place: each for place, each in standing if isinstance(each, NightScoring) and each.night(days) == night}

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
