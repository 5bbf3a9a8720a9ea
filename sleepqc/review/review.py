"""One recording as the reviewer sees it: its analysis and its history, put together."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, wraps
from typing import Literal, TypeVar, cast

from sleepqc.analysis.method import SCORING, Method
from sleepqc.analysis.result import Analysis, Failure, Outcome
from sleepqc.ancillary import Labelled, Phone
from sleepqc.clock import Days, Span
from sleepqc.diaries import DiaryEpisode, Wearer
from sleepqc.folder.metadata import StudyMetadata
from sleepqc.folder.settings import RuleChoice
from sleepqc.review.decisions import Decisions, Mark, MarkKey, Origin, Verdict
from sleepqc.review.history import LAYERS, Action, History, View
from sleepqc.review.nights import Night, days_for, derive_nights, excluded
from sleepqc.scorers.sleep_rule import SleepRule
from sleepqc.zone import LocalClock

RecordingStatus = Literal["pending", "unreadable", "excluded", "not_started", "in_progress", "reviewed"]
T = TypeVar("T")
CONFIRMED_ANYWAY = "confirmed although it passes"  # the text of a CH flag's mark, beside `confirmed` and `dismissed`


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
    window: Span | None = None  # if set, it has only the nights that begin inside it, which is quicker
    derived: dict[object, object] = field(default_factory=dict, init=False, repr=False, compare=False)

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
        """When its files start: as it was logged if a file has gone, so that no decided time changes its reading."""
        now = Origin(self.analysis.starts if self.analysis else ())
        return now if self.analysis and not self.lost_parts else self.decisions.of(Origin).get("files", now)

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
        """The labelled intervals, such as places, by the name of their lane."""
        return self.metadata.ancillary.intervals(self.wearer)

    def rule_for(self, chosen: RuleChoice) -> SleepRule:
        """The sleep rule that this choice gives here. Without counts, no epoch is mobile or immobile."""
        analysis, settings = self.analysis, self.metadata.settings
        name = (analysis.usual_rule if analysis else "runs") if chosen == "device" else chosen
        if name == "immobile" and not (analysis and analysis.has_counts):
            name = "runs"
        return SleepRule.called(name, settings.sleep_start_min, settings.sleep_end_min)

    @cached_property
    def sleep_rule(self) -> SleepRule:
        return self.rule_for(self.metadata.sleep_rule)

    @property
    def scorer_gave_way(self) -> bool:
        """Whether the chosen scorer does not suit it, so that its device's usual one was used."""
        used = self.analysis.scorer if self.analysis else ""
        return bool(used) and self.method.settings(SCORING).scorer not in ("device", used)

    def mark(self, key: MarkKey) -> Mark | None:
        return cast(Mark | None, self.decisions.standing.get(("mark", key)))

    @cached_property
    def nights(self) -> list[Night]:
        """Each night on its own merits, whether or not the whole recording is excluded."""
        return derive_nights(self.analysis, self.decisions, self.clock, self.window)

    @cached_property
    def final_nights(self) -> list[Night]:
        """The nights as they are counted and exported: excluding a recording excludes them all."""
        if not (mark := self.mark("excluded")):
            return self.nights
        return [excluded(night, mark.reviewer, f"Recording excluded: {mark.text}") for night in self.nights]

    def after(self, action: Action) -> "Review":
        """The same review with one more action, and the same analysis."""
        return replace(self, history=replace(self.history, actions=(*self.history.actions, action)))

    def in_view(self, view: View) -> "Review":
        """The same review with another layer's decisions."""
        return replace(self, history=replace(self.history, view=view))

    @property
    def signed_off(self) -> Action | None:
        return self.history.signed_off(LAYERS[self.history.view][0])

    @cached_property
    def nights_decided(self) -> int:
        return sum(night.decided for night in self.final_nights)

    @cached_property
    def nights_reviewed(self) -> int:
        return sum(night.reviewed for night in self.final_nights)

    @property
    def nights_bulk_accepted(self) -> int:
        return sum(night.status == "bulk_accepted" for night in self.final_nights)

    @cached_property
    def nights_to_review(self) -> int:
        """The number of nights, less those that were left out unseen by a trim or with the recording."""
        return sum(not night.unseen for night in self.final_nights)

    @cached_property
    def nights_needing_look(self) -> int:
        return sum(night.needs_look for night in self.final_nights)

    @property
    def fails_ch(self) -> bool:
        return bool(self.analysis and self.analysis.ch and not self.analysis.ch.passes)

    @property
    def passes_ch(self) -> bool:
        return bool(self.analysis and self.analysis.ch and self.analysis.ch.passes)

    @cached_property
    def ch_flag(self) -> str:
        """The state of its CH flag: `open`, `confirmed`, `dismissed`, or empty if it has none."""
        if judged := self.mark("ch_flag"):
            return "confirmed" if judged.text == CONFIRMED_ANYWAY else judged.text
        return "open" if self.fails_ch else ""

    @property
    def ch_to_decide(self) -> bool:
        """Whether its CH flag is open, or was confirmed on a gain that has since come to pass."""
        judged = self.mark("ch_flag")
        lapsed = judged and judged.text == "confirmed" and self.passes_ch and not self.signed_off
        return self.ch_flag == "open" or bool(lapsed)

    @property
    def ch_in_doubt(self) -> bool:
        return self.ch_flag in ("open", "confirmed")

    @cached_property
    def status(self) -> RecordingStatus:
        if self.mark("excluded"):
            return "excluded"
        if not self.analysis:
            return "unreadable" if self.outcome else "pending"
        if self.nights_decided == len(self.nights) and not self.ch_to_decide:
            return "reviewed"
        return "in_progress" if self.nights_decided else "not_started"

    @property
    def to_review(self) -> bool:
        return self.status in ("not_started", "in_progress")


def per_review(derive: Callable[[Review], T]) -> Callable[[Review], T]:
    """Makes a function of a review keep its result with that review, which never changes."""

    @wraps(derive)
    def kept(review: Review) -> T:
        if derive not in review.derived:
            review.derived[derive] = derive(review)
        return cast(T, review.derived[derive])

    return kept
