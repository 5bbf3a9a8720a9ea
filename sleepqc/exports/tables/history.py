"""One row for each value that anyone changed, in every layer, in the order in which it was done."""

from collections.abc import Iterator

from sleepqc.clock import Days
from sleepqc.exports.source import ExportLabel, ExportSource
from sleepqc.exports.table import NAMES, ExportRow, ExportTable, cell
from sleepqc.review.audit import AuditStep, steps
from sleepqc.variables.definition import DATE, INTERVALS, TEXT, TIME, Variable

VARIABLES = (
    *NAMES,
    Variable("entry", "count", "The number of the action in its recording's log, or in the study's, from 1"),
    Variable("time", TEXT, "The date and time at which the action was taken, in UTC"),
    Variable("reviewer", TEXT, "The name of the person who took the action"),
    Variable("layer", TEXT, "The review to which the action belongs: `primary` (the first), `second` or `adjudicated`"),
    Variable("action", TEXT, "The name of the action, such as `move`, `undo` or `sign_off`"),
    Variable(
        "night",
        DATE,
        "The date of the evening of the night that was changed. Empty for a change to a whole recording or the study",
    ),
    Variable("item", TEXT, "The name of the value that changed, such as `onset`, `status`, `naps` or `off_wrist`"),
    Variable("old", TEXT, "The value before the change. Intervals are written `start/end`, joined by `;`"),
    Variable("new", TEXT, "The value after the change. Intervals are written `start/end`, joined by `;`"),
    Variable("reason", TEXT, "The reason that the reviewer typed, or what a time was snapped to or taken from"),
    Variable("auto_onset", TIME, "The start of the main sleep as detected when the night was first decided"),
    Variable("auto_offset", TIME, "The end of the main sleep as detected when the night was first decided"),
    Variable("detector", TEXT, "The name of the detector that gave the automatic times that the reviewer saw"),
    Variable("settings", TEXT, "The settings behind the automatic times, where not at their defaults, as JSON"),
    Variable("sleepqc_version", TEXT, "The version of sleepqc that gave the automatic times that the reviewer saw"),
    Variable("code_version", TEXT, "A hash of the analysis code that gave the automatic times that the reviewer saw"),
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
