"""The bar at the top of a tab: the selected night, what the tab finds about it, and the ways to decide it."""

import re
from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from sleepqc.clock import Span, day_text, duration_text
from sleepqc.dashboard.recording.tabs.shown import OpenTab
from sleepqc.dashboard.recording.team_view import night_state
from sleepqc.dashboard.recording.view import STATES
from sleepqc.dashboard.widgets import attributes, button, term
from sleepqc.review.edits import EditError
from sleepqc.review.edits.day import check_sleep
from sleepqc.review.nights import Night

EMPTY = ("No sleep", "Does not count")  # in place of the times, by whether the night is excluded
TERMS = {
    "CircaCP": "A detector that starts from the daily rhythm, and moves each edge to where activity changes most",
    "confidence": "The estimated chance that both of those times are within an hour of the truth",
    "cut": "A moment at which movement changes: a dot in the lower plot",
    "valid": "A valid night meets the study's rules, and counts in the means",
}


@dataclass(frozen=True)
class Finding:
    text: str
    doubt: str = ""  # what to check or change; empty if the tab has nothing against the night
    praise: str = ""  # why to accept it, if the tab has looked into its flag
    remedy: Component | None = None  # a button that acts on the doubt
    judges: bool = True  # False if the tab shows too little of the night to accept it there


def bar() -> Component:
    return html.Div(id="tab-finding", className="card")


def filled(opened: OpenTab, finding: Finding) -> list[Component]:
    night, clock = opened.night, opened.review.clock
    state, about = night_state(opened.review, night), {"data_night": night.date.isoformat()}
    steps = [
        button(sign, "small", title=f"{name} ({sign})", aria_label=name, data_command=command)
        for sign, name, command in (("↑", "Previous night", "previous_night"), ("↓", "Next night", "next_night"))
    ]
    flags = " ".join(night.flag_lines(clock))
    badge = html.Span(STATES[state][1], className="badge", title=flags or None, **attributes(data_tone=state))
    times = (
        f"{clock.range_text(night.sleep)}, {duration_text(night.sleep.seconds)}"
        if night.sleep
        else EMPTY[night.status == "excluded"]
    )
    which = [html.H2(day_text(night.date)), badge, html.Span(times, className="muted")]
    settled = night.decided and state not in ("bulk_accepted", "disputed")
    open_to_accept = finding.judges and night.sleep and opened.editable and state != "disputed"
    go_on = settled or (open_to_accept and bool(finding.praise or not (finding.doubt or night.flags)))
    buttons = [finding.remedy] if finding.remedy and opened.editable else []
    if settled or open_to_accept:
        label = ["Next to review" if settled else "Accept", _key("Enter")]
        buttons.append(button(label, "primary" * bool(go_on), data_command="accept", **about))
    buttons.append(button(["Open night", _key("1")], "primary" * (not go_on), data_command="nights_tab"))
    return [
        html.Div(steps, className="steps"),
        html.Div(which, className="which"),
        html.P([*_explained(finding.text), " ", *_advice(opened, finding, state)], role="status"),
        *buttons,
    ]


def without_sleep(night: Night) -> Finding:
    """What any tab says of a night that has no sleep."""
    if night.status == "excluded":
        return Finding(f"This night does not count. {night.reason.rstrip('.')}.")
    if night.decided:
        return Finding(f"{night.reviewer} found no sleep in this night.")
    if night.unscorable:
        return Finding(night.reason, "Too little was recorded to score it: open the night and exclude it.")
    return Finding(night.reason, "Open the night to add its sleep, or to mark it as no sleep.")


def edit_button(
    label: str, night: Night, sleep: Span, source: str, edge: str | None = None, title: str = ""
) -> Component:
    """A button that gives a night this sleep, or only one of its edges."""
    values: dict[str, Any] = {
        "data_start": sleep.start,
        "data_end": sleep.end,
        "data_edge": edge,
        "title": title or None,
    }
    return button(label, data_command="use_times", data_night=night.date.isoformat(), data_source=source, **values)


def refusal(opened: OpenTab, night: Night, sleep: Span) -> str:
    """Why a night cannot be given this sleep; empty if it can."""
    if not opened.editable or night.trimmed:
        return "This night cannot be changed while it is signed off, trimmed or excluded with its recording."
    if sleep == night.sleep:
        return "The night has these times."
    try:
        check_sleep(opened.review, night, sleep)
    except EditError as error:
        return str(error)
    return ""


def shifts_text(sleep: Span, other: Span, allowed_s: int) -> str:
    """Which edges of a sleep are too far from another's: `its onset is 2 h later`. Empty if none is."""
    late = {"onset": sleep.start - other.start, "offset": sleep.end - other.end}
    return " and ".join(
        f"its {edge} is {duration_text(abs(seconds))} {'later' if seconds > 0 else 'earlier'}"
        for edge, seconds in late.items()
        if abs(seconds) > allowed_s
    )


def _advice(opened: OpenTab, finding: Finding, state: str) -> list[Component | str]:
    night = opened.night
    if state == "disputed":
        return [html.Strong("The reviewers differ: open the night to choose.")]
    if night.settled or not opened.editable:
        return []
    if finding.doubt or finding.praise:
        return [html.Strong(finding.doubt or finding.praise)]
    if night.flags:
        return [
            html.Strong("Still, open it to check its flag: "),
            night.flag_lines(opened.review.clock)[0],
        ]
    return [html.Strong("Nothing here speaks against accepting it." if finding.judges else "Open it to decide it.")]


def _explained(text: str) -> list[Component | str]:
    parts = re.split(rf"\b({'|'.join(TERMS)})\b", text)
    return [term(part, TERMS[part]) if part in TERMS else part for part in parts]


def _key(cap: str) -> Component:
    return html.Kbd(cap, **attributes(aria_hidden="true"))
