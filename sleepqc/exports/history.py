"""One row for each value that anyone changed, in every layer, in the order in which it was done."""

from collections.abc import Iterator

from sleepqc.clock import Days
from sleepqc.exports.table import Cell, intervals, to_csv
from sleepqc.review.audit import Step, Value, steps
from sleepqc.review.study import Study
from sleepqc.zone import LocalClock

COLUMNS = (
    "recording",
    "participant",
    "entry",
    "time",
    "reviewer",
    "layer",
    "action",
    "night",
    "item",
    "old",
    "new",
    "reason",
    "auto_onset",
    "auto_offset",
    "detector",
    "settings",
    "sleepqc_version",
    "code_version",
)


def export(study: Study) -> bytes:
    return to_csv(COLUMNS, _rows(study))


def _rows(study: Study) -> Iterator[dict[str, Cell]]:
    for step in steps(study.actions(None), Days()):
        yield from _of_step(step, LocalClock())
    for review in study.reviews(analyse=True, viewer=""):
        names = {"recording": review.name, "participant": review.participant}
        for step in steps(study.actions(study.entries[review.name]), review.days):
            yield from (names | row for row in _of_step(step, review.clock))


def _of_step(step: Step, clock: LocalClock) -> Iterator[dict[str, Cell]]:
    action = step.action
    for difference in step.differences:
        yield {
            "entry": step.number,
            "time": action.at,
            "reviewer": action.reviewer,
            "layer": action.layer,
            "action": action.command,
            "night": step.night.isoformat() if step.night else None,
            "item": difference.item,
            "old": _cell(difference.old, clock),
            "new": _cell(difference.new, clock),
            "reason": step.reason,
            "auto_onset": clock.iso(step.auto.start) if step.auto else None,
            "auto_offset": clock.iso(step.auto.end) if step.auto else None,
            "detector": step.context.get("detector"),
            "settings": step.settings,
            "sleepqc_version": step.context.get("sleepqc"),
            "code_version": step.context.get("code"),
        }


def _cell(value: Value, clock: LocalClock) -> Cell:
    if isinstance(value, tuple):
        return intervals(value, clock)
    return clock.iso(value) if isinstance(value, int) else value
