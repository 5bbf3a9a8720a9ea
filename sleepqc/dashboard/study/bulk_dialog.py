"""Accepting the confident nights: the dialog that assets/shared/bulk.mjs works, and its routes.

One recording's nights are accepted by an ordinary edit, and the study's here.
"""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime

from dash import html
from dash.development.base_component import Component
from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from pydantic import BaseModel, ValidationError

from sleepqc.clock import Span, day_text
from sleepqc.dashboard import words
from sleepqc.dashboard.auth.identity import current_reviewer
from sleepqc.dashboard.watch import Watch
from sleepqc.dashboard.widgets import button, chip, close_button, command_button, dialog
from sleepqc.errors import SleepQCError
from sleepqc.quality.doubts import DOUBTS
from sleepqc.study.bulk import DEFAULT_THRESHOLD, Batch, ConfidentNights, accept_counted, count_confident, take_back
from sleepqc.study.review_cache import ReviewCache, Todo
from sleepqc.study.study import Study
from sleepqc.text import counted

THRESHOLDS = sorted({DOUBTS.confident, DEFAULT_THRESHOLD, 0.95, 0.98})  # any lower, and a night is flagged
PROMISE = (
    "They get a status of their own, and never count as reviewed by a person. One undo takes it all back. "
    "The estimate trusts presses and diaries, so it misses nights that the wearer reported wrongly."
)


class Acceptance(BaseModel):
    sleeps: dict[str, list[Span]]


def layout() -> Component:
    chips = [
        chip(words.percent(each), data_threshold=str(each), aria_pressed=str(each == DEFAULT_THRESHOLD).lower())
        for each in THRESHOLDS
    ]
    confirm = button("", "primary", id="bulk-confirm")
    return dialog(
        "bulk",
        "Accept the confident nights",
        html.Div([html.Span("No flag, and a confidence of at least"), *chips], className="chips"),
        html.Div([html.Strong(id="bulk-count"), html.P(id="bulk-risk"), html.P(id="bulk-left-out")], role="status"),
        html.P(PROMISE, className="muted"),
        buttons=[close_button("Cancel"), confirm],
    )


def undo_offer(batch: Batch | None) -> list[Component]:
    """The study page's offer to undo the last bulk acceptance, if there is one."""
    if not batch:
        return []
    day = day_text(datetime.fromisoformat(batch.name).astimezone().date())
    text = f"{counted(batch.nights, 'confident night')} accepted in bulk by {batch.reviewer} on {day}."
    return [html.Span(text), command_button("take_back", "small", data_batch=batch.name)]


def register(routes: Blueprint, study: Study, review_cache: ReviewCache, watch: Watch) -> None:
    @routes.get("/confident")
    def count() -> ResponseReturnValue:
        watch.look()
        only = request.args.get("recording")
        todos = [todo for name, todo in review_cache.todos().items() if only in (None, name)]
        threshold = request.args.get("threshold", DEFAULT_THRESHOLD, float)
        found = count_confident([night for todo in todos for night in todo.nights], threshold)
        parts = {
            "bulk-count": f"{found.nights:,} of {counted(found.undecided, 'undecided night')} in {only or 'the study'}",
            "bulk-risk": _risk(found),
            "bulk-left-out": _left_out(todos),
            "bulk-confirm": f"Accept {counted(found.nights, 'night')}",
        }
        return {"sleeps": asdict(found)["sleeps"], "nights": found.nights, "parts": parts}

    @routes.post("/confident")
    def accept() -> ResponseReturnValue:
        try:
            acceptance = Acceptance.model_validate_json(request.get_data())
        except ValidationError as error:
            raise SleepQCError("The page sent nights that sleepqc does not understand. Reload the page.") from error
        watch.look()
        accept_counted(study, acceptance.sleeps, current_reviewer())
        return {}

    @routes.post("/take-back")
    def undo() -> ResponseReturnValue:
        nights = take_back(study, request.args["batch"], current_reviewer())
        return {"message": f"Undone: {counted(nights, 'night')} back in the queue."}


def _risk(found: ConfidentNights) -> str:
    if not found.nights:
        return "None can be accepted in bulk."
    if found.expected_wrong < 1:
        return "Fewer than 1 of them is expected to be wrong by over an hour."
    wrong = round(found.expected_wrong)
    return f"About {wrong:,} of them {'is' if wrong == 1 else 'are'} expected to be wrong by over an hour."


def _left_out(todos: Sequence[Todo]) -> str:
    reasons = {
        "with an open or confirmed CH flag": sum(todo.ch_in_doubt and bool(todo.nights) for todo in todos),
        "not analysed yet": sum(todo.status == "pending" for todo in todos),
    }
    named = [f"{counted(number, 'recording')} {reason}" for reason, number in reasons.items() if number]
    return f"Left out: {', and '.join(named)}." if named else ""
