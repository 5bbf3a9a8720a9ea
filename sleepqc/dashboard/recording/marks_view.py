"""What the annotations need of a review: its marks of wear, and the times to snap to. It adds to view.py."""

from typing import Any

from sleepqc.analysis.signals import Signals
from sleepqc.clock import Span, nearest_minute
from sleepqc.review.review import Review

_DRAW = "Drag across {}. Or set its times and press Enter."
_ADJUST = "Drag its edges, or drag its bar in the Episodes lane."
_ANALYSED = "The analysis follows each change."

# `how` is the hint for a new one, and `then` for a saved one.
ANNOTATIONS = {
    "nap": {"name": "Nap", "how": _DRAW.format("the nap"), "then": _ADJUST},
    "bed": {
        "name": "In bed",
        "how": "Drag the edges to the times of going to bed and rising. Or set them and press Enter.",
        "then": "Drag the edges to the times of going to bed and rising.",
    },
    "split": {"name": "Awake", "how": _DRAW.format("the time awake, and the shorter part becomes a nap"), "then": ""},
    "off_wrist": {"name": "Off wrist", "how": _DRAW.format("the time off the wrist"), "then": f"{_ADJUST} {_ANALYSED}"},
    "worn": {"name": "Worn", "how": _DRAW.format("the time that was worn after all"), "then": f"{_ADJUST} {_ANALYSED}"},
    "trim_start": {
        "name": "Trimmed start",
        "edge": "Recording start",
        "how": "Click where the recording should start. Or set the time and press Enter.",
        "then": "The data before this edge are left out. The file stays as it is.",
    },
    "trim_end": {
        "name": "Trimmed end",
        "edge": "Recording end",
        "how": "Click where the recording should end. Or set the time and press Enter.",
        "then": "The data after this edge are left out. The file stays as it is.",
    },
}
HINTS = {
    "open": "Drag the blue edges, with Shift to snap. Click a lane to use its night. Scroll to zoom.",
    "locked": "This recording is signed off. Reopen it to change it.",
    "barred": "That cannot be marked while the night is excluded or the recording is signed off.",
}


def marks_view(review: Review, signals: Signals | None) -> dict[str, Any]:
    analysis, edits = review.analysis, review.decisions.wear_edits
    whole = analysis.whole.on_minutes() if analysis else Span(0, 0)
    marks = [*(("off_wrist", span) for span in edits.off_wrist), *(("worn", span) for span in edits.worn)]
    if edits.start is not None:
        marks.append(("trim_start", Span(whole.start, edits.start)))
    if edits.end is not None:
        marks.append(("trim_end", Span(edits.end, whole.end)))
    return {
        "annotations": ANNOTATIONS,
        "hints": HINTS,
        "marks": [{"kind": kind, "span": pair(span)} for kind, span in marks],
        "whole": pair(whole),
        "kept": pair(edits.kept(whole)),
        "unworn": [pair(span.on_minutes()) for span in analysis.wear.off_wrist] if analysis else [],
        "anchors": [{"time": nearest_minute(time), "name": name} for time, name in _anchors(review, signals)],
    }


def pair(span: Span | None) -> list[int] | None:
    return [span.start, span.end] if span else None


def _anchors(review: Review, signals: Signals | None) -> list[tuple[int, str]]:
    anchors = [(time, "the button press") for time in signals.presses.tolist()] if signals else []
    for entry in review.diary:
        times = {"bed time": entry.in_bed, "start": entry.onset, "end": entry.offset, "rise time": entry.out_of_bed}
        names = {"start": "onset", "end": "waking"} if entry.kind == "night" else {}
        anchors += [(time, f"the diary's {names.get(n, n)}") for n, time in times.items() if time is not None]
    return anchors
