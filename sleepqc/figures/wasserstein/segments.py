"""The energy of a stretch beside that of sleep and waking, and the segments' characteristic functions."""

import numpy as np
from numpy.typing import NDArray

from sleepqc.clock import Span
from sleepqc.detectors.wacsaw.settings import OVERLAP
from sleepqc.detectors.wacsaw.steps import Classified, Segmentation
from sleepqc.figures import style
from sleepqc.figures.style import Figure
from sleepqc.figures.wasserstein.states import PICKED, SLEEP, UNSCORED, WAKE, by_state
from sleepqc.quality.stillness import Stillness
from sleepqc.recording import FloatArray

MOST_CURVES = 150  # of a long recording, an even sample of the segments is drawn
ROW_SHARE = 0.68  # of a histogram's row that its tallest bar fills; its name is above


def energy_figure(stillness: Stillness, stretch: Span | None, unit: str) -> Figure:
    """Three histograms on one axis of energy, each scaled to its own peak, with the stretch's in the middle."""
    edges = stillness.steps.bin_edges
    rows = (
        ("Their waking", stillness.waking, WAKE.fill),
        ("This stretch", stillness.hours_in(stretch) if stretch else np.zeros(len(edges) - 1), PICKED),
        ("Their sleep", stillness.sleep, SLEEP.fill),
    )
    data, names = [], []
    for row, (name, hours, colour) in enumerate(rows):
        heights = row + ROW_SHARE * np.pad(np.repeat(hours, 2), 1) / (hours.max() or 1)
        look = {"mode": "none", "fill": "toself", "fillcolor": colour}
        data.append({"name": name, "x": np.repeat(edges, 2), "y": heights, **look})
        length = f"{hours.sum():,.{1 if hours.sum() < 10 else 0}f} h" if hours.any() else "none"
        names.append(style.row_note(f"{name}: {length}", [(row + ROW_SHARE) / 3, (row + 1) / 3], bgcolor="white"))
    xaxis, shapes, labels = _energy_axis(stillness.steps, unit)
    yaxis = style.fixed_axis(range=[-0.02, 3], tickvals=[0, 1, 2], showticklabels=False, gridcolor=style.OFF_WRIST)
    return _figure(data, (14, 24, 16 if labels else 0, 40), xaxis, yaxis, shapes=shapes, annotations=names + labels)


def characteristic_figure(steps: Classified, picked: int | None = None) -> Figure:
    frequencies, count = np.arange(steps.moduli.shape[1], dtype=float), len(steps.segments)
    sampled = np.linspace(0, count - 1, min(count, MOST_CURVES)).round().astype(np.int64)
    data = []
    for state, segments in by_state(steps).items():
        curves = [(frequencies, steps.moduli[segment]) for segment in np.intersect1d(segments, sampled)]
        data.append(_curves(curves, name=state.name, line={"color": state.tint(0.28), "width": 1}))
    for state, centre in zip((SLEEP, WAKE), steps.centres, strict=True):
        if not np.isnan(centre[0]):
            line = {"color": state.colour, "width": 3.5, "dash": state.dash}
            data.append(_curves([(frequencies, centre)], name=f"{state.name} centre", line=line))
    if picked is not None:
        data.append(_curves([(frequencies, steps.moduli[picked])], name="Picked", line={"color": PICKED, "width": 2.5}))
    xaxis = style.fixed_axis("Frequency (per rad)", range=[0, frequencies[-1]])
    return _figure(data, (54, 18, 8, 42), xaxis, style.fixed_axis("Modulus (1 is still)", range=[0, 1.03]))


def _curves(curves: list[tuple[FloatArray, FloatArray]], **look: object) -> Figure:
    """One trace for all the curves."""

    def joined(axis: int) -> NDArray[np.float32]:
        return np.concatenate([[], *(np.append(curve[axis], np.nan) for curve in curves)]).astype(np.float32)

    return {"mode": "lines", "x": joined(0), "y": joined(1), **look}


def _energy_axis(steps: Segmentation, unit: str) -> tuple[Figure, list[Figure], list[Figure]]:
    """The axis and, for WACSAW, the shapes and the label of its limit for likely sleep."""
    low, high = np.log10(steps.bin_edges[[0, -1]]).tolist()
    shapes: list[Figure] = []
    labels: list[Figure] = []
    if isinstance(steps, Classified):
        limit, near = steps.sleep_energy, OVERLAP.near_factor
        low, high = min(low, np.log10(limit / 2)), max(high, np.log10(limit * 2))
        upright = {"yref": "paper", "y0": 0, "y1": 1}
        band = {"fillcolor": UNSCORED.tint(0.1), "line": {"width": 0}, "layer": "below"}
        shapes = [
            {"type": "rect", "x0": limit / near, "x1": limit * near, **upright, **band},
            {"type": "line", "x0": limit, "x1": limit, **upright, "line": {"color": style.INK, "width": 1}},
        ]
        place = {"x": np.log10(limit), "yref": "paper", "y": 1, "yanchor": "bottom", "borderpad": 0}
        labels = [{"text": f"WACSAW's limit, {limit:g}", "showarrow": False, "font": {"size": 11}, **place}]
    ticks = [10.0**power for power in range(int(low) - 1, int(high) + 1)]
    scale = {"type": "log", "range": [low, high], "tickvals": ticks, "ticktext": [f"{tick:,g}" for tick in ticks]}
    return style.fixed_axis(f"← still · energy ({unit}) · active →", tickangle=0, **scale), shapes, labels


def _figure(data: list[Figure], margins: tuple[int, int, int, int], x: Figure, y: Figure, **more: object) -> Figure:
    return style.figure(data, margins, xaxis=x, yaxis=y, showlegend=False, hovermode=False, **more)
