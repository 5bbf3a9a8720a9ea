"""Movement above its Wasserstein time series, with the nights, the threshold and the cuts, for one view in time."""

from collections.abc import Sequence

import numpy as np

from sleepqc.clock import Span, iso
from sleepqc.detectors.nights import joined
from sleepqc.detectors.wacsaw.steps import Classified, Segmentation
from sleepqc.figures import style
from sleepqc.figures.scale import activity_ceiling
from sleepqc.figures.sleeps import selected_edges, sleep_bands
from sleepqc.figures.style import Figure
from sleepqc.figures.wasserstein.states import PICKED, SLEEP, UNSCORED, by_state
from sleepqc.figures.wasserstein.view import TimeWindow
from sleepqc.minutes import Minutes
from sleepqc.quality.wear import Wear
from sleepqc.recording import FloatArray, IntArray
from sleepqc.review.nights import Night
from sleepqc.zone import LocalClock

BUCKETS_IN_VIEW = 1200  # about one a pixel
MOST_CUTS_IN_VIEW = 700
PANELS = {"yaxis2": [0.56, 1], "yaxis3": [0, 0.52]}
GUTTER = (0.525, 0.555)  # between the panels, where WACSAW's states go
THRESHOLD = "#0e8a7d"


def series_figure(
    steps: Segmentation,
    view: TimeWindow,
    wear: Wear,
    unit: str,
    nights: Sequence[Night],
    selected: Night,
    clock: LocalClock,
) -> Figure:
    """The plot of a view, scaled to it, and drawn a view's width beyond each side so that panning meets no blank."""
    shown, raw = view.shown, isinstance(steps, Classified)
    drawn = shown.widened(shown.seconds)
    movement, distance_unit = ("Movement", unit) if raw else ("Activity", "log counts" if "count" in unit else "log")
    thin = {"color": style.ACTIVITY, "width": 1}
    data = [
        *sleep_bands([night for night in nights if night.day.widened(night.day.seconds).overlap(drawn)], 1),
        *style.not_worn(_touching(wear.off_wrist, drawn), _touching(wear.missing, drawn), 1),
        style.bands([drawn], *GUTTER, fillcolor="white"),
        *_states(steps, drawn),
        _line(steps, steps.values, drawn, movement, unit, yaxis="y2", line=thin),
        _line(steps, steps.distances, drawn, "Distance", distance_unit, yaxis="y3", line=thin | {"color": style.INK}),
        _threshold(steps),
        *_cuts(steps, shown, drawn),
        *selected_edges(selected, 1, clock),
        *_picked(steps, view.picked),
    ]
    part = _indices(steps, shown)
    highest = _top(np.abs(steps.values[part])) if raw else activity_ceiling(Minutes(steps.start, steps.values))
    farthest = _top(np.append(steps.distances[part], steps.thresholds[steps.block_edges[1:] > part.start][:1]))
    axis = {"fixedrange": True, "showgrid": False, "zeroline": False, "nticks": 5, "ticklabelstandoff": 4}
    xaxis = style.time_axis(shown, steps.span, nticks=13, showgrid=False, ticks="outside", tickcolor=style.OFF_WRIST)
    return style.figure(
        data,
        (88, 24, 22, 42),
        xaxis=xaxis | {"hoverformat": "%a %H:%M:%S" if raw else "%a %H:%M"},
        yaxis={"range": [0, 1], "fixedrange": True, "visible": False},
        yaxis2={**axis, "domain": PANELS["yaxis2"], "range": [-highest if raw else 0, highest]},
        yaxis3={**axis, "domain": PANELS["yaxis3"], "range": [0, farthest]},
        annotations=[_title(f"{movement}<br>({unit})", "y2"), _title(f"Change<br>({distance_unit})", "y3")],
        hovermode="x",
        plot_bgcolor="rgba(0,0,0,0)",  # the nights lie behind both panels
        hoversubplots="axis",
        showlegend=False,
    )


def min_max(values: FloatArray, bucket: int) -> FloatArray:
    """The lowest and then the highest value of each `bucket` values. Only a bucket of nothing but NaN gives NaN."""
    starts = np.arange(0, len(values), bucket)
    return np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)]).ravel()


