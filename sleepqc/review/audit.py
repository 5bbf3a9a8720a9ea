"""A history as an auditor reads it: for each action and night, which values changed from what to what."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from sleepqc.analysis.method import Method
from sleepqc.clock import Days, Span
from sleepqc.review.decisions import (
    Bed,
    Change,
    Decision,
    Episode,
    Join,
    Mark,
    Naps,
    Note,
    SecondReview,
    Standing,
    Trim,
    Verdict,
    WearMark,
    night_of,
)
from sleepqc.review.history import JOIN, SEPARATE, Action, Layer

AuditValue = str | int | tuple[Span, ...] | None  # a number is a device time
REPEATING = ("undo", "redo", "restore", JOIN, SEPARATE)  # these bring back a verdict that was made before


@dataclass(frozen=True)
class Difference:
    item: str
    old: AuditValue
    new: AuditValue


@dataclass(frozen=True)
class AuditStep:
    """What one action did to one night, or to the recording as a whole."""

    number: int  # of the action, from 1
    action: Action
    night: date | None
    differences: tuple[Difference, ...]
    auto: Span | None
    context: Mapping[str, Any]  # of the action at which the automatic value was taken
    reason: str

    @property
    def settings(self) -> str:
        """Those that were not at their default, as JSON."""
        return (
            json.dumps(self.context["settings"], ensure_ascii=False, sort_keys=True)
            if "settings" in self.context
            else ""
        )


def steps(actions: Iterable[Action], days: Days) -> Iterator[AuditStep]:
    nights: dict[tuple[Layer, date], Standing] = defaultdict(dict)
    contexts: dict[object, Mapping[str, Any]] = {}

    def standing(layer: Layer, night: date) -> list[Decision]:
        own = nights[layer, night]
        if layer == "adjudicated" and not own:  # a note is never adjudicated
            return [each for each in nights["primary", night].values() if not isinstance(each, Note)]
        return list(own.values())

    for number, action in enumerate(actions, 1):
        touched = sorted({night for change in action.changes for night in change.nights(days)})
        before = {night: standing(action.layer, night) for night in touched}
        for change in action.changes:
            if old := night_of(change.old, days):
                nights[action.layer, old].pop((change.subject, change.key), None)
            if change.new and (new := night_of(change.new, days)):
                nights[action.layer, new][change.subject, change.key] = change.new
        for night in touched:
            was, now = before[night], standing(action.layer, night)
            verdicts = [each for each in (*now, *was) if isinstance(each, Verdict)]
            auto, context, reason = None, action.context, action.reason
            if verdicts:
                auto, key = verdicts[0].auto, (action.layer == "second", night, verdicts[0].auto, verdicts[0].detector)
                if not any(isinstance(each, Verdict) for each in was) and action.command not in REPEATING:
                    contexts[key] = action.context
                context = {**contexts.get(key, action.context), "detector": verdicts[0].detector}
            differences = _of_night(was, now)
            if verdicts and not differences:
                differences = (Difference("reviewer", verdicts[-1].reviewer, verdicts[0].reviewer),)
            given = next((each.new for each in differences if each.item == "reason"), None)
            yield AuditStep(number, action, night, differences, auto, context, reason or str(given or ""))
        if differences := _of_recording(action.changes):
            of_wear = any(change.subject == "wear" for change in action.changes)
            yield AuditStep(
                number,
                action,
                days.name(action.day.start) if action.day and of_wear else None,
                differences,
                None,
                action.context,
                action.reason,
            )


def _of_night(was: list[Decision], now: list[Decision]) -> tuple[Difference, ...]:
    old, new = _values(was, now), _values(now, was)
    return tuple(Difference(item, old[item], new[item]) for item in old if old[item] != new[item])


def _values(decisions: list[Decision], other_side: list[Decision]) -> dict[str, AuditValue]:
    """Where nothing is decided the automatic values hold, which only the other side of the change has kept."""
    own: dict[type, Any] = {type(each): each for each in decisions}
    either: dict[type, Any] = {type(each): each for each in other_side} | own
    verdict, naps, bed, note = (own.get(kind) for kind in (Verdict, Naps, Bed, Note))
    status, sleep = "auto", either[Verdict].auto if Verdict in either else None
    if verdict:
        sleep = own[Episode].span if Episode in own and verdict.status in ("accepted", "bulk_accepted") else None
        status = "edited" if sleep and sleep != verdict.auto else verdict.status
    return {
        "onset": sleep.start if sleep else None,
        "offset": sleep.end if sleep else None,
        "status": status,
        "naps": naps.spans if naps else either[Naps].auto if Naps in either else (),
        "in_bed": bed.span.start if bed else None,
        "out_of_bed": bed.span.end if bed else None,
        "reason": verdict.reason if verdict else "",
        "note": note.text if note else "",
    }


def _of_recording(changes: tuple[Change, ...]) -> tuple[Difference, ...]:
    differences = []
    for item, worn in (("off_wrist", False), ("worn", True)):
        old, new = (
            tuple(sorted(each.span for each in side if isinstance(each, WearMark) and each.worn == worn))
            for side in ([change.old for change in changes], [change.new for change in changes])
        )
        if old != new:
            differences.append(Difference(item, old, new))
    for change in changes:
        items = {"trim": f"trim_{change.key}", "mark": change.key, "second_review": "second_reviewer"}
        if change.subject in (*items, "method", "join"):
            item = items.get(change.subject, change.subject)
            differences.append(Difference(item, _value(change.old), _value(change.new)))
    return tuple(differences)


def _value(decision: Decision | None) -> AuditValue:
    match decision:
        case Trim():
            return decision.time
        case Mark():
            return decision.text
        case SecondReview():
            return decision.reviewer
        case Join():
            return f"{len(decision.others) + 1} files"
        case Method():
            changed = json.dumps(decision.changed, sort_keys=True) if decision.changed else ""
            return f"{decision.detector or 'default'} {changed}".strip()
    return None
