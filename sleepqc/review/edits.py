"""The edit rules. Each takes a review and a reviewer's request, and gives the changes to log or refuses."""

import statistics
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from sleepqc.clock import DAY, HOUR, MINUTE, Span, clock_text, day_text, nearest_minute
from sleepqc.errors import SleepQCError
from sleepqc.review.decisions import Change, Episode, Mark, MarkKey, Note, Ruling, Verdict
from sleepqc.review.history import Action, repeatable
from sleepqc.review.nights import LIVE_FLAGS, Night, core_of
from sleepqc.review.review import Review
from sleepqc.typed_time import parse_clock
from sleepqc.zone import LocalClock

OFF_WRIST = "Off wrist"
LONGEST_TYPED_S = 20 * HOUR  # beyond this, a typed onset after the offset is a slip and not the day before


class EditError(SleepQCError):
    """The edit breaks a rule, and nothing was changed."""


@dataclass(frozen=True)
class Edit:
    """What a reviewer asks for. Times are absolute, so an edit means the same whenever it arrives."""

    token: str
    reviewer: str
    command: str
    night: date | None = None
    edge: Literal["onset", "offset"] = "onset"
    time: int = 0
    text: str = ""
    seen: Span | None = None  # the times on the reviewer's screen: the night's, or those of the lane to adopt
    counted: tuple[Span, ...] = ()  # the sleeps to accept in bulk
    batch: str = ""  # see `Verdict`


def plan(review: Review, edit: Edit) -> Action | None:
    """The action to log for an edit; None if it changes nothing or is already in the log."""
    if any(action.token == edit.token for action in review.history.actions):
        return None
    edit = replace(edit, reviewer=edit.reviewer.strip(), text=edit.text.strip())
    if not edit.reviewer:
        raise EditError("Enter your name first: every decision is logged with it.")
    day, changes = _changes(review, edit)
    if not changes:
        return None
    changes += review.decisions.change("days", "boundary", review.days)
    if review.analysis:
        changes += review.decisions.change("origin", "files", review.origin)
    return Action(edit.token, edit.reviewer, edit.command, day, review.sha256, tuple(changes))


def _changes(review: Review, edit: Edit) -> tuple[Span | None, list[Change]]:
    if edit.command == "undo":
        undone = review.history.to_undo
        return (undone.day, [change.reversed() for change in repeatable(undone)]) if undone else (None, [])
    if edit.command == "redo":
        redone = review.history.to_redo
        return (redone.day, repeatable(redone)) if redone else (None, [])
    if edit.command in RECORDING_RULES:
        return None, RECORDING_RULES[edit.command](review, edit)
    if edit.command not in NIGHT_RULES:
        raise EditError(f"There is no command {edit.command}.")
    night = next((night for night in review.nights if night.date == edit.night), None)
    if not night:
        raise EditError(f"{review.name} has no night {edit.night}.")
    if review.mark("excluded") and edit.command != "note":
        raise EditError("This recording is excluded. Include it again to review its nights.")
    return night.day, NIGHT_RULES[edit.command](review, night, edit)


def _accept(review: Review, night: Night, edit: Edit) -> list[Change]:
    return [] if night.seen else _set_sleep(review, night, _sleep_of(night, edit), edit)


def _move(review: Review, night: Night, edit: Edit) -> list[Change]:
    sleep, time = _sleep_of(night, edit), nearest_minute(edit.time)
    moved = Span(time, sleep.end) if edit.edge == "onset" else Span(sleep.start, time)
    return [] if moved == sleep else _set_sleep(review, night, moved, edit)


def _type(review: Review, night: Night, edit: Edit) -> list[Change]:
    """A typed clock time has no date: take the one nearest the edge's present time that makes a possible night."""
    sleep = _sleep_of(night, edit)
    present, other = (sleep.start, sleep.end) if edit.edge == "onset" else (sleep.end, sleep.start)
    nearest, further = _typed_times(edit.text, present, review.clock)
    try:
        return _move(review, night, replace(edit, time=nearest))
    except EditError:
        if abs(further - other) <= LONGEST_TYPED_S:
            with suppress(EditError):
                return _move(review, night, replace(edit, time=further))
        raise


