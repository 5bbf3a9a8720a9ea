"""The segments' energy histograms, singly and pooled, and their characteristic functions."""

import numpy as np
from numpy.typing import NDArray

from sleepqc.clock import HOUR
from sleepqc.detectors.wacsaw.settings import OVERLAP
from sleepqc.detectors.wacsaw.steps import Classified, Segmentation
from sleepqc.figures import style
from sleepqc.figures.style import Figure
from sleepqc.figures.wasserstein.states import SELECTED, SLEEP, UNSCORED, WAKE, by_state
from sleepqc.recording import FloatArray, IntArray

MOST_CURVES = 150
HIGHLIGHT = {"name": "Selected", "mode": "lines", "line": {"color": SELECTED, "width": 2.5}}


def sampled(steps: Segmentation) -> IntArray:
    """The segments that get a curve: all, or an even spread through a long recording."""
    count = len(steps.segments)
    return np.linspace(0, count - 1, min(count, MOST_CURVES)).round().astype(np.int64)


def histograms_figure(steps: Segmentation, unit: str, selected: int | None = None) -> Figure:
    def outline(segment: int) -> tuple[FloatArray, FloatArray]:
        return _steps(steps.bin_edges, 100 * steps.histograms[segment].astype(float) / steps.histograms[segment].sum())

    data = []
    for state, segments in by_state(steps).items():
        outlines = [outline(segment) for segment in np.intersect1d(segments, sampled(steps)).tolist()]
        opacity = 0.5 if len(outlines) < MOST_CURVES / 3 else 0.25
        data.append(
            _curves(outlines, name=state.name, line={"color": state.tint(opacity), "width": 1, "dash": state.dash})
        )
    if selected is not None:
        data.append(_curves([outline(selected)], **HIGHLIGHT))
    return _energy_figure(steps, unit, data, "Share of draws (%)")


def pooled_figure(steps: Segmentation, unit: str, selected: int | None = None) -> Figure:
    """The pooled histogram. Unlike the paper, it weighs segments by length: a night is one, and a day is dozens."""
    weights = steps.seconds / HOUR / steps.histograms.sum(axis=1)
    data: list[Figure] = []
    stack = np.zeros(len(steps.bin_edges) - 1)
    for state, segments in by_state(steps).items():
        stack = stack + weights[segments] @ steps.histograms[segments]
        # Opaque, and the taller behind, which stacks them.
        look: Figure = {"mode": "none", "fill": "tozeroy", "fillcolor": state.fill}
        look["fillpattern"] = {"shape": state.pattern, "bgcolor": state.fill, "fgcolor": "white", "size": 4}
        data.insert(0, _curves([_steps(steps.bin_edges, stack)], name=state.name, **look))
    if selected is not None:
        data.append(_curves([_steps(steps.bin_edges, weights[selected] * steps.histograms[selected])], **HIGHLIGHT))
        # A short segment's own share is too flat to see.
        mean = {"x": [max(steps.energy[selected], steps.bin_edges[0])], "y": [0.9 * stack.max()]}
        marker = {"symbol": "triangle-down", "size": 11, "color": SELECTED}
        data.append({"name": "Selected, mean", "mode": "markers", **mean, "marker": marker, "cliponaxis": False})
    return _energy_figure(steps, unit, data, "Time (h)")


def characteristic_figure(steps: Classified, selected: int | None = None) -> Figure:
    frequencies = np.arange(steps.moduli.shape[1], dtype=float)
    data = []
    for state, segments in by_state(steps).items():
        curves = [(frequencies, steps.moduli[segment]) for segment in np.intersect1d(segments, sampled(steps))]
        data.append(_curves(curves, name=state.name, line={"color": state.tint(0.28), "width": 1}))
    for state, centre in zip((SLEEP, WAKE), steps.centres, strict=True):
        if not np.isnan(centre[0]):
            line = {"color": state.colour, "width": 3.5, "dash": state.dash}
            data.append(_curves([(frequencies, centre)], name=f"{state.name} centre", line=line))
    if selected is not None:
        data.append(_curves([(frequencies, steps.moduli[selected])], **HIGHLIGHT))
    xaxis = style.fixed_axis("Frequency (per rad)", range=[0, frequencies[-1]])
    return _figure(data, xaxis, style.fixed_axis("Modulus (1 is still)", range=[0, 1.03]))


def _steps(edges: FloatArray, heights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A histogram's outline, from its first filled bin to its last."""
    filled = np.flatnonzero(heights)
    first, end = (filled[0], filled[-1] + 1) if len(filled) else (0, 0)
    return np.repeat(edges[first : end + 1], 2), np.pad(np.repeat(heights[first:end], 2), 1)


def _curves(curves: list[tuple[FloatArray, FloatArray]], **look: object) -> Figure:
    """One trace for all the curves."""

    def joined(axis: int) -> NDArray[np.float32]:
        return np.concatenate([[], *(np.append(curve[axis], np.nan) for curve in curves)]).astype(np.float32)

    return {"mode": "lines", "x": joined(0), "y": joined(1), **look}


def _energy_figure(steps: Segmentation, unit: str, data: list[Figure], y_title: str) -> Figure:
    low, high = np.log10(steps.bin_edges[[0, -1]]).tolist()
    marks: Figure = {}
    if isinstance(steps, Classified):
        limit, near = steps.sleep_energy, OVERLAP.near_factor
        low, high = min(low, np.log10(limit / 2)), max(high, np.log10(limit * 2))
        upright = {"yref": "paper", "y0": 0, "y1": 1}
        band = {"fillcolor": UNSCORED.tint(0.1), "line": {"width": 0}, "layer": "below"}
        label = {"x": np.log10(limit), "yref": "paper", "y": 1, "yanchor": "bottom", "font": {"color": style.INK}}
        marks["shapes"] = [
            {"type": "rect", "x0": limit / near, "x1": limit * near, **upright, **band},
            {"type": "line", "x0": limit, "x1": limit, **upright, "line": {"color": style.INK, "width": 1.5}},
        ]
        marks["annotations"] = [{"text": f"{limit:g}", "showarrow": False, **label}]
    ticks = [first * 10.0**power for power in range(int(low) - 1, int(high) + 1) for first in (1, 3)]
    ticks = ticks if high - low < 3.5 else ticks[::2]
    scale = {"type": "log", "range": [low, high], "tickvals": ticks, "ticktext": [f"{tick:,g}" for tick in ticks]}
    xaxis = style.fixed_axis(f"Transport energy ({unit})", tickangle=0, **scale)
    return _figure(data, xaxis, style.fixed_axis(y_title, rangemode="tozero"), **marks)


def _figure(data: list[Figure], xaxis: Figure, yaxis: Figure, **more: object) -> Figure:
    return style.figure(data, (54, 18, 20, 42), xaxis=xaxis, yaxis=yaxis, showlegend=False, hovermode=False, **more)
