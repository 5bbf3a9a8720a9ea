"""One recording's logged actions, and what follows from them: the decisions that stand, undo and redo."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sleepqc.clock import Days, Span
from sleepqc.review.decisions import Change, Decision, Decisions, Origin, Verdict
from sleepqc.study.method import Method

SET_METHOD = "set_method"  # logged, but no decision about the data, so undo passes over it
TAKE_BACK = "take_back"  # itself an undo, of a whole study's bulk acceptance
JOIN, SEPARATE = "join", "separate"  # these move decisions between recordings, so undo does not reach past them


@dataclass(frozen=True)
class Action:
    """One step of a reviewer's work, and so one step of undo."""

    token: str  # chosen by the sender, so that an edit sent twice is logged once
    reviewer: str
    command: str
    day: Span | None  # None for an action on the whole recording
    file_sha256: str
    changes: tuple[Change, ...]


@dataclass(frozen=True)
class History:
    actions: tuple[Action, ...] = ()

    @cached_property
    def decisions(self) -> Decisions:
        return Decisions().after(change for action in self.actions for change in action.changes)

    @property
    def method(self) -> Method | None:
        return self.decisions.of(Method).get("chosen")

    @property
    def to_undo(self) -> Action | None:
        done, _ = self._stacks
        return done[-1] if done else None

    @property
    def to_redo(self) -> Action | None:
        _, undone = self._stacks
        return undone[-1] if undone else None

    def status_before_exclusion(self, day: Span) -> str | None:
        status = None
        for change in (change for action in self.actions for change in action.changes):
            if (change.subject, change.key) == ("verdict", str(day.start)):
                new = change.new.status if isinstance(change.new, Verdict) else None
                status = status if new == "excluded" else new
        return status

    @cached_property
    def _stacks(self) -> tuple[list[Action], list[Action]]:
        done: list[Action] = []
        undone: list[Action] = []
        for action in self.actions:
            if action.command == "undo":
                undone.append(done.pop())
            elif action.command == "redo":
                done.append(undone.pop())
            elif action.command in (JOIN, SEPARATE):
                done, undone = [], []
            elif action.command == TAKE_BACK:
                batches = _batches(change.old for change in action.changes)
                done = [each for each in done if not batches & _batches(change.new for change in each.changes)]
                undone.clear()
            elif action.command != SET_METHOD:
                done.append(action)
                undone.clear()
        return done, undone


def _batches(decisions: Iterable[Decision | None]) -> set[str]:
    return {each.batch for each in decisions if isinstance(each, Verdict) and each.batch}


def repeatable(action: Action) -> list[Change]:
    """The changes that undo and redo replay. The day boundary and the origin stay: all else depends on them."""
    return [change for change in action.changes if not isinstance(change.new, Days | Origin)]
