"""The nights as they stand, behind a plot over time, and the part of that time which is shown."""

from collections.abc import Sequence

from sleepqc.clock import Span, iso
from sleepqc.figures import style
from sleepqc.figures.style import Figure
from sleepqc.review.nights import Night
from sleepqc.zone import LocalClock

SLEEP, NAP, EXCLUDED = "#dfe5fa", "#cfe6e3", "#f1e9df"


def sleep_bands(nights: Sequence[Night], top: float) -> list[Figure]:
    spans = {
        ("Excluded", EXCLUDED): [night.day for night in nights if night.status == "excluded"],
        ("Sleep", SLEEP): [night.sleep for night in nights if night.sleep],
        ("Nap", NAP): [nap for night in nights for nap in night.naps],
    }
    return [style.bands(each, 0, top, name=name, fillcolor=colour) for (name, colour), each in spans.items()]


def selected_edges(night: Night, top: float, clock: LocalClock) -> list[Figure]:
    """The selected night's edges, with their times above the plot. Without a sleep, its day is bracketed."""
    span = night.sleep or night.day
    x, look = [iso(span.start), iso(span.end)], {"hoverinfo": "skip", "cliponaxis": False}
    line = {"color": style.ACCENT, "width": 2, "dash": "solid" if night.sleep else "dot"}
    edges = {"x": [x[0], x[0], None, x[1], x[1]], "y": [0, top, None, 0, top], "line": line}
    labels = {"x": x, "y": [top, top], "textposition": ["top left", "top right"]}
    labels["text"] = [clock.text(span.start), clock.text(span.end)] if night.sleep else ["", ""]
    return [
        {"name": "Selected night", "mode": "lines", **edges, **look},
        {"name": "Edges", "mode": "text", "textfont": {"color": style.ACCENT, "weight": 600}, **labels, **look},
    ]


def within(shown: Span, bounds: Span) -> Span:
    """The view, moved and shortened as far as it takes to lie inside the bounds."""
    seconds = min(shown.seconds, bounds.seconds)
    start = min(max(shown.start, bounds.start), bounds.end - seconds)
    return Span(start, start + seconds)


def in_view(shown: Span, wanted: Span, bounds: Span) -> Span:
    """The view as it is if it shows the middle of what is wanted, or else a view as long around that."""
    start = shown.start if shown.holds(wanted.midpoint) else wanted.midpoint - shown.seconds // 2
    return within(Span(start, start + shown.seconds), bounds)