def _typed_times(text: str, present: int, clock: LocalClock) -> tuple[int, int]:
    """The nearest time with this reading, and the one a day from it. `01:30 GMT` picks one pass of a repeated hour."""
    head, _, tail = text.upper().rpartition(" ")
    named = tail in {step.abbreviation for step in clock.steps}
    if (clock_s := parse_clock(head if named else text)) is None:
        raise EditError(f"“{text}” is not a time. Type it like 23:15 or 11:15 pm.")
    now = clock.local(present)
    earlier = now - (now - clock_s) % DAY
    nearest, further = sorted((earlier, earlier + DAY), key=lambda local: abs(local - now))
    if not (readings := clock.readings(nearest)):
        raise EditError(f"There was no {clock_text(nearest)} that night, because the clocks went forward.")
    meant = [time for time in readings if (step := clock.step(time)) and step.abbreviation == tail]
    return min(meant or readings, key=lambda time: abs(time - present)), clock.device(further)


def _add(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Starts from the detector's times, or else from this person's usual ones, for the reviewer to adjust."""
    if night.sleep:
        raise EditError("This night already has its sleep. Move its edges instead.")
    wanted, room = night.proposed or _usual_sleep(review, night), review.rooms[night.date]
    free = Span(max(room.start, night.day.start), min(room.end, night.day.end))
    sleep = Span(max(wanted.start, room.start), min(wanted.end, room.end))
    return _set_sleep(review, night, sleep if sleep.seconds > 0 and free.holds(sleep.midpoint) else free, edit)


def _adopt(review: Review, night: Night, edit: Edit) -> list[Change]:
    if not edit.seen:
        raise EditError("That lane has no sleep in this day.")
    return _set_sleep(review, night, edit.seen.on_minutes(), edit)


def _no_sleep(review: Review, night: Night, edit: Edit) -> list[Change]:
    if night.status == "no_sleep":
        return []
    return _drop_sleep(review, night) + _judge(review, night, "no_sleep", edit)


def _exclude(review: Review, night: Night, edit: Edit) -> list[Change]:
    """Corrected times stay in the log, so that including the night again brings them back."""
    return _judge(review, night, "excluded", edit, _reason(edit))


def _include(review: Review, night: Night, edit: Edit) -> list[Change]:
    if night.status != "excluded":
        return []
    if kept := _stored_sleep(review, night):
        return _set_sleep(review, night, kept[1].span, edit)
    was_sleepless = review.history.status_before_exclusion(night.day) == "no_sleep"
    return _judge(review, night, "no_sleep", edit) if was_sleepless else _reset(review, night, edit)


def _reset(review: Review, night: Night, _: Edit) -> list[Change]:
    return _drop_sleep(review, night) + review.decisions.change("verdict", str(night.day.start), None)


def _note(review: Review, night: Night, edit: Edit) -> list[Change]:
    return review.decisions.change("note", str(night.day.start), Note(night.day, edit.text) if edit.text else None)


def _accept_confident(review: Review, edit: Edit) -> list[Change]:
    """Exactly the sleeps that the reviewer was told of, or none."""
    clear = {night.sleep: night for night in review.final_nights if review.is_clear(night)}
    changes = []
    for sleep in edit.counted:
        if not (night := clear.pop(sleep, None)):
            raise EditError(f"The nights of {review.name} have changed since they were counted, so none was accepted.")
        changes += review.decisions.change("episode", f"{edit.token} {night.date}", Episode("sleep", sleep, night.auto))
        changes += _judge(review, night, "bulk_accepted", edit)
    return changes


def _take_back(review: Review, edit: Edit) -> list[Change]:
    """A night that a person has decided since has a new verdict, which is of no batch."""
    days = {verdict.day for verdict in review.decisions.of(Verdict).values() if verdict.batch == edit.batch != ""}
    return [change for night in review.nights if night.day in days for change in _reset(review, night, edit)]


NIGHT_RULES: dict[str, Callable[[Review, Night, Edit], list[Change]]] = {
    "accept": _accept,
    "move": _move,
    "type": _type,
    "add": _add,
    "adopt": _adopt,
    "no_sleep": _no_sleep,
    "exclude": _exclude,
    "include": _include,
    "reset": _reset,
    "note": _note,
}

RECORDING_RULES: dict[str, Callable[[Review, Edit], list[Change]]] = {
    "exclude_unworn": lambda review, edit: [
        change for night in review.unworn_nights for change in _judge(review, night, "excluded", edit, OFF_WRIST)
    ],
    "accept_confident": _accept_confident,
    "take_back": _take_back,
    "confirm_ch": lambda review, edit: _judge_ch_flag(review, "confirmed", edit),
    "dismiss_ch": lambda review, edit: _judge_ch_flag(review, "dismissed", edit),
    "flag_recording": lambda review, edit: _mark(review, "flagged", _reason(edit), edit),
    "unflag_recording": lambda review, edit: _mark(review, "flagged", None, edit),
    "exclude_recording": lambda review, edit: _mark(review, "excluded", _reason(edit), edit),
    "include_recording": lambda review, edit: _mark(review, "excluded", None, edit),
}


def _judge_ch_flag(review: Review, verdict: str, edit: Edit) -> list[Change]:
    if not review.ch_flag:
        raise EditError("This recording has no CH flag.")
    return _mark(review, "ch_flag", verdict, edit)


def _mark(review: Review, key: MarkKey, text: str | None, edit: Edit) -> list[Change]:
    return review.decisions.change("mark", key, Mark(text, edit.reviewer) if text else None)


def _reason(edit: Edit) -> str:
    if not edit.text:
        raise EditError("Give a reason.")
    return edit.text


def _sleep_of(night: Night, edit: Edit) -> Span:
    """If the detector was changed while the edit was on its way, the reviewer still decides on what they saw."""
    if edit.seen and not night.seen:
        return edit.seen.on_minutes()
    if not night.sleep:
        raise EditError("This night has no sleep yet. Add its sleep, mark it as no sleep, or exclude it.")
    return night.sleep


def _set_sleep(review: Review, night: Night, sleep: Span, edit: Edit) -> list[Change]:
    if sleep.seconds < MINUTE:
        raise EditError("Onset must come before offset.")
    room = review.rooms[night.date]
    if sleep.start < room.start or sleep.end > room.end:
        for other in review.nights:
            if other is not night and other.decided and other.sleep and other.sleep.overlap(sleep):
                raise EditError(f"This would overlap the night of {day_text(other.date)}. Move that edge first.")
        raise EditError("This would reach beyond the recorded data.")
    if not night.day.holds(sleep.midpoint):
        elsewhere = day_text(review.days.name(sleep.midpoint))
        raise EditError(f"The middle of this sleep would fall in the night of {elsewhere}. Move the other edge first.")
    stored = _stored_sleep(review, night)
    episode = Episode("sleep", sleep, night.auto)
    changes = review.decisions.change("episode", stored[0] if stored else edit.token, episode)
    return changes + _judge(review, night, "accepted", edit)


def _drop_sleep(review: Review, night: Night) -> list[Change]:
    stored = _stored_sleep(review, night)
    return review.decisions.change("episode", stored[0], None) if stored else []


def _stored_sleep(review: Review, night: Night) -> tuple[str, Episode] | None:
    episodes = review.decisions.of(Episode).items()
    return next(((key, episode) for key, episode in episodes if night.day.holds(episode.span.midpoint)), None)


def _judge(review: Review, night: Night, status: Ruling, edit: Edit, reason: str = "") -> list[Change]:
    flags = tuple(flag for flag in night.flags if flag.code not in LIVE_FLAGS)
    batch = edit.batch if status == "bulk_accepted" else ""
    verdict = Verdict(
        night.day, status, edit.reviewer, night.auto, night.detector, reason, flags, night.confidence, batch
    )
    return review.decisions.change("verdict", str(night.day.start), verdict)


def _usual_sleep(review: Review, night: Night) -> Span:
    others = [(other.day.start, other.sleep) for other in review.nights if other.sleep]
    if not others:
        return core_of(night.day)
    onset = statistics.median_low(sleep.start - start for start, sleep in others)
    offset = statistics.median_low(sleep.end - start for start, sleep in others)
    return Span(night.day.start + onset, night.day.start + offset)
