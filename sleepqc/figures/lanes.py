"""What each detector made of a night, as rows for assets/review/lanes.mjs to draw under the plot."""

from collections.abc import Iterable
from typing import Any

from sleepqc.clock import Span, clock_text
from sleepqc.detectors import DETECTORS
from sleepqc.review.nights import Night, ranked_sleep
from sleepqc.study.analysis import Analysis, Result

Lane = dict[str, Any]


def lanes(night: Night, analysis: Analysis, window: Span) -> list[Lane]:
    rows = []
    for name, result in analysis.results.items():
        rows.append(_detector_lane(name, result, night.day, window) | {"in_use": name == analysis.detector})
        if result.bars:
            bars = [bar for kind, spans in result.bars.items() for bar in _bars(kind, spans, window)]
            rows.append({"kinds": list(result.bars), "bars": bars})
    return rows


def _detector_lane(name: str, result: Result, day: Span, window: Span) -> Lane:
    label = DETECTORS[name].label
    spans = [sleep.span for sleep in ranked_sleep(result.sleep)]
    sleep = next((span for span in spans if day.holds(span.midpoint)), None)
    text = "" if sleep else result.reason or "No sleep found in this day."
    return {
        "detector": name,
        "label": label,
        "sleep": [sleep.start, sleep.end] if sleep else None,
        "text": text,
        "hint": f"Use {label}'s night, {_times(sleep)}" if sleep else f"{label}: {text}",
        "bars": [
            *_bars("nap", result.naps, window),
            *_bars("other sleep", (span for span in spans if span != sleep), window),
            *_bars("night", [sleep] if sleep else [], window),
        ],
    }


def _bars(kind: str, spans: Iterable[Span], window: Span) -> list[dict[str, Any]]:
    return [
        {"kind": kind, "span": [span.start, span.end], "hint": f"{kind.capitalize()}, {_times(span)}"}
        for span in spans
        if span.overlap(window)
    ]


def _times(span: Span) -> str:
    return f"{clock_text(span.start)} to {clock_text(span.end)}"
