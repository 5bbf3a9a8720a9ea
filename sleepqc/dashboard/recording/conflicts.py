"""The question that an edit from a stale page raises. assets/shared/conflict.mjs asks it."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from sleepqc.clock import day_text
from sleepqc.dashboard import words
from sleepqc.dashboard.recording import history_words
from sleepqc.dashboard.widgets import button, dialog
from sleepqc.review.audit import AuditStep, steps
from sleepqc.review.edits import Edit
from sleepqc.review.history import Action
from sleepqc.review.review import Review
from sleepqc.review.reviewers import same_person
from sleepqc.review.stale import ConflictError, unseen
from sleepqc.text import listed

MOST_LINES = 6


def layout() -> Component:
    def side(name: str, answer: str) -> Component:
        choice = button("", id=f"conflict-{answer}")
        return html.Section([html.H3(id=f"conflict-{name}-title"), html.Ul(id=f"conflict-{name}"), choice])

    sides = html.Div([side("theirs", "keep"), side("mine", "insist")], className="conflict-sides")
    return dialog("conflict", "", html.P(id="conflict-text"), sides)


def question(conflict: ConflictError, edit: Edit) -> dict[str, Any]:
    review, theirs = conflict.review, conflict.theirs
    others = dict.fromkeys(each.reviewer for each in theirs if not same_person(each.reviewer, edit.reviewer))
    names = " and ".join(others)
    if replays := edit.command in ("undo", "redo"):
        what, when = review.participant, " last"
        text = f"So {edit.command} would act on that change. Nothing has been changed yet."
    else:
        night = f"the night of {day_text(edit.night)} in " if edit.night else ""
        what, when = night + review.participant, ""
        text = "This page did not show that yet, so your change is not saved. Choose which stands."
    title = f"{names} changed {what}{when}" if others else f"You changed {what} in another window"
    done = list(steps((*review.history.actions, conflict.mine), review.days))
    return {
        "parts": {
            "conflict-title": title,
            "conflict-text": text,
            "conflict-theirs-title": "Their change" if others else "The other window's change",
            "conflict-mine-title": "Yours would change that to",
            "conflict-keep": "Keep theirs" if others else "Keep that",
            "conflict-insist": f"{edit.command.capitalize()} it" if replays else "Use mine",
        },
        "theirs": _lines(review, done, theirs, edit, timed=True),
        "mine": _lines(review, done, [conflict.mine], edit, timed=False),
        "tokens": [action.token for action in theirs],
    }


def meanwhile(review: Review, edit: Edit) -> str:
    """A notice of the changes that the page had not shown, and that its edit did not touch."""
    if not (actions := unseen(review, edit)):
        return ""
    names = listed(dict.fromkeys(action.reviewer for action in actions))
    nights = dict.fromkeys(day_text(review.days.name(action.day.start)) for action in actions if action.day)
    what = ", ".join(nights) if 0 < len(nights) <= MOST_LINES else "other things"
    return f"Meanwhile, {names} changed {what} in {review.participant}. The page now shows that too."


def _lines(
    review: Review, done: list[AuditStep], actions: Sequence[Action], edit: Edit, timed: bool
) -> list[dict[str, str]]:
    tokens = {action.token for action in actions}
    own = [step for step in done if step.action.token in tokens]
    own = [step for step in own if step.night == edit.night] or own
    lines = []
    for step in own[-MOST_LINES:]:
        who = f"{history_words.who(step.action)}, {words.moment(step.action.at)}" if timed else step.action.reviewer
        night = f" · {day_text(step.night)}" if step.night and step.night != edit.night else ""
        changes = [
            f"{history_words.item_text(each, each.old, review.clock)} → "
            f"{history_words.value_text(each.item, each.new, review.clock)}"
            for each in history_words.shown(step)
        ]
        lines.append({"who": who + night, "what": "\n".join([*changes, *filter(None, [step.reason])])})
    return lines