def decimated(values: FloatArray, first: int, end: int, buckets: int) -> tuple[int, float, FloatArray]:
    """The first index, spacing and values of about two points a bucket that outline `values[first:end]`.

    Buckets start at multiples of their size, so that the outline does not flicker as the view is panned.
    """
    bucket = -(-(end - first) // buckets)
    if bucket <= 2:
        return first, 1, values[first:end]
    first -= first % bucket
    return first, bucket / 2, min_max(values[first:end], bucket)


def _indices(steps: Segmentation, span: Span) -> slice:
    first, end = ((time - steps.start) // steps.step_s for time in (span.start, span.end))
    return slice(max(first, 0), min(end + 1, len(steps.values)))


def _touching(spans: tuple[Span, ...], drawn: Span) -> list[Span]:
    return [span for span in spans if span.overlap(drawn)]


def _top(values: FloatArray) -> float:
    return 1.1 * float(np.fmax.reduce(values, initial=0)) or 1


def _title(text: str, axis: str) -> Figure:
    """An annotation as an axis's title, since its own would shift with the width of its ticks at every zoom."""
    place = {"xref": "paper", "x": 0, "xanchor": "center", "xshift": -64, "yref": f"{axis} domain", "y": 0.5}
    return {"text": text, "textangle": -90, "showarrow": False, **place}


def _line(steps: Segmentation, values: FloatArray, drawn: Span, name: str, unit: str, **look: object) -> Figure:
    part, view = _indices(steps, drawn), drawn.seconds // 3 // steps.step_s
    buckets = max(BUCKETS_IN_VIEW * (part.stop - part.start) // max(view, 1), 1)
    first, spacing, points = decimated(values, part.start, part.stop, buckets)
    return {
        "name": name,
        "mode": "lines",
        "x0": iso(steps.time(first)),
        "dx": spacing * steps.step_s * 1000,
        "y": points.astype(np.float64).round(5),
        "hovertemplate": f"%{{y:,.3~r}} {unit}<extra></extra>",
        **look,
    }


def _states(steps: Segmentation, drawn: Span) -> list[Figure]:
    part = _indices(steps, drawn)
    inside = (steps.segments[:, 1] > part.start) & (steps.segments[:, 0] < part.stop)
    return [
        style.bands(
            joined(map(steps.span_of, segments[inside[segments]].tolist()), 1),
            *GUTTER,
            name=f"WACSAW: {state.name}",
            fillcolor=state.colour if state == SLEEP else state.fill,  # darker, so that they differ in grey too
        )
        for state, segments in by_state(steps).items()
        if state != UNSCORED
    ]


def _threshold(steps: Segmentation) -> Figure:
    return {
        "name": "Threshold",
        "mode": "lines",
        "x": [iso(steps.time(edge)) for edge in np.repeat(steps.block_edges, 2)[1:-1]],
        "y": np.repeat(steps.thresholds, 2),
        "yaxis": "y3",
        "line": {"color": THRESHOLD, "width": 1.5, "dash": "5px,3px"},
        "hoverinfo": "skip",
    }


def _cuts(steps: Segmentation, shown: Span, drawn: Span) -> list[Figure]:
    def within(span: Span) -> IntArray:
        part = _indices(steps, span)
        return steps.cuts[np.searchsorted(steps.cuts, part.start) : np.searchsorted(steps.cuts, part.stop)]

    def peaks(cuts: IntArray, name: str, **marker: object) -> Figure:
        at = {"x": [iso(steps.time(cut)) for cut in cuts], "y": steps.distances[cuts], "yaxis": "y3"}
        return {"name": name, "mode": "markers", **at, "marker": marker, "hoverinfo": "skip"}

    if len(within(shown)) > MOST_CUTS_IN_VIEW:
        note = {"x": [iso(shown.midpoint)], "y": [GUTTER[0]], "textposition": "bottom center", "hoverinfo": "skip"}
        return [{"name": "No cuts", "mode": "text", "text": ["Zoom in to see the cuts"], **note}]
    cuts = within(drawn)
    kept = np.isin(cuts, steps.segments[:, 0])
    times = [iso(steps.time(cut)) for cut in cuts[kept]]
    dividers = {
        "mode": "lines",
        "x": [x for time in times for x in (time, time, None)],
        "y": [0, 1, None] * len(times),
        "line": {"color": UNSCORED.tint(0.28), "width": 1},
        "hoverinfo": "skip",
    }
    return [
        dividers,
        peaks(cuts[~kept], "Merged cut", size=5, color="white", line={"color": style.MUTED, "width": 1}),
        peaks(cuts[kept], "Cut", size=8, color=style.INK),
    ]


def _picked(steps: Segmentation, span: Span | None) -> list[Figure]:
    if not span:
        return []
    line = {"color": PICKED, "width": 2}
    traces = [style.bands([span], 0.004, 0.996, name="Picked", mode="lines", line=line, fillcolor="rgba(0,0,0,0)")]
    if not span.seconds:
        at = {"x": [iso(span.start)], "y": [steps.distances[_indices(steps, span).start]], "yaxis": "y3"}
        traces.append({"mode": "markers", "marker": {"color": PICKED, "size": 13}, "hoverinfo": "skip", **at})
    return traces
