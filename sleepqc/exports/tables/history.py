"""One row for each value that anyone changed, in every layer, in the order in which it was done."""

from collections.abc import Iterator

from sleepqc.clock import Days
from sleepqc.exports.source import ExportLabel, ExportSource
from sleepqc.exports.table import NAMES, ExportRow, ExportTable, cell
from sleepqc.review.audit import AuditStep, steps
from sleepqc.variables.definition import DATE, INTERVALS, TEXT, TIME, Variable

VARIABLES = (
    *NAMES,
    Variable("entry", "count", "The action's number within its recording"),
    Variable("time", TEXT, "When it was done, in UTC"),
    Variable("reviewer", TEXT, "Who did it"),
    Variable("layer", TEXT, "`primary`, `second` or `adjudicated`"),
    Variable("action", TEXT, "What was done, such as `move`, `undo` or `sign_off`"),
    Variable("night", DATE, "Empty for a decision on the whole recording"),
    Variable("item", TEXT, "The value that changed, such as `onset`, `status`, `naps` or `off_wrist`"),
    Variable("old", TEXT, "Before. Spans are `start/end`, joined by `;`"),
    Variable("new", TEXT, "After"),
    Variable("reason", TEXT, "As typed, or what an edge was snapped to or taken from"),
    Variable("auto_onset", TIME, "The automatic sleep when the night was first decided"),
    Variable("auto_offset", TIME, "Likewise"),
    Variable("detector", TEXT, "The one that found it"),
    Variable("settings", TEXT, "Those that were not at their default then, as JSON"),
    Variable("sleepqc_version", TEXT, "The version then"),
    Variable("code_version", TEXT, "A hash of its analysis code"),
)
ABOUT = "One row for each value that an action changed. Changes to the whole study come first, without a recording."


def _rows(source: ExportSource) -> Iterator[tuple[ExportLabel | None, ExportRow]]:
    study = source.study
    for step in steps(study.actions(None), Days()):
        yield from _of_step(step, None)
    for label in [label for label in source.labels if label.review.history.actions][: source.sample]:
        for step in steps(study.actions(study.entry_called(label.review.name)), label.review.days):
            yield from _of_step(step, label)


def _of_step(step: AuditStep, label: ExportLabel | None) -> Iterator[tuple[ExportLabel | None, ExportRow]]:
    action = step.action
    for difference in step.differences:
        old, new = (
            cell(value, INTERVALS if isinstance(value, tuple) else TIME, label)
            for value in (difference.old, difference.new)
        )
        row = {
            "entry": step.number,
            "time": action.at,
            "reviewer": action.reviewer,
            "layer": action.layer,
            "action": action.command,
            "night": step.night,
            "item": difference.item,
            "old": old,
            "new": new,
            "reason": step.reason,
            "auto_onset": step.auto.start if step.auto else None,
            "auto_offset": step.auto.end if step.auto else None,
            "detector": step.context.get("detector"),
            "settings": step.settings,
            "sleepqc_version": step.context.get("sleepqc"),
            "code_version": step.context.get("code"),
        }
        yield label, row


TABLE = ExportTable("history", ABOUT, VARIABLES, _rows)
