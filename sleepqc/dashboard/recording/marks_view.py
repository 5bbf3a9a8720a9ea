"""What the annotations need of a review: its marks of wear, and the times to snap to. It adds to view.py."""

from typing import Any

from sleepqc.analysis.signals import Signals
from sleepqc.clock import Span, nearest_minute
from sleepqc.review.review import Review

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
