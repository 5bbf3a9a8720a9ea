"""One recording as the reviewer sees it: its analysis and its history, put together."""

import hashlib
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import accumulate
from math import inf
from typing import Literal

from sleepqc.analysis.method import Method
from sleepqc.analysis.outcome import Failure, Outcome
from sleepqc.analysis.result import Analysis
from sleepqc.ancillary import Labelled, Phone
from sleepqc.clock import MINUTE, Days, Span
from sleepqc.diaries import DiaryEpisode, Wearer
from sleepqc.folder.metadata import StudyMetadata
from sleepqc.review.decisions import SHARED, Decisions, Mark, MarkKey, Origin, Verdict
from sleepqc.review.history import LAYERS, Action, History, View, same_person
from sleepqc.review.nights import Night, core_of, days_for, derive_nights, excluded
from sleepqc.review.pairs import NightPair, pair_up
from sleepqc.zone import LocalClock

RecordingStatus = Literal["pending", "unreadable", "excluded", "not_started", "in_progress", "reviewed"]


@dataclass(frozen=True)
class Review:
    name: str
    participant: str
    path: str
    sha256: str  # those of joined files have `+` between them
    outcome: Outcome | None  # None until the recording is analysed
    history: History = History()  # noqa: RUF009 (frozen)
    method: Method = Method()  # noqa: RUF009 (frozen)
    metadata: StudyMetadata = field(default_factory=StudyMetadata)
    only_recording: bool = True  # of its participant
    parts: tuple[str, ...] = ()  # the paths of all its files, if several are joined
    lost_parts: tuple[str, ...] = ()  # those of them that are no longer in the folder
    viewer: str = ""  # whose eyes it is for; `history` is already as they see it

    @property
    def analysis(self) -> Analysis | None:
        return self.outcome if isinstance(self.outcome, Analysis) else None

    @property
    def problem(self) -> str:
        """Why the file cannot be used, if so."""
        return f"{self.path}: {self.outcome.cause}" if isinstance(self.outcome, Failure) else ""

    @property
    def decisions(self) -> Decisions:
        return self.history.decisions

    @property
    def revision(self) -> int:
        return len(self.history.actions)

    @property
    def days(self) -> Days:
        return days_for(self.analysis, self.decisions)

    @cached_property
    def clock(self) -> LocalClock:
        if self.analysis:
            return self.metadata.clock(self.participant, self.origin.files, self.analysis.whole.end)
        ends = [action.day.end for action in self.history.actions if action.day]
        ends += [verdict.day.end for verdict in self.decisions.of(Verdict).values()]
        return self.metadata.clock(self.participant, self.origin.files, max(ends)) if ends else LocalClock()

    @property
    def origin(self) -> Origin:
        """As it was logged if a file has gone, so that no decided time changes its reading."""
        now = Origin(self.analysis.starts if self.analysis else ())
        return now if self.analysis and not self.lost_parts else self.decisions.of(Origin).get("files", now)

    @property
    def nights_outside_data(self) -> list[Night]:
        """Decided when the file was read in another way, or held other days."""
        if not self.analysis or self.lost_parts:
            return []
        return [night for night in self.nights if night.decided and not night.day.overlap(self.analysis.whole)]

    @property
    def wearer(self) -> Wearer:
        span = self.analysis.whole if self.analysis and self.analysis.dated else None
        return Wearer(self.name, self.participant, self.only_recording, span, self.clock, self.days)

    @cached_property
    def diary(self) -> tuple[DiaryEpisode, ...]:
        return self.metadata.book.placed(self.wearer)

    @cached_property
    def diary_nights(self) -> dict[date, DiaryEpisode]:
        days = self.days
        return {days.name(entry.middle): entry for entry in reversed(self.diary) if entry.kind == "night"}

    @cached_property
    def daily_values(self) -> dict[str, dict[date, float]]:
        return self.metadata.ancillary.daily(self.wearer)

    @cached_property
    def phone(self) -> Phone | None:
        return self.metadata.ancillary.phone(self.wearer)

    @cached_property
    def intervals(self) -> dict[str, list[Labelled]]:
        """Such as places, by the name of their lane."""
        return self.metadata.ancillary.intervals(self.wearer)

    @cached_property
    def render_key(self) -> str:
        """Changes with anything that its plots are drawn from, but not with an edit of a night."""
        own = (self.name, self.participant, self.sha256, self.method, self.days, [night.date for night in self.nights])
        settings = self.metadata.settings
        pairs = [
            (name, each.sleep, each.naps) for name, pair in self.open_pairs.items() for each in vars(pair).values()
        ]
        layered = (self.history.view, self.decisions.wear_edits, pairs)
        papers = (self.diary, self.metadata.ancillary.version)
        inputs = (own, layered, self.clock.steps, papers, settings.date_order, settings.columns)
        return hashlib.sha256(ascii(inputs).encode()).hexdigest()[:16]

    def mark(self, key: MarkKey) -> Mark | None:
        return self._marks.get(key)

    @cached_property
    def _marks(self) -> dict[str, Mark]:
        return self.decisions.of(Mark)

    @cached_property
    def nights(self) -> list[Night]:
        """Each night on its own merits, whether or not the whole recording is excluded."""
        return derive_nights(self.analysis, self.decisions, self.clock)

    @cached_property
    def final_nights(self) -> list[Night]:
        """The nights as they are counted and exported: excluding a recording excludes them all."""
        if not (mark := self.mark("excluded")):
            return self.nights
        return [excluded(night, mark.reviewer, f"Recording excluded: {mark.text}") for night in self.nights]

    def in_view(self, view: View) -> "Review":
        """With another layer's decisions, but the same analysis."""
        return replace(self, history=replace(self.history, view=view))

    @cached_property
    def pairs(self) -> dict[date, NightPair]:
        """The nights that both reviewers have decided. None while this is the second reviewer's blind view."""
        if not self.history.second_reviewer or self.history.view != "final":
            return {}
        return pair_up(self.in_view("primary").final_nights, self.in_view("second").final_nights)

    @cached_property
    def open_pairs(self) -> dict[date, NightPair]:
        """Those adjudicated, or that the viewer may adjudicate. Nobody judges a review still theirs to change."""
        if not self.pairs or self.mark("excluded"):
            return {}
        tolerance_s, closed = self.metadata.settings.tolerance_min * MINUTE, self.history.first_review_was_closed
        return {
            name: pair
            for name, pair in self.pairs.items()
            if name in self.history.adjudicated
            or (pair.differs(tolerance_s) and (closed or not same_person(pair.first.reviewer, self.viewer)))
        }

    @property
    def disputes(self) -> list[date]:
        """The nights that wait for the viewer's adjudication."""
        return [name for name in self.open_pairs if name not in self.history.adjudicated]

    def may_see(self, action: Action) -> bool:
        """The second reviewer's actions show once the first review is signed off, or on a night that they contest."""
        if action.layer in LAYERS[self.history.view] or all(change.subject in SHARED for change in action.changes):
            return True
        if self.history.view != "final":
            return False
        contested = action.day and self.days.name(action.day.start) in self.open_pairs
        return bool(self.history.first_review_was_closed or contested)

    @property
    def signed_off(self) -> Action | None:
        return self.history.signed_off(LAYERS[self.history.view][0])

    @cached_property
    def allowed_spans(self) -> dict[date, Span]:
        """Where each night's sleep may lie: inside the data, and clear of the other nights that are decided."""
        taken = [night.sleep if night.decided else None for night in self.nights]
        after = list(accumulate((sleep.end if sleep else -inf for sleep in taken), max, initial=-inf))
        before = list(accumulate((sleep.start if sleep else inf for sleep in taken[::-1]), min, initial=inf))[::-1]
        allowed_spans = {}
        for night, earliest, latest in zip(self.nights, after[:-1], before[1:], strict=True):
            data = self.analysis.span.on_minutes() if self.analysis else night.day
            allowed_spans[night.date] = Span(int(max(data.start, earliest)), int(min(data.end, latest)))
        return allowed_spans

    @cached_property
    def nights_decided(self) -> int:
        return sum(night.decided for night in self.final_nights)

    @cached_property
    def nights_reviewed(self) -> int:
        return sum(night.reviewed for night in self.final_nights)

    @property
    def nights_bulk_accepted(self) -> int:
        return self.nights_decided - self.nights_reviewed

    @cached_property
    def nights_needing_look(self) -> int:
        return sum(night.needs_look for night in self.final_nights)

    @cached_property
    def unworn_nights(self) -> list[Night]:
        """Undecided, without sleep, and off the wrist for most of the night's core hours."""
        if not self.analysis:
            return []
        empty = [(night, core_of(night.day)) for night in self.final_nights if not (night.decided or night.sleep)]
        return [night for night, core in empty if 2 * self.analysis.wear.not_worn_s(core) > core.seconds]

    @property
    def fails_ch(self) -> bool:
        return bool(self.analysis and self.analysis.ch and not self.analysis.ch.passes)

    @cached_property
    def ch_flag(self) -> str:
        """`open`, `confirmed` or `dismissed`; empty if the CH criterion raises no flag and nobody has judged one."""
        if judged := self.mark("ch_flag"):
            return judged.text
        return "open" if self.fails_ch else ""

    @property
    def ch_in_doubt(self) -> bool:
        return self.ch_flag in ("open", "confirmed")

    def is_clear(self, night: Night) -> bool:
        """Whether nothing but its confidence can speak against accepting one of the final nights in bulk."""
        barred = self.ch_in_doubt or self.history.view == "second" or self.mark("signed_off")
        return bool(night.sleep) and not (night.decided or night.flags or barred)

    @cached_property
    def status(self) -> RecordingStatus:
        if self.mark("excluded"):
            return "excluded"
        if not self.analysis:
            return "unreadable" if self.outcome else "pending"
        if self.nights_decided == len(self.nights) and self.ch_flag != "open":
            return "reviewed"
        return "in_progress" if self.nights_decided else "not_started"

    @property
    def to_review(self) -> bool:
        return self.status in ("not_started", "in_progress")

    def first_night(self) -> date:
        """Where a review starts: the first flagged night that is undecided, or else the first undecided one."""
        return min(self.nights, key=lambda night: (night.decided, not night.needs_look)).date
